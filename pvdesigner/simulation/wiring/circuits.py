"""The strings and inverters of a whole population of designs, by number and not yet by place."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.simulation.wiring.rules import InverterSize, StringRules

_SPARE_SHARE = 0.01
"""Where all strings are equally long, so many modules may be left over for a longer string."""
_MOST_OVERLOAD = 1.2
"""A size whose DC/AC ratio exceeds the aim by more is cheap only because it clips."""


class Banks(NamedTuple):
    """A design's inverters, in groups whose members are loaded alike. Unused banks come last."""

    rating_share: Array
    """Shape (designs, banks): each bank's share of the design's AC rating."""
    feed: Array
    """Shape (designs, banks, faces): the share of the design's capacity that feeds it."""


@dataclass(frozen=True)
class Circuits:
    """Inputs of one *kind* have the same strings, and inverters of one *bank* the same inputs."""

    rules: StringRules
    placed: Array
    """Shape (designs, faces): the modules that there is room for."""
    size: Array
    """The index of each design's inverter in ``rules.sizes``."""
    length: Array
    """Shape (designs, kinds): the modules in each string of an input."""
    strings: Array
    """Shape (designs, kinds): the strings on an input."""
    inverters: Array
    """Shape (designs, banks)."""
    inputs: Array
    """Shape (designs, banks, kinds): how many one inverter has."""

    @property
    def face(self) -> Array:
        """The face of each kind of input. Strings of optimisers know only one."""
        faces = 1 if self.rules.optimised else self.placed.shape[1]
        return np.repeat(np.arange(faces), self.length.shape[1] // faces)

    @cached_property
    def bank_modules(self) -> Array:
        """Shape (designs, banks, faces): the modules of all inverters of a bank."""
        by_kind = self.inverters[..., None] * self.inputs * (self.strings * self.length)[:, None]
        if not self.rules.optimised:
            return by_kind @ np.eye(self.placed.shape[1], dtype=np.int64)[self.face]
        by_bank = by_kind.sum(axis=2)
        total = by_bank.sum(axis=1, keepdims=True)
        before = np.cumsum(self.placed, axis=1) - self.placed
        wired = np.clip(total - before, 0, self.placed)
        return (by_bank / np.maximum(total, 1))[..., None] * wired[:, None]

    @cached_property
    def wired(self) -> Array:
        """Shape (designs, faces): the modules that are in a string."""
        return np.rint(self.bank_modules.sum(axis=1)).astype(np.int64)

    @property
    def strings_by_kind(self) -> Array:
        """Shape (designs, kinds)."""
        return np.einsum("db,dbk->dk", self.inverters, self.inputs) * self.strings

    @property
    def ac_kw(self) -> Array:
        return (
            self.inverters.sum(axis=1) * np.array([it.ac_kw for it in self.rules.sizes])[self.size]
        )

    @property
    def banks(self) -> Banks:
        """A design without a string has one bank that all faces feed alike."""
        count, modules = self.inverters.sum(axis=1), self.wired.sum(axis=1)
        share = self.inverters / np.maximum(count, 1)[:, None]
        feed = self.bank_modules / np.maximum(modules, 1)[:, None, None]
        share[count == 0, 0], feed[count == 0, 0] = 1, 1 / feed.shape[2]
        return Banks(share, feed)

    def columns(self) -> Columns:
        rules, modules, ac_kw = self.rules, self.wired.sum(axis=1), self.ac_kw
        strings = self.strings_by_kind
        longest = np.max(self.length * (strings > 0), axis=1)
        capacity_kwp = modules * rules.project.module.power_wp / 1000
        volts = (longest > 0) * rules.held_v if rules.optimised else longest * rules.voc_cold_v
        return {
            "string_modules": longest,
            "strings": strings.sum(axis=1),
            "unwired_modules": self.placed.sum(axis=1) - modules,
            "string_voc_v": volts,
            "inverters": self.inverters.sum(axis=1),
            "ac_kw": ac_kw,
            "built_dc_ac_ratio": capacity_kwp / np.maximum(ac_kw, 1e-9),
        }


def wire(
    rules: StringRules, placed: Array, dc_ac_ratio: Array | float, length: Array | None = None
) -> Circuits:
    """Wire the modules ``placed`` (designs, faces). A ``length`` holds for all strings of a design.

    Of a family, each design takes the size that costs least for each module that it wires,
    among those that it does not overload.
    """
    placed, project = np.rint(placed).astype(np.int64), rules.project
    if length is None and project.strings.equal_lengths and not rules.optimised:
        length = _common_length(rules.lengths, placed)
    bounds = (rules.lengths[0], rules.lengths[-1]) if length is None else (length, length)
    shortest, longest = (np.full(len(placed), it, np.int64) for it in bounds)
    modules_per_kw = np.full(len(placed), dc_ac_ratio * 1000 / project.module.power_wp)
    options = [
        _with_size(rules, size, placed, shortest, longest, modules_per_kw) for size in rules.sizes
    ]
    size = np.zeros(len(placed), int)
    if len(options) > 1:
        each = [Circuits(rules, placed, size + at, *it) for at, it in enumerate(options)]
        size = np.argmin([_price_per_module(it, modules_per_kw) for it in each], axis=0)
    designs = np.arange(len(placed))
    lengths, strings, inverters, inputs = (
        np.array(parts)[size, designs] for parts in zip(*options, strict=True)
    )
    used = max(np.count_nonzero(inverters.any(axis=0)), 1)
    return Circuits(rules, placed, size, lengths, strings, inverters[:, :used], inputs[:, :used])


def _with_size(
    rules: StringRules,
    size: InverterSize,
    placed: Array,
    shortest: Array,
    longest: Array,
    modules_per_kw: Array,
) -> tuple[Array, Array, Array, Array]:
    """Return the last four fields of :class:`Circuits`."""
    from pvdesigner.physics.electrical import stringing  # Loads numba.

    takes = stringing.InverterInputs(size.mppts, size.strings_per_mppt, size.strings)
    groups = [placed]
    if rules.optimised:  # Their strings may share an input whatever their lengths.
        takes = stringing.InverterInputs(size.strings, 1, size.strings)
        groups = [placed.sum(axis=1, keepdims=True)]
    elif rules.micro:  # One that serves several modules hangs under them, on their face.
        groups = [face[:, None].copy() for face in placed.T]
    aim = modules_per_kw * size.ac_kw
    found = [stringing.wire_designs(it, shortest, longest, aim, takes) for it in groups]
    kinds, inverters, inputs = (np.hstack(parts) for parts in zip(*found, strict=True))
    if len(groups) > 1:
        group = np.repeat(np.eye(len(groups), dtype=np.int64), found[0][1].shape[1], axis=0)
        inputs = (group[..., None] * inputs[:, :, None]).reshape(*inverters.shape, -1)
        order = np.argsort(inverters == 0, axis=1, kind="stable")
        inverters = np.take_along_axis(inverters, order, 1)
        inputs = np.take_along_axis(inputs, order[..., None], 1)
    return kinds[..., stringing.LENGTH], kinds[..., stringing.STRINGS], inverters, inputs


def _price_per_module(circuits: Circuits, modules_per_kw: Array) -> Array:
    """Tiny prices of a kW and of an inverter settle ties: least power first, then fewest units."""
    costs = circuits.rules.project.costs
    per_kw = max(costs.inverter_per_kw, 1e-3)
    each = costs.inverter_each + 1e-6 * per_kw
    price = per_kw * circuits.ac_kw + each * circuits.inverters.sum(axis=1)
    modules = np.maximum(circuits.wired.sum(axis=1), 1)
    overload = modules / np.maximum(modules_per_kw * circuits.ac_kw, 1e-9)
    return np.where(overload > _MOST_OVERLOAD + 1e-9, 1e30 * overload, price / modules)


def _common_length(lengths: range, placed: Array) -> Array:
    """Return the longest length that leaves few modules over, or else that which leaves fewest."""
    left = (placed[..., None] % np.array(lengths)).sum(axis=1)
    few = np.maximum(_SPARE_SHARE * placed.sum(axis=1) + 1e-9, left.min(axis=1))
    return lengths[-1] - np.argmax((left <= few[:, None])[:, ::-1], axis=1)
