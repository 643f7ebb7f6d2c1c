"""The result of the grid study: its figures, tables and words."""
