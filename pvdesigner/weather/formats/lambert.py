"""Undo the projection in which Germany's test reference years give their place (EPSG:3034)."""

import math

_RADIUS_M, _ECCENTRICITY = 6_378_137.0, 0.0818191910428158
_PARALLELS = math.radians(35), math.radians(65)
_ORIGIN_LATITUDE, _ORIGIN_LONGITUDE_DEG = math.radians(52), 10.0
_ORIGIN_EAST_M, _ORIGIN_NORTH_M = 4_000_000, 2_800_000


def _flattening(latitude: float) -> float:
    sine = _ECCENTRICITY * math.sin(latitude)
    return math.pow((1 - sine) / (1 + sine), _ECCENTRICITY / 2)


def _t(latitude: float) -> float:
    return math.tan(math.pi / 4 - latitude / 2) / _flattening(latitude)


def degrees_from_lambert(east_m: float, north_m: float) -> tuple[float, float]:
    """Return latitude and longitude, by the conformal conic's inverse in Snyder (1987), §15."""
    m = [math.cos(p) / math.sqrt(1 - (_ECCENTRICITY * math.sin(p)) ** 2) for p in _PARALLELS]
    cone = math.log(m[0] / m[1]) / math.log(_t(_PARALLELS[0]) / _t(_PARALLELS[1]))
    scale_m = _RADIUS_M * m[0] / (cone * _t(_PARALLELS[0]) ** cone)
    x, y = (
        east_m - _ORIGIN_EAST_M,
        scale_m * _t(_ORIGIN_LATITUDE) ** cone - north_m + _ORIGIN_NORTH_M,
    )
    t, latitude = (math.hypot(x, y) / scale_m) ** (1 / cone), _ORIGIN_LATITUDE
    for _ in range(5):
        latitude = math.pi / 2 - 2 * math.atan(t * _flattening(latitude))
    return math.degrees(latitude), math.degrees(math.atan2(x, y) / cone) + _ORIGIN_LONGITUDE_DEG
