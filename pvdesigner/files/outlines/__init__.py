"""Outlines from maps and drawings, and how they become a polygon plot."""
