"""The front as a plot and as a table."""
