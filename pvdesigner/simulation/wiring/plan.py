"""One design's string plan: which modules share a string, an input and an inverter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.simulation.modules import Modules
from pvdesigner.simulation.wiring.circuits import Circuits
from pvdesigner.simulation.wiring.routes import (
    along_rows,
    nearest_road_edge,
    route,
    row_frame,
    table_by_table,
)
from pvdesigner.simulation.wiring.rules import InverterSize, StringRules

_BLOCK_ASPECT = 2.0
"""An inverter's ground is about so many times longer along the rows than across them."""
_ACROSS_A_ROAD = 100
_MOST_TIDIED = 300


@dataclass(frozen=True, eq=False)
class StringPlan:
    """Strings run by inverter and then by input. Everything is counted from 0."""

    rules: StringRules
    size: InverterSize
    modules: Modules
    order: Array
    """The modules as they are joined, string after string."""
    length: Array
    """Each string's number of modules."""
    inverter: Array
    mppt: Array
    """Each string's inverter, and its input within that inverter."""

    def __len__(self) -> int:
        return len(self.length)

    @property
    def inverters(self) -> int:
        return int(self.inverter.max(initial=-1)) + 1

    @cached_property
    def first(self) -> Array:
        """Where each string starts in ``order``."""
        return np.cumsum(self.length) - self.length

    @cached_property
    def string(self) -> Array:
        """The string of each module."""
        string = np.empty(len(self.order), np.int64)
        string[self.order] = np.repeat(np.arange(len(self)), self.length)
        return string

    def paths(self) -> list[Array]:
        """Return each string's path through its modules' middles, by the points where it turns."""
        points = self.modules.middles[self.order, :2]
        steps = np.diff(points, axis=0)
        steps /= np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
        turns = np.ones(len(points), bool)
        turns[1:-1] = np.abs(np.diff(steps, axis=0)).max(axis=1) > 1e-4
        turns[self.first] = turns[self.first - 1] = True
        return np.split(points[turns], np.cumsum(turns)[self.first[1:] - 1]) if len(self) else []

    def label(self, string: int) -> str:
        """Name a string by its inverter, its input and its own number, each from 1."""
        return f"{self.inverter[string] + 1}.{self.mppt[string] + 1}.{string + 1}"


def plan_strings(circuits: Circuits, modules: Modules, *, whole_tables: bool = False) -> StringPlan:
    """Give places to the ``circuits`` of one design, whose wired ``modules`` these are.

    With ``whole_tables``, a table that can hold whole strings shares none with another.
    """
    rules, size = circuits.rules, circuits.rules.sizes[circuits.size[0]]
    inverter, mppt, face, length = _terminals(circuits)
    if not len(inverter):
        return StringPlan(rules, size, modules, inverter, length, inverter, mppt)
    if rules.optimised:
        mppt = mppt % size.mppts
    module_face = modules.face * (not rules.optimised)
    routes = [
        _route(rules, modules, np.flatnonzero(module_face == it), length[face == it], whole_tables)
        for it in np.unique(face)
    ]
    joined = np.concatenate(routes)

    # Cut the routes evenly, give each cut a terminal, and cut again to the terminals' lengths.
    cut_face = np.sort(face)
    if rules.micro:
        terminal = np.argsort(face, kind="stable")
    else:
        mean_length = np.bincount(face, length)[cut_face] / np.bincount(face)[cut_face]
        starts = np.rint(np.cumsum(mean_length) - mean_length).astype(int)
        x, y = row_frame(modules.middles[joined], along_rows(modules)[0]).T
        if len(modules.roads):  # Every block then reaches a road, and keeps to one side of it.
            x = nearest_road_edge(modules, x) * _ACROSS_A_ROAD
        shade = modules.shade_loss_pct[joined] - modules.tier[joined]
        sums = np.add.reduceat(np.column_stack([x / _BLOCK_ASPECT, y, shade]), starts)
        means = sums / np.diff(starts, append=len(joined))[:, None]
        held = np.zeros((inverter[-1] + 1, face.max() + 1), int)
        np.add.at(held, (inverter, face), 1)
        owner = _share_out(means[:, :2], cut_face, held)
        terminal = np.empty(len(face), int)
        like_shade = np.lexsort((means[:, 2].round(), cut_face, owner))
        terminal[like_shade] = np.lexsort((face, inverter))
    cut_length = length[terminal]

    # An input's strings are numbered in the order of the route.
    by_input = np.lexsort((mppt[terminal], inverter[terminal]))
    start, length = (np.cumsum(cut_length) - cut_length)[by_input], cut_length[by_input]
    order = joined[np.repeat(start - (np.cumsum(length) - length), length) + np.arange(len(joined))]
    terminal = terminal[by_input]
    if not whole_tables:
        _tidy(modules, order, length)
    return StringPlan(rules, size, modules, order, length, inverter[terminal], mppt[terminal])


def _tidy(modules: Modules, order: Array, length: Array) -> None:
    """Shorten the paths of strings whose route went after the shade. They keep their modules."""
    first, loss_pct = np.cumsum(length) - length, modules.shade_loss_pct[order]
    spread = np.maximum.reduceat(loss_pct, first) - np.minimum.reduceat(loss_pct, first)
    for string in np.argsort(-spread, kind="stable")[: min(np.sum(spread > 1), _MOST_TIDIED)]:
        own = slice(first[string], first[string] + length[string])
        order[own] = route(modules, order[own], by_shade=False)


def _terminals(circuits: Circuits) -> tuple[Array, Array, Array, Array]:
    """Return the inverter, input, face and length of every string, by inverter and input."""
    counts, kinds = circuits.inverters[0], circuits.length.shape[1]
    bank = np.repeat(np.arange(len(counts)), counts)
    if not circuits.rules.micro:  # The banks alternate, so that all lengths are found everywhere.
        rank = np.arange(len(bank)) - (np.cumsum(counts) - counts)[bank]
        bank = bank[np.argsort((rank + 0.5) / counts[bank], kind="stable")]
    inputs = circuits.inputs[0, bank]
    inverter, kind = np.divmod(np.repeat(np.arange(inputs.size), inputs.ravel()), kinds)
    mppt = np.arange(len(inverter)) - np.searchsorted(inverter, inverter)
    each = circuits.strings[0, kind]
    inverter, mppt, kind = (np.repeat(it, each) for it in (inverter, mppt, kind))
    return inverter, mppt, circuits.face[kind], circuits.length[0, kind]


def _route(
    rules: StringRules, modules: Modules, some: Array, lengths: Array, whole_tables: bool
) -> Array:
    tables = some[:0]
    if whole_tables:
        tables, some = table_by_table(modules, some, int(lengths[0]))
    by_shade = not (rules.optimised or rules.micro)
    return np.concatenate([tables, route(modules, some, by_shade=by_shade)])


def _share_out(places: Array, face: Array, held: Array) -> Array:
    """Return each string's inverter, given how many of each face they hold (inverters, faces).

    The plant is halved across its longer side, and so on, until each part has one inverter.
    """
    owner = np.empty(len(face), int)
    waiting = [(np.arange(len(face)), 0, len(held))]
    while waiting:
        some, start, stop = waiting.pop()
        if stop - start == 1:
            owner[some] = start
            continue
        middle, (x, y) = (start + stop) // 2, places[some].T
        keys = (y, x) if np.ptp(x) > np.ptp(y) else (x, y.round(1))
        some = some[np.lexsort((*keys, face[some]))]
        rank = np.arange(len(some)) - np.searchsorted(face[some], face[some])
        near = rank < held[start:middle].sum(axis=0)[face[some]]
        waiting += (some[near], start, middle), (some[~near], middle, stop)
    return owner
