"""The best known front: every discrete choice enumerated, and the other variables refined.

Each combination of choices (a cell) has a front of its own. The search finds its two ends, then
keeps splitting the segments between neighbours that could still reach the overall front.
Where the choices cannot be enumerated, a long run with a fixed seed stands in, and says so.
"""

import math
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array, Columns, join, row, take
from pvdesigner.base.notices import Notice
from pvdesigner.project.search import Search
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search import pareto, segments
from pvdesigner.studies.layout.search.encoding import Encoding
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.refinement import Refiner, Steps, ranked
from pvdesigner.studies.steps import meanwhile

MAX_CELLS = 50_000
_STAND_IN_EVALUATIONS = 30_000
_SEEDS_PER_AXIS = 12
_ROUNDS = 8
_BRIDGE_ROUNDS = 4
_TIE_BREAK = 1e-6


def best_known_front(study: LayoutProblem) -> Columns:
    """Run the reference search to its end."""
    return deque(reference_search(study), maxlen=1)[0].front


def reference_search(study: LayoutProblem) -> Iterator[Generation]:
    """Yield the front after each round, and again between batches so that a long one can stop."""
    reason = _why_not_enumerable(study)
    return _stand_in(study, reason) if reason else _enumerated(study)


def _why_not_enumerable(study: LayoutProblem) -> str:
    if study.layout.surface.is_stepped:
        return "on a polygon plot every move of the rows gains or loses tables"
    discrete = [variable for variable in study.variables if variable.choices]
    if (count := math.prod(len(variable.choices) for variable in discrete)) > MAX_CELLS:
        keys = " and ".join(f"“{v.label}”" for v in discrete if len(v.choices) > 1)
        return f"it takes up to {MAX_CELLS:,} combinations of {keys}, and there are {count:,}"
    return ""


def _stand_in(study: LayoutProblem, reason: str) -> Iterator[Generation]:
    from pvdesigner.studies.layout.search.evolution import evolve  # Loads pymoo.

    note = Notice(
        "reference-stand-in",
        f"The reference search cannot enumerate the designs, since {reason}. This front is from "
        f"{_STAND_IN_EVALUATIONS:,} evaluations of GDE3 with a fixed seed.",
    )
    for generation in evolve(study, Search(algorithm="gde3", evaluations=_STAND_IN_EVALUATIONS)):
        yield replace(generation, breeding=None, notes=(note,))


def _enumerated(study: LayoutProblem) -> Iterator[Generation]:
    refiner = Refiner(study, _cells(study))
    front = study.evaluate(Encoding(study.variables).decode(np.empty((0, 0))))

    def snapshot(number: int) -> Generation:
        members = {**front, "rank": np.ones(len(front["feasible"]), int)}
        return Generation(number, _ROUNDS + 1, refiner.evaluations, front, members)

    def report(steps: Steps, number: int) -> Generator[Generation, None, Columns]:
        return meanwhile(snapshot(number), steps)

    ends = yield from report(_find_ends(refiner), 0)
    points = take(ends, ends["violation"] == 0)
    if not len(points["cell"]):
        variables = {v.name: ends[v.name] for v in study.variables}
        raise study.nothing_fits(row(variables, int(ends["violation"].argmin())))
    for number in range(1, _ROUNDS + 1):
        points = segments.cell_fronts(points)
        best = segments.overall_front(points)
        front = study.evaluate(take(points, best))
        starts, parts = segments.to_split(points, best)
        if not len(starts) or number == _ROUNDS:
            break
        found = yield from report(_split(study, refiner, points, starts, parts), number)
        if number == 1 and refiner.thorough:  # The first try may have met a false end.
            found = join(found, (yield from report(_ends_from(refiner, found), number)))
        points = join(points, take(found, found["violation"] == 0))
    front = study.evaluate((yield from report(_bridged(refiner, points, best), _ROUNDS)))
    yield snapshot(_ROUNDS + 1)


def _cells(study: LayoutProblem) -> Columns:
    """Enumerate the discrete choices."""
    discrete = [variable for variable in study.variables if variable.choices]
    grids = np.meshgrid(*(variable.choices for variable in discrete), indexing="ij")
    return {variable.name: grid.ravel() for variable, grid in zip(discrete, grids, strict=True)}


def _seeds(size: int) -> Array:
    """Return the cube's corners and an even (Kronecker) scatter inside it."""
    corners = (np.arange(2**size)[:, None] >> np.arange(size)) & 1
    strides = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19])[:size]
    return np.vstack([corners, (0.5 + np.arange(_SEEDS_PER_AXIS * size)[:, None] * strides) % 1])


def _find_ends(refiner: Refiner) -> Steps:
    """Scatter seeds over every cell, and go from the best of them to the cell's two ends."""
    seeds = _seeds(len(refiner.encoding.axes))
    cells = refiner.cells_that_fit(seeds)
    tried = yield from refiner.visit(np.repeat(cells, len(seeds)), np.tile(seeds, (len(cells), 1)))
    return (yield from _ends_from(refiner, tried))


def _ends_from(refiner: Refiner, points: Columns) -> Steps:
    """Optimise each objective alone, with the other to break ties, from each cell's best point."""
    _, first, cell = np.unique(points["cell"], return_index=True, return_inverse=True)
    scale = np.array(
        [np.median(part, axis=0) for part in np.split(np.abs(points["objectives"]), first[1:])]
    )
    weights = np.array([[[1, _TIE_BREAK]], [[_TIE_BREAK, 1]]]) / np.maximum(scale, 1e-9)
    weights = weights.reshape(-1, 2)

    def merit(objectives: Array, owner: Array) -> Array:
        return objectives[:, 0] * weights[owner, 0] + objectives[:, 1] * weights[owner, 1]

    starts = np.concatenate(
        [np.lexsort((ranked(points, cell + end, merit), cell))[first] for end in (0, len(first))]
    )
    step, worth = np.full(len(starts), 0.2), np.full(len(starts), 1 / _TIE_BREAK)
    ends = yield from refiner.refine(take(points, starts), step, merit, worth)
    return ends | {"round": np.zeros(len(starts), int), "gain": np.full(len(starts), np.inf)}


def _bridged(refiner: Refiner, points: Columns, best: Array) -> Steps:
    """Return the front, with points that close its gaps between cells."""
    front = take({name: points[name] for name in points if name not in segments.HISTORY}, best)
    x = refiner.encoding.encode(points)
    for _ in range(_BRIDGE_ROUNDS):
        start, share = segments.bridges(points, front)
        if not len(start):
            break
        between = x[start] + share[:, None] * (x[start + 1] - x[start])
        found = yield from refiner.visit(points["cell"][start], between)
        front = join(front, take(found, found["violation"] == 0))
        front = take(front, pareto.non_dominated(front["objectives"]))
    return front


def _split(
    study: LayoutProblem, refiner: Refiner, points: Columns, starts: Array, parts: Array
) -> Steps:
    """Put new points evenly along each segment, and push them out to the cell's front."""
    start, count = np.repeat(starts, parts - 1), np.repeat(parts, parts - 1)
    share = (segments.promising(parts - 1) + 1) / count
    x = refiner.encoding.encode(points)
    reach = x[start + 1] - x[start]
    found = yield from refiner.visit(points["cell"][start], x[start] + share[:, None] * reach)

    # Each is held to its share of the objective that geometry alone sets, if there is one. A
    # square penalty keeps the merit smooth and, unlike a weighted sum, reaches hollow parts.
    geometric = [
        objective.name in ("cost", "land_m2", "capacity_kwp") for objective in study.objectives
    ]
    held = int(geometric[1] or not geometric[0])
    origin, size = (
        points["objectives"][start],
        points["objectives"][start + 1] - points["objectives"][start],
    )

    def merit(objectives: Array, owner: Array) -> Array:
        along = (objectives - origin[owner]) / size[owner]
        return along[:, 1] - along[:, 0] + count[owner] * (along[:, held] - share[owner]) ** 2

    step = np.maximum(np.abs(reach).max(axis=1, initial=0) / count / 2, 2e-3)
    mend = np.where(found["violation"] > 0, 3 * refiner.finest_step, 0)
    before = found["objectives"].copy()
    step = np.where(segments.is_straight(points, start), mend, step)
    worth = np.abs(size[:, 1 - held]) / np.maximum(np.abs(before[:, 1 - held]), 1e-12)
    yield from refiner.refine(found, step, merit, worth, held=True)
    gain = worth * np.abs(((found["objectives"] - before) / size) @ [1, -1])
    return found | {"round": np.full(len(gain), points["round"].max() + 1), "gain": gain}
