"""Joins the stages for a project: its weather, its sky, the scores and the hourly trace."""
