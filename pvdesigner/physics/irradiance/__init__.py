"""From the sky to the light on a module."""
