"""Plots of any outline: the buildable area, and the rows that fill it."""
