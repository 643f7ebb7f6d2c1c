"""The selected design in detail."""
