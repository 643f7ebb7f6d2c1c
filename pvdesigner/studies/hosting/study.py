"""The grid study from start to end: both cases, and their check over the year."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.physics.power_flow.network import Network
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.hosting.model.grid import Grid
from pvdesigner.studies.hosting.model.period import CONVENTIONAL, Period, planes_for, seasons_of
from pvdesigner.studies.hosting.model.problem import Layout, Problem
from pvdesigner.studies.hosting.model.survey import Outcome, Task, refuse_if_broken, survey
from pvdesigner.studies.hosting.outcome.assessment import assess
from pvdesigner.studies.hosting.outcome.results import HostingResult, Snapshot
from pvdesigner.studies.hosting.search.assignment import (
    Solution,
    solve_conventional,
    solve_optimized,
)
from pvdesigner.studies.hosting.search.sequential import SequentialLp
from pvdesigner.studies.hosting.search.watch import Watch
from pvdesigner.weather.clear_sky import clear_sky
from pvdesigner.weather.records import Weather


def run_hosting(project: Project, network: Network) -> Iterator[Snapshot]:
    """Solve the conventional and the optimized case. The last snapshot holds the result."""
    settings = project.hosting
    yield Snapshot(0.0, "Working out the sunlight")
    weather = load_weather(project)
    clear = clear_sky(weather.location)
    problem = Problem.of(network, settings, planes_for(settings, weather.location))
    grid, year = _grids(problem, weather, clear)
    is_genetic = settings.method == "ga"
    stages = _Stages(grid, total_weight=52 if is_genetic else 12)

    without_pv = yield from stages.run(
        "Checking the network without PV", 1, survey(grid, grid.no_pv)
    )
    refuse_if_broken(grid, without_pv)
    search = SequentialLp(grid)
    first = yield from stages.run("Conventional case, LP", 2, solve_conventional(search))
    second = yield from stages.run("Optimized case, LP", 6, solve_optimized(search, first.layout))
    solutions = [first, second]
    lp_mwh = [
        grid.energy_mwh(problem.mix(each.layout)) if is_genetic else None for each in solutions
    ]
    if is_genetic:
        solutions = yield from _evolve_both(stages, grid)

    indices = _clear_sky_indices(project, weather, clear)
    in_year = indices if settings.year_sky == "clear" else np.ones(4)
    cloud_factors = in_year if grid is year else indices, in_year
    cases = []
    for (layout, bound_mwh), peer_mwh in zip(solutions, lp_mwh, strict=True):
        task = assess(grid, year, layout, cloud_factors, bound_mwh=bound_mwh, lp_mwh=peer_mwh)
        cases.append((yield from stages.run("Checking the whole year", 1, task)))
    warnings = [*network.warnings, *_cautions(search, weather)]
    if any(case.year.hours_over_limit for case in cases):
        found = yield from stages.run("Checking the year without PV", 1, survey(year, year.no_pv))
        if hours := year.period.weight_h[found.broken].sum():
            warnings.append(
                f"Even without new PV, a limit is broken in {hours:,.0f} h of the year."
            )
    result = HostingResult(
        conventional=cases[0],
        optimized=cases[1],
        clear_sky_indices=tuple(indices.tolist()),
        warnings=tuple(warnings),
        weather_warnings=weather.warnings,
        location=weather.location,
        problem=problem,
        period=grid.period,
    )
    yield Snapshot(1.0, "Finished", result=result)


def _grids(problem: Problem, weather: Weather, clear: Weather) -> tuple[Grid, Grid]:
    """Return the network through the period to solve for, and through the year."""
    settings = problem.settings
    clear_year = Period.of(clear, problem.planes, settings.albedo)
    if settings.year_sky == "clear":
        year = Grid(problem, clear_year)
    else:
        year = Grid(problem, Period.of(weather, problem.planes, settings.albedo))
    if not len(year.period.daylight):
        raise InputError("the weather has no sunlight. Choose other weather.", "hosting.year_sky")
    return year if settings.days == "year" else Grid(problem, clear_year.four_days()), year


class _Stages:
    """Turns each task's pauses into snapshots, with a share of the progress by its weight."""

    def __init__(self, grid: Grid, total_weight: float) -> None:
        self._grid, self._total, self._done = grid, total_weight, 0.0
        buses = grid.problem.network.buses
        self._bus_ids = [buses[place].id for place in grid.problem.pv_buses]

    def run(
        self,
        name: str,
        weight: float,
        task: Task[Outcome],
        share_done: Callable[[int], float] = lambda rounds: 1 - 0.85**rounds,
        unit: str = "round",
    ) -> Generator[Snapshot, None, Outcome]:
        snapshot, rounds = Snapshot(self._done / self._total, name), 0
        while True:
            yield snapshot
            try:
                mix = next(task)
            except StopIteration as end:
                self._done += weight
                return end.value
            if mix is not None:
                rounds += 1
                snapshot = Snapshot(
                    (self._done + weight * share_done(rounds)) / self._total,
                    f"{name}, {unit} {rounds}",
                    self._grid.energy_mwh(mix),
                    dict(zip(self._bus_ids, mix.sum(axis=1).tolist(), strict=True)),
                )


def _evolve_both(stages: _Stages, grid: Grid) -> Generator[Snapshot, None, list[Solution]]:
    """The first case starts from every site at its cap, scaled back; the second from the first."""
    from pvdesigner.studies.hosting.search.genetic import evolve  # Only this method needs pymoo.

    problem, watch, solutions = grid.problem, Watch(grid), []
    layout = Layout(np.full(len(problem.site_row), CONVENTIONAL), problem.site_cap_mwp)
    for name, plane_count in (("Conventional", 1), ("Optimized", len(problem.planes))):
        layout = yield from stages.run(
            f"{name} case",
            20,
            evolve(watch, layout, plane_count),
            lambda generation: generation / problem.settings.generations,
            "generation",
        )
        solutions.append(Solution(layout))
    return solutions


def _clear_sky_indices(project: Project, weather: Weather, clear: Weather) -> Array:
    if project.hosting.cloudiness == "given":
        return np.array(project.hosting.clear_sky_indices)
    if project.weather.source == "clear-sky":
        return np.ones(4)
    real, ideal = (
        np.bincount(seasons_of(sky), sky.ghi * sky.weight_h, 4) for sky in (weather, clear)
    )
    return np.divide(real, ideal, np.ones(4), where=ideal > 0)


def _cautions(search: SequentialLp, weather: Weather) -> Iterator[str]:
    if search.unsettled:
        yield "The sequential LP stopped before it settled. Its layouts hold, but more PV may fit."
    if weather.tabulated and search.grid.problem.settings.year_sky == "weather":
        yield (
            "This weather is one mean day a month, without the bright hours that test a network. "
            "Use the clear sky, or hourly weather, for the year."
        )
