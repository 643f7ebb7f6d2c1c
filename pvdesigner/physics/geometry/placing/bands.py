"""Free ground and places for tables, as flat arrays that hold a whole population.

A band is the strip of ground under one row. A stretch is a longest range of x over which the whole
band is buildable. Bands run from front to back, and whatever they hold from left to right.

A module's place reaches half a clamp gap past it on either side, so places in a table touch.
"""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array

TOUCHING_M = 1e-6


class Bands(NamedTuple):
    """The ground that a surface offers to each design's rows."""

    front_y_m: Array
    """For each design, y of its first band's front edge."""
    first_band: Array
    """Design d has the bands from ``first_band[d]`` up to ``first_band[d + 1]``."""
    first_stretch: Array
    """Likewise, the stretches of each band."""
    left_m: Array
    right_m: Array
    """For each stretch, x of its ends."""


class TableRules(NamedTuple):
    """How a project sets its tables out along a band."""

    step_m: float
    """The length of a module's place, or 0 if rows may have any length."""
    clamp_m: float = 0.0
    """The gap between two modules."""
    gap_m: float = 0.0
    """What parts two tables besides that."""
    on_grid: bool = False
    """Whether all rows share one set of columns. If not, each stretch is centred."""
    road_every_m: float = 0.0
    """The most from one road to the next, or 0 for no roads."""
    road_width_m: float = 0.0


class TableRuns(NamedTuple):
    """Places for tables. A run is some tables of one length, each ``gap_m`` from the next."""

    front_y_m: Array
    first_band: Array
    first_run: Array
    """As for :class:`Bands`."""
    left_m: Array
    """For each run, x of its left end."""
    tables: Array
    columns: Array
    """The modules along each of its tables."""
    step_m: float
    gap_m: float

    @property
    def band(self) -> Array:
        """The band of each run."""
        return np.repeat(np.arange(len(self.first_run) - 1), np.diff(self.first_run))

    @property
    def design_runs(self) -> Array:
        """Design d has the runs from ``design_runs[d]`` up to ``design_runs[d + 1]``."""
        return self.first_run[self.first_band]

    def singly(self) -> tuple["TableRuns", Array]:
        """Return the same with one table in each run, and the run that each comes from."""
        run = np.repeat(np.arange(len(self.tables)), self.tables)
        before = np.concatenate([[0], np.cumsum(self.tables)])
        columns, along = self.columns[run], np.arange(len(run)) - before[run]
        single = self._replace(
            first_run=before[self.first_run],
            left_m=self.left_m[run] + along * (columns * self.step_m + self.gap_m),
            tables=np.ones(len(run), np.int64),
            columns=columns,
        )
        return single, run
