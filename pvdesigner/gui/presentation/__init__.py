"""The window on a projector: full screen, large type, and controls only on demand."""
