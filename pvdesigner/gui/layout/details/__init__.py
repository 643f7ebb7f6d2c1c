"""The Details drawer and its pages."""
