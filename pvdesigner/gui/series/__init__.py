"""Import a meter or price file, and show what is read from it."""
