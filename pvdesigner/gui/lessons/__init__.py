"""The lessons in the Help menu, and the worksheet that a student hands in."""
