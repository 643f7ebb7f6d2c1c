"""The plan editor. Items, snapping and typed corners need no Qt."""
