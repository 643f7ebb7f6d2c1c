"""Bearings in words."""


def compass_point(bearing_deg: float) -> str:
    """Return the nearest of the eight points of the compass, as a word."""
    points = "north north-east east south-east south south-west west north-west"
    return points.split()[round(bearing_deg / 45) % 8]
