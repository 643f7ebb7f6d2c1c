"""What obstacles and the far horizon take from a field: in the search, and ray by ray."""
