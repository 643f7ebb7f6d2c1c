"""What the string plan shows, in metres. It needs no Qt, so a worker can prepare it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.files.module_lists.features import site_features
from pvdesigner.simulation.wiring.cables import lay_cables
from pvdesigner.simulation.wiring.plan import StringPlan


@dataclass(frozen=True, eq=False)
class StringScene:
    plan: StringPlan
    plot: Sequence[Array]
    in_the_way: Sequence[Array]
    """The outlines of keep-outs and obstacles."""
    stretches: Array
    """Shape (stretches, 4, 2): modules that follow each other in a string, side by side."""
    stretch_modules: Array
    stretch_string: Array
    steps: Array
    """Shape (steps, 2, 2): the straight pieces of all strings' paths."""
    starts: Array
    label_spots: Array
    """For each string, its first module and the middle of its longest stretch."""
    inverters: Array
    frame: Array
    """The points that must be in sight."""

    @property
    def caption(self) -> str:
        plan = self.plan
        inverters = f"{plan.inverters:,} × {plan.size.ac_kw:,g} kW"
        if plan.rules.micro:
            return f"Micro-inverters: {inverters}"
        lengths = " to ".join(map(str, sorted({plan.length.min(), plan.length.max()})))
        return f"Strings: {len(plan):,} of {lengths} modules. Inverters: {inverters}"

    def block_of(self, inverter: int) -> Array:
        """Return points that span an inverter and its strings."""
        own = self.stretches[self.plan.inverter[self.stretch_string] == inverter]
        return np.vstack([own.reshape(-1, 2), self.inverters[inverter]])

    def module_at(self, point: Array) -> str:
        """Describe the string under a point of the plan, if there is one."""
        plan, modules = self.plan, self.plan.modules
        apart_m = np.hypot(*(modules.middles[:, :2] - point).T)
        if apart_m.min() > max(modules.along_m, modules.slant_m) / 2:
            return ""
        string = plan.string[apart_m.argmin()]
        return (
            f"String {string + 1}, of {plan.length[string]} modules, on input "
            f"{plan.mppt[string] + 1} of inverter {plan.inverter[string] + 1}"
        )


def string_scene(plan: StringPlan) -> StringScene:
    """The plan must have a string."""
    modules, site = plan.modules, site_features(plan.rules.project, plan.modules)
    plot = [ring for it in site if it.layer == "PLOT" for ring in it.rings]
    taken = [it for it in site if it.layer in ("KEEP_OUT", "OBSTACLE")]
    in_the_way = [it.rings[0] if it.closed else _there_and_back(it.rings[0]) for it in taken]

    corners, string = modules.corners[plan.order, :, :2], plan.string[plan.order]
    touch_m = 0.2 * min(modules.along_m, modules.slant_m)
    forwards = np.abs(corners[1:, [0, 3]] - corners[:-1, [1, 2]]).max(axis=(1, 2)) < touch_m
    backwards = np.abs(corners[1:, [1, 2]] - corners[:-1, [0, 3]]).max(axis=(1, 2)) < touch_m
    first = np.flatnonzero(np.r_[True, ~(forwards | backwards) | (np.diff(string) != 0)])
    last = np.r_[first[1:], len(string)] - 1
    turned = np.r_[backwards, False][first]
    start, end = corners[np.where(turned, last, first)], corners[np.where(turned, first, last)]
    stretches = np.stack([start[:, 0], end[:, 1], end[:, 2], start[:, 3]], axis=1)

    middles = corners.mean(axis=1)
    turns = np.union1d(first, last)
    steps = np.stack([middles[turns[:-1]], middles[turns[1:]]], axis=1)
    by_length = np.lexsort((first - last, string[first]))
    longest = by_length[np.searchsorted(string[first], np.arange(len(plan)))]
    return StringScene(
        plan,
        plot,
        in_the_way,
        stretches,
        last - first + 1,
        string[first],
        steps[np.diff(string[turns]) == 0],
        middles[plan.first],
        stretches[longest].mean(axis=1),
        lay_cables(plan).inverters,
        np.vstack([*plot, stretches.reshape(-1, 2)]),
    )


def _there_and_back(line: Array) -> Array:
    return np.vstack([line, line[::-1]])
