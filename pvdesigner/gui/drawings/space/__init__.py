"""The 3-D view. QPainter projects it, so it needs no graphics card and serves the report too."""
