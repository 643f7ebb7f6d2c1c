"""Rows, their shadows and how they fit a plot."""
