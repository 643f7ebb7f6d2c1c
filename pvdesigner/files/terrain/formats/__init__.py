"""One reader for each format. Each gives heights in the coordinates and the unit of its file."""
