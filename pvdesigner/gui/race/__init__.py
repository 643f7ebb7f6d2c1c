"""The race of the Algorithms study: two searches that grow side by side."""
