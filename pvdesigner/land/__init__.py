"""The kinds of plot, and how rows are placed on each."""
