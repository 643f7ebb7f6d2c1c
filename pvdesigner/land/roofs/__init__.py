"""Pitched roofs: their shapes, the solids that they make, and the places for flush modules."""
