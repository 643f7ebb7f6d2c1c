"""Rows on uneven ground: their places, their classes of slope, the hills' shade, and their rays."""
