"""Seeded projects of every awkward kind, on which the search is held against the traced year."""

import numpy as np

import pvdesigner
from pvdesigner.project.model import Project
from tests.land.polygon.sites import HILLS, box

EVENING = {"periods": [{"hours": (16, 21), "sell_per_kwh": 0.45}]}


def random_project(seed):
    """About a quarter each are tiny, have steep and dense rows, or have a tall neighbour."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    wide, deep = random.uniform(4, 9, 2) if random.random() < 0.25 else random.uniform(12, 36, 2)
    kind = pick("fixed", "fixed", "fixed", "tracker", "east-west")
    rack = {"kind": kind, "rows": "auto", "clearance_m": (0.1, 0.8)}
    rack |= pick({}, {}, {"alignment": "free", "module_gap_m": 0})
    rack |= {
        "table_modules": pick(1, 1, 2, 4 if wide > 12 else 1),
        "table_gap_m": pick(0, 0, 0.3, 1),
    }
    if kind == "tracker":
        rack |= {"backtracking": pick(True, False), "gap_m": (0.5, 5)}
    elif kind == "fixed" and random.random() < 0.4:
        rack |= {"tilt_deg": (40, 80), "gap_m": (0.1, 1.2)}
    elif kind == "fixed":
        rack |= {"tilt_deg": (5, 40), "gap_m": (0.3, 3)}
    plot = {"shape": "rectangle", "width_m": wide, "depth_m": deep, "row_direction": "turned"}
    if random.random() < 0.85:
        notch = [(wide, deep * 0.6), (wide * 0.5, deep * 0.6), (wide * 0.5, deep)]
        outline = pick(box(0, 0, wide, deep), [(0, 0), (wide, 0), *notch, (0, deep)])
        plot = {"shape": "polygon", "parts": [{"outline": outline}]}
        plot["obstacles"] = _obstacles(random, outline, wide, deep)
    module = {"orientation": pick("portrait", "landscape"), "cells": pick("half-cut", "full")}
    return Project.from_dict(
        {
            "weather": {"source": pick("greensboro", "miami")},
            "plot": plot,
            "horizon": {"points": pick((), (), HILLS)},
            "mounting": rack,
            "module": module | {"bifaciality": pick(0, 0, 0.8)},
            "inverter": {"ac_kw": "off"},
            "model": {
                "kind": "electrical",
                "shading": pick("electrical", "electrical", "linear"),
                "dc_ac_ratio": pick(1.1, 1.5),
            },
            "tariff": pick({}, EVENING),
            "costs": {"price_per_kwh": 0.12},
            "limits": {"top_height_m": 6},
            "search": {"first_objective": "npv", "second_objective": "energy", "population": 20},
        }
    )


def _obstacles(random, outline, wide, deep):
    away, height = random.uniform(2, 12), random.uniform(6, 25)
    west, south = box(-away - 10, -5, -away, deep + 5), box(0, -away - 8, wide / 2, -away)
    x, y = random.uniform((0, 0), (wide, deep))
    chances = (
        (0.25, {"outline": west, "height_m": height}),
        (0.1, {"outline": south, "height_m": height / 2}),
        (0.2, {"centre": (wide + away, y), "radius_m": 1.8, "height_m": height / 2}),
        (0.3 * (wide > 12), {"outline": box(x, y, x + 1.5, y + 1), "height_m": 2, "margin_m": 0.4}),
        (0.2, {"line": [*outline, outline[0]], "height_m": 0.7, "margin_m": 0.3}),
    )
    return [obstacle for chance, obstacle in chances if random.random() < chance]


def differences_pct(seed):
    """Return by how much the search exceeds the trace: in the energy of any design of a short run's
    front, and in the energy and the income of its best."""
    project = random_project(seed)
    front = pvdesigner.optimize(project, evaluations=100, seed=seed)
    chosen = front.loc[[np.random.default_rng(seed).choice(front.index), front["npv"].idxmax()]]
    traced = pvdesigner.evaluate(project, chosen.drop_duplicates(), traced=True).loc[chosen.index]
    income = "income_per_year" if "income_per_year" in front else "energy_mwh"
    energy, money = (chosen[it].to_numpy() / traced[it].to_numpy() for it in ("energy_mwh", income))
    return 100 * (np.array([*energy, money[1]]) - 1)
