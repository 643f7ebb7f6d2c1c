"""Elevation files, and how their heights become a project's terrain and far horizon."""
