"""Finding the most PV that keeps the limits."""
