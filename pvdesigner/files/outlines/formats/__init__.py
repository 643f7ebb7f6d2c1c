"""One reader for each format. Each returns the shapes in the coordinates of its file."""
