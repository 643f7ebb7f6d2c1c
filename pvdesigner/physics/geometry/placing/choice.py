"""Choose which places for tables are built: by their shade, the limit on rows, and company."""

from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry.placing.bands import TOUCHING_M, TableRuns
from pvdesigner.physics.geometry.placing.cover import right_m

NO_ROW_AHEAD, NO_ROW_BEHIND, CASES = 1, 2, 4
"""A place's loss has a column for each sum of the first two: a row loses more without a neighbour
that would have taken the light first."""
SHARE, WHOLE = 0, 1
"""It is given as a share of the place's usable light, and that light."""
_DOUBT = 2.0
"""That light knows only the row straight ahead, so its differences may be so many times larger."""


class Choice(NamedTuple):
    """One entry a run."""

    built: Array
    in_rows: Array
    """Whether it lies in the neighbouring bands that the design uses."""
    loss: Array
    """The share of its usable light that it loses to obstacles."""


def choose(
    runs: TableRuns,
    losses: Array | None,
    *,
    rows: Array,
    most_loss: Array,
    least_columns: Array,
    sunniness: Array | None = None,
) -> Choice:
    """Build the ``rows`` neighbouring bands that give the most, or the front ones on a tie.

    A table is left out if it loses more than ``most_loss``, or if it lies in an island of fewer
    than ``least_columns``. ``losses`` (runs, 2, CASES) is None where nothing but rows casts shade.
    ``sunniness`` is a factor on what each run gives, where the ground makes that differ.
    """
    if losses is None:
        losses = np.zeros((len(runs.tables), 2, CASES), np.float32)
    bounds = np.array([rows, most_loss, least_columns], float)
    sunniness = np.ones(len(losses), np.float32) if sunniness is None else sunniness
    return Choice(*_choose(runs, losses, sunniness, bounds))


@kernel
def _choose(
    runs: TableRuns, losses: Array, sunniness: Array, bounds: Array
) -> tuple[Array, Array, Array]:
    built, in_rows = np.zeros(len(losses), np.bool_), np.zeros(len(losses), np.bool_)
    loss, worth = np.empty(len(losses)), np.zeros(len(runs.first_run) - 1)
    room = np.zeros(len(worth))
    leader, size = np.empty(len(losses), np.int64), np.empty(len(losses), np.int64)
    for design in range(bounds.shape[1]):
        rows, most_loss, least = bounds[0, design], bounds[1, design], bounds[2, design]
        first, stop = runs.first_band[design], runs.first_band[design + 1]
        for band in range(first, stop):
            for run in range(runs.first_run[band], runs.first_run[band + 1]):
                loss[run] = losses[run, SHARE, 0]
                room[band] += runs.tables[run] * runs.columns[run]
                if loss[run] <= most_loss:
                    worth[band] += (
                        runs.tables[run] * runs.columns[run] * (1 - loss[run]) * sunniness[run]
                    )
        count = int(min(rows, stop - first))
        fullest, first = (
            _best_start(room, first, stop, count),
            _best_start(worth, first, stop, count),
        )
        if first != fullest and _is_near_tie(runs, losses, worth, first, fullest, count):
            first = fullest
        stop = first + count
        for band in range(first, stop):
            case = _case(band, first, stop)
            for run in range(runs.first_run[band], runs.first_run[band + 1]):
                loss[run], in_rows[run] = losses[run, SHARE, case], True
                built[run] = loss[run] <= most_loss
        if least > 1:
            _drop_islands(runs, first, stop, least, built, leader, size)
    return built, in_rows, loss


@shared
def _best_start(worth: Array, first: int, stop: int, count: int) -> int:
    best, lead, gain = first, 0.0, 0.0
    for start in range(first + 1, stop - count + 1):
        gain += worth[start + count - 1] - worth[start - 1]
        if gain > lead + 1e-6:
            best, lead = start, gain
    return best


@shared
def _case(band: int, first: int, stop: int) -> int:
    return NO_ROW_AHEAD * (band == first) + NO_ROW_BEHIND * (band == stop - 1)


@shared
def _is_near_tie(
    runs: TableRuns, losses: Array, worth: Array, best: int, fullest: int, count: int
) -> bool:
    """Say whether obstacles favour the best bands by less than those differ in their own shade.

    The rows then stay where they would stand in the open. Otherwise a faint shadow could move them
    to where they shade each other less, and so seem to add energy.
    """
    theirs, usual = (
        _mean_light(runs, losses, best, count),
        _mean_light(runs, losses, fullest, count),
    )
    gain = worth[best : best + count].sum() / max(worth[fullest : fullest + count].sum(), 1e-9) - 1
    lost = 1 - worth[best : best + count].sum() / theirs[0]
    return max(gain, lost) < _DOUBT * (theirs[1] / usual[1] - 1)


@shared
def _mean_light(runs: TableRuns, losses: Array, first: int, count: int) -> tuple[float, float]:
    """Return the columns of some bands, and their usable light where no obstacle takes any."""
    columns = light = 1e-9
    for band in range(first, first + count):
        for run in range(runs.first_run[band], runs.first_run[band + 1]):
            own = runs.tables[run] * runs.columns[run]
            columns += own
            light += own * losses[run, WHOLE, _case(band, first, first + count)]
    return columns, light / columns


@shared
def _drop_islands(
    runs: TableRuns, first: int, stop: int, least: float, built: Array, leader: Array, size: Array
) -> None:
    """Tables are neighbours if no module would fit between them, or if one is behind the other."""
    near_m = runs.gap_m + runs.step_m - TOUCHING_M
    for band in range(first, stop):
        start, ahead = runs.first_run[band], runs.first_run[max(band - 1, first)]
        for run in range(start, runs.first_run[band + 1]):
            leader[run], size[run] = run, runs.tables[run] * runs.columns[run]
            if not built[run]:
                continue
            left, right = runs.left_m[run], right_m(runs, run)
            if run > start and built[run - 1] and left - right_m(runs, run - 1) < near_m:
                _unite(leader, size, run - 1, run)
            while ahead < start and right_m(runs, ahead) < left + TOUCHING_M:
                ahead += 1
            other = ahead
            while other < start and runs.left_m[other] < right - TOUCHING_M:
                if built[other]:
                    _unite(leader, size, other, run)
                other += 1
    for run in range(runs.first_run[first], runs.first_run[stop]):
        built[run] &= size[_leader(leader, run)] >= least


@shared
def _unite(leader: Array, size: Array, one: int, other: int) -> None:
    one, other = _leader(leader, one), _leader(leader, other)
    if one != other:
        leader[other] = one
        size[one] += size[other]


@shared
def _leader(leader: Array, run: int) -> int:
    while leader[run] != run:
        leader[run] = leader[leader[run]]
        run = leader[run]
    return run
