"""Three sites, as the keys of their ``plot`` sections."""

import numpy as np


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


FARM = {
    "shape": "polygon",
    "setback_m": 5,
    "parts": [
        {
            "outline": [(0, 0), (200, 0), (200, 80), (120, 80), (120, 150), (0, 130)],
            "holes": [box(40, 40, 70, 60)],
        },
        {"outline": [(215, 10), (280, 20), (270, 90), (215, 70)]},
    ],
    "keep_outs": [
        {"outline": box(150, 25, 165, 40), "margin_m": 3},
        {"line": [(95, -10), (95, 160)], "width_m": 4},
    ],
}
ROOF = {
    "shape": "polygon",
    "setback_m": 1,
    "parts": [{"outline": box(0, 0, 30, 20)}],
    "obstacles": [
        {"name": "Parapet", "line": [*box(0, 0, 30, 20), (0, 0)], "height_m": 1},
        {"outline": box(8, 8, 11, 10), "height_m": 2, "margin_m": 0.6},
        {"outline": box(19, 5, 23, 8), "height_m": 3, "margin_m": 0.6},
    ],
}
FIELD = {
    "shape": "polygon",
    "setback_m": 3,
    "parts": [{"outline": [(0, 0), (70, 0), (80, 45), (10, 50)]}],
    "obstacles": [
        {"outline": box(-10, -12, 60, -6), "height_m": 12},
        {"centre": (-6, 25), "radius_m": 4, "height_m": 15},
    ],
}
HILLS = [(0, 5), (60, 8), (90, 20), (135, 15), (180, 10), (225, 6), (270, 12), (315, 5)]


def random_plot(random):
    """A star with a hole, a second part, a path and two obstacles."""
    turns = np.sort(random.uniform(0, 1, 12) + np.arange(12)) * np.pi / 6
    star = random.uniform(14, 30, (12, 1)) * np.column_stack([np.cos(turns), np.sin(turns)])
    x, y = random.uniform(-4, 2, 2)
    return {
        "shape": "polygon",
        "setback_m": random.uniform(0, 1.5),
        "parts": [
            {"outline": star.tolist(), "holes": [box(x, y, x + 0.3, y + 2)]},
            {"outline": (star[::3] / 2 + random.uniform(-40, 40, 2)).tolist()},
        ],
        "keep_outs": [{"line": random.uniform(-30, 30, (3, 2)).tolist(), "width_m": 1}],
        "obstacles": [
            {"centre": random.uniform(-20, 20, 2).tolist(), "radius_m": 2, "height_m": 6},
            {"line": random.uniform(-20, 20, (2, 2)).tolist(), "height_m": 2},
        ],
    }
