"""The Layout study."""
