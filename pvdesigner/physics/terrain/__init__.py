"""Kernels for uneven ground: how tables stand on it, their classes of slope, and hills' shade."""
