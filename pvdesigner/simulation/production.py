"""The power of designs through the year, apart from what it is worth."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.threads import in_parallel, slices
from pvdesigner.physics.electrical import chain
from pvdesigner.physics.electrical.chain import Conversion, Packed, Sums
from pvdesigner.physics.geometry.field import Shade
from pvdesigner.physics.vectors import aligned
from pvdesigner.simulation.sky import ChainWeather, ScoredRecords, Timeline

_VALUES_AT_ONCE = 2**18  # So much power stays in the processor's cache while a meter reads it.
_DESIGNS_FOR_A_THREAD = 40


class Production(ABC):
    """AC power in calendar order. The shade has been read, so it can be priced any number of times.

    A *level* scales the DC power before the inverters clip it, as ageing does. ``levels`` are the
    same for all designs, or have a row for each.
    """

    def __init__(self, timeline: Timeline, capacity_kwp: Array) -> None:
        self.timeline, self.capacity_kwp = timeline, capacity_kwp
        self._year: Sums | None = None

    def power(self, levels: Array | float = 1.0, least: int = 1) -> Iterator[tuple[slice, Array]]:
        """Yield a few designs at a time, or ``least``, with their W/kWp before the export limit.

        The power has the shape (designs, levels, records), in float32. The next turn overwrites it.
        """
        each = np.shape(np.atleast_1d(levels))[-1] * len(self.timeline.indices)
        yield from self._run(levels, at_once=max(_VALUES_AT_ONCE // max(each, 1), least))[1]

    def energy_kwh(self, levels: Array | float = 1.0) -> Array:
        """Return the year's energy by design and level, before the export limit."""
        sums, turns = self._run(levels, at_once=0)
        deque(turns, 0)
        return Sums(*sums.T).energy.T * self.capacity_kwp[:, None] / 1000

    @property
    def year(self) -> Sums:
        """The sums at level 1, in kWh/kWp and kWh/m². They are free after a run from that level."""
        if self._year is None:
            self.energy_kwh()
        assert self._year is not None
        return self._year

    def _run(
        self, levels: Array | float, *, at_once: int
    ) -> tuple[Array, Iterator[tuple[slice, Array]]]:
        each = (np.ones((len(self.capacity_kwp), 1)) * levels).astype(np.float32)
        sums = np.zeros((*each.shape, len(Sums._fields)))

        def turns() -> Iterator[tuple[slice, Array]]:
            yield from self._produce(each, sums, at_once)
            if (each[:, 0] == 1).all():
                self._year = Sums(*sums[:, 0].T / 1000)

        return sums, turns()

    @abstractmethod
    def _produce(self, levels: Array, sums: Array, at_once: int) -> Iterator[tuple[slice, Array]]:
        """Fill in ``sums``, and yield the power of so many designs ``at_once``, if any."""


class SearchedProduction(Production):
    """Any number of designs. The kernel makes their power anew for each run, so none is stored."""

    def __init__(
        self,
        records: ScoredRecords,
        capacity_kwp: Array,
        packed: Packed,
        conversion: Conversion,
        shade: Shade | None,
    ) -> None:
        super().__init__(records.timeline, capacity_kwp)
        self._table, self._packed, self._shade = records.table, packed, shade
        self._patches = shade.patches[records.timeline.indices] if shade else np.empty(0, np.uint16)
        self._conversion = [np.ascontiguousarray(it, np.float32) for it in conversion]

    def _produce(self, levels: Array, sums: Array, at_once: int) -> Iterator[tuple[slice, Array]]:
        designs, shape = len(levels), (levels.shape[1], self._table.shape[1])
        weather = self._table, self.timeline.winter_h, self._patches

        def run(some: slice, ac: Array) -> None:
            dc = aligned((self._packed.faces.shape[1] + 3, shape[1]))
            arguments: list[Any] = [*weather, *self._packed.of(some)]
            arguments += (*(it[some] for it in (*self._conversion, levels)), dc, ac, sums[some])
            chain.sum_records(*arguments)

        if at_once:
            step = max(min(at_once, designs), 1)
            ac = aligned((step, *shape))
            for start in range(0, designs, step):
                count = min(step, designs - start)
                parts = [
                    (slice(start + it.start, start + it.stop), ac[it])
                    for it in slices(count, _DESIGNS_FOR_A_THREAD)
                ]
                in_parallel(lambda part: run(*part), parts)
                yield slice(start, start + count), ac[:count]
        else:
            shares = slices(designs, _DESIGNS_FOR_A_THREAD)
            in_parallel(lambda some: run(some, aligned((1, 1, shape[1]))), shares)
        if self._shade:
            sums[..., -1] *= self._shade.open_plane[:, None]


class TracedProduction(Production):
    """One design, whose DC power is known for every record."""

    def __init__(
        self,
        timeline: Timeline,
        capacity_kwp: Array,
        dc: Array,
        conversion: Conversion,
        sky: ChainWeather,
        light_wh_m2: tuple[float, float],
    ) -> None:
        """``dc`` has a row for each subarray. The light is that on the front and an open plane."""
        super().__init__(timeline, capacity_kwp)
        self._dc, self._conversion = dc[:, timeline.indices], conversion
        self._limits, self._light_wh_m2 = sky.clipping(timeline.indices), light_wh_m2

    def _produce(self, levels: Array, sums: Array, at_once: int) -> Iterator[tuple[slice, Array]]:
        weight_h, winter_h = self.timeline.weight_h, self.timeline.winter_h
        ac = np.empty((1, levels.shape[1], len(weight_h)), np.float32)
        for step, level in enumerate(levels[0]):
            unlimited, *_, power = chain.convert(level * self._dc, self._conversion, *self._limits)
            ac[0, step], energies = (
                power,
                (power @ weight_h, power @ winter_h, unlimited @ weight_h),
            )
            sums[0, step] = *energies, *self._light_wh_m2
        if at_once:
            yield slice(0, 1), ac
