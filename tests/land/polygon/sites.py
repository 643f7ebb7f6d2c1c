"""Three sites, as the keys of their ``plot`` sections."""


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
