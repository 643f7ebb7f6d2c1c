"""Work in the background, and the base class of the tabs that start it."""
