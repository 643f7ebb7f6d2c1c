"""Checks and repairs of records: their timing, their plausibility and their gaps."""
