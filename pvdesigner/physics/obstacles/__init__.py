"""The shade of upright walls and of the far horizon: tabulated for a search, or traced by rays."""
