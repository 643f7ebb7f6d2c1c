"""From the light on a module to AC power."""
