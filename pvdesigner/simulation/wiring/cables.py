"""Where a string plan's inverters stand, and the DC cable that reaches them."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.simulation.wiring.routes import along_rows, nearest_road_edge, row_frame
from pvdesigner.weather.records import Weather

COPPER_OHM_MM2_M = 0.0195
"""The resistivity of a cable's copper at 50 °C."""
SPARE_M = 1.5
"""Added to each cable, for the way down from the module and into the plug."""
_LEADS = 1.5
"""Modules' own leads reach a neighbour that is this many of their longer sides away."""
_AT_THE_ROAD_M, _FARTHEST_ALONG_ROAD_M = 8.0, 60.0
_SIDE_BY_SIDE_M = 1.5


@dataclass(frozen=True, eq=False)
class Cables:
    inverters: Array
    """Shape (inverters, 2): east and north."""
    string_m: Array
    """Each string's single-core cable: from both ends to the inverter, and over its own gaps."""
    rated_loss: float
    """The share of the rated power that these cables lose at 1,000 W/m²."""

    def yearly_loss(self, weather: Weather) -> float:
        """Return their share of a year's energy, if the current follows the global light."""
        light = weather.ghi * weather.weight_h
        return self.rated_loss * float(light @ weather.ghi / (1000 * max(light.sum(), 1e-9)))


def lay_cables(plan: StringPlan) -> Cables:
    """Cables run along the rows, and across them at the inverter."""
    modules, rules = plan.modules, plan.rules
    if not len(plan):
        return Cables(np.empty((0, 2)), np.empty(0), 0.0)
    points, along = modules.middles[plan.order, :2], along_rows(modules)[plan.order]
    owner = np.repeat(plan.inverter, plan.length)
    counts = np.bincount(owner)
    middles = np.add.reduceat(points, np.cumsum(counts) - counts) / counts[:, None]
    if rules.micro:  # They plug into the modules' own leads.
        return Cables(middles, np.zeros(len(plan)), 0.0)
    places = _beside_roads(plan, _on_a_rack(plan, points, owner, middles))

    def run_m(start: Array, stop: Array, direction: Array) -> Array:
        return np.abs(row_frame(stop - start, direction)).sum(axis=1)

    steps_m = np.r_[0, run_m(points[:-1], points[1:], along[1:])]
    steps_m[plan.first] = 0
    steps_m[steps_m <= _LEADS * max(modules.along_m, modules.slant_m)] = 0
    string_m = np.add.reduceat(steps_m, plan.first)
    for end in (plan.first, plan.first + plan.length - 1):
        string_m += run_m(points[end], places[plan.inverter], along[end]) + SPARE_M

    module = rules.project.module
    power_w = plan.length * module.power_wp
    current_a = power_w / rules.held_v if rules.optimised else module.imp_a
    ohms = COPPER_OHM_MM2_M * string_m / rules.project.strings.cable_mm2
    return Cables(places, string_m, float(np.sum(current_a**2 * ohms) / power_w.sum()))


def _on_a_rack(plan: StringPlan, points: Array, owner: Array, middles: Array) -> Array:
    """Hang each inverter at the upper edge of the module that is nearest to its strings' middle."""
    order = np.lexsort((np.hypot(*(points - middles[owner]).T), owner))
    nearest = plan.order[order[np.searchsorted(owner, np.arange(len(middles)))]]
    return plan.modules.corners[nearest, 2:, :2].mean(axis=1)


def _beside_roads(plan: StringPlan, places: Array) -> Array:
    """Move each inverter to the nearest road's edge, where the end of a row close by meets it."""
    modules = plan.modules
    if not len(modules.roads):
        return places
    along = along_rows(modules)[0]
    x, y = row_frame(places, along).T
    ends_x, ends_y = row_frame(modules.corners[:, 2:, :2].mean(axis=1), along).T
    taken: Counter[tuple[float, float]] = Counter()
    edges = nearest_road_edge(modules, x)
    for edge in np.unique(edges):
        meeting = np.unique(ends_y[np.abs(ends_x - edge) < _AT_THE_ROAD_M].round(2))
        for inverter in np.flatnonzero(edges == edge) if len(meeting) else ():
            row_y = meeting[np.abs(meeting - y[inverter]).argmin()]
            if abs(row_y - y[inverter]) < _FARTHEST_ALONG_ROAD_M:
                aside_m = taken[edge, row_y] * _SIDE_BY_SIDE_M * np.sign(x[inverter] - edge)
                x[inverter], y[inverter] = edge + aside_m, row_y
                taken[edge, row_y] += 1
    return row_frame(np.column_stack([x, y]), along * (1, -1))
