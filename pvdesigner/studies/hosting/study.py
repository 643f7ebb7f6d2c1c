"""The grid study from start to end: both cases, and their check over the year."""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from pvdesigner.base.notices import Notice
from pvdesigner.physics.power_flow.network import Network
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.hosting.model.grid import Grid
from pvdesigner.studies.hosting.model.limits import overridden_limits
from pvdesigner.studies.hosting.model.period import CONVENTIONAL, planes_for
from pvdesigner.studies.hosting.model.problem import Problem, candidate_sites
from pvdesigner.studies.hosting.model.refusal import refuse_if_broken
from pvdesigner.studies.hosting.model.skies import Skies
from pvdesigner.studies.hosting.model.survey import Outcome, Task, survey
from pvdesigner.studies.hosting.outcome.assessment import assess
from pvdesigner.studies.hosting.outcome.results import (
    BusCapacity,
    HostingCase,
    HostingResult,
    HostingSnapshot,
)
from pvdesigner.studies.hosting.search.alone import capacities_alone
from pvdesigner.studies.hosting.search.assignment import (
    Assignment,
    solve_conventional,
    solve_optimized,
)
from pvdesigner.studies.hosting.search.sequential import SequentialLp
from pvdesigner.studies.hosting.search.watch import Watch

_UNSETTLED = Notice(
    "hosting-unsettled",
    "The sequential LP stopped before it settled. Its layouts hold, but more PV may fit.",
)
_BUSES_PER_ROUND = 80


def run_hosting(project: Project, network: Network) -> Iterator[HostingSnapshot]:
    """Solve the conventional and the optimized case. The last snapshot holds the result."""
    settings = project.hosting
    yield HostingSnapshot(0.0, "Working out the sunlight")
    weather = load_weather(project)
    problem = Problem.of(network, settings, planes_for(settings, weather.location))
    skies = Skies.of(problem, weather, is_clear=project.weather.source == "clear-sky")
    grid, is_genetic = skies.study, settings.method == "ga"
    stages = _Stages(grid, total_weight=12 + 40 * is_genetic + 3 * settings.per_bus)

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
    per_bus = (yield from _each_bus_alone(stages, grid)) if settings.per_bus else ()

    cases = []
    for (layout, bound_mwh), peer_mwh in zip(solutions, lp_mwh, strict=True):
        task = assess(skies, layout, bound_mwh=bound_mwh, lp_mwh=peer_mwh)
        cases.append((yield from stages.run("Checking the whole year", 1, task)))
    warnings = [*network.warnings, *overridden_limits(network, settings), *skies.warnings]
    if search.unsettled:
        warnings.append(_UNSETTLED)
    warnings += yield from stages.run(
        "Checking the year without PV", 1, _prior_faults(skies, cases)
    )
    result = HostingResult(
        conventional=cases[0],
        optimized=cases[1],
        clear_sky_indices=tuple(skies.clear_sky_indices.tolist()),
        warnings=tuple(filter(None, warnings)),
        weather_warnings=weather.warnings,
        location=weather.location,
        problem=problem,
        period=grid.period,
        weather_source=weather.source,
        is_year_clear=skies.is_year_clear,
        per_bus=per_bus,
    )
    yield HostingSnapshot(1.0, "Finished", result=result)


def _prior_faults(skies: Skies, cases: list[HostingCase]) -> Task[list[Notice]]:
    """Warn if some of the hours over a limit are not the new PV's doing."""
    checks = {skies.year: [case.year for case in cases]}
    if skies.weather:
        checks[skies.weather] = [case.weather_year for case in cases if case.weather_year]
    hours = 0.0
    for year, found in checks.items():
        if any(check.hours_over_limit for check in found):
            broken = (yield from survey(year, year.no_pv)).broken
            hours = max(hours, year.period.weight_h[broken].sum())
    fact = f"Even without new PV, a limit is broken in {hours:,.0f} h of the year."
    return [Notice("network-broken-without-pv", fact)] if hours else []


def _each_bus_alone(
    stages: "_Stages", grid: Grid
) -> Generator[HostingSnapshot, None, tuple[BusCapacity, ...]]:
    network = grid.problem.network
    found: list[BusCapacity] = []
    sites = candidate_sites(grid.problem.settings, network)
    places = np.unique([network.position[site.bus] for site in sites])
    for start in range(0, len(places), _BUSES_PER_ROUND):
        some = places[start : start + _BUSES_PER_ROUND]
        name = f"Each bus on its own, {start:,} of {len(places):,} done"
        task = capacities_alone(grid, some, CONVENTIONAL)
        found += yield from stages.run(name, 3 * len(some) / len(places), task)
    return tuple(found)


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
    ) -> Generator[HostingSnapshot, None, Outcome]:
        snapshot, rounds = HostingSnapshot(self._done / self._total, name), 0
        while True:
            yield snapshot
            try:
                mix = next(task)
            except StopIteration as end:
                self._done += weight
                return end.value
            if mix is not None:
                rounds += 1
                snapshot = HostingSnapshot(
                    (self._done + weight * share_done(rounds)) / self._total,
                    f"{name}, {unit} {rounds}",
                    self._grid.energy_mwh(mix),
                    dict(zip(self._bus_ids, mix.sum(axis=1).tolist(), strict=True)),
                )


def _evolve_both(stages: _Stages, grid: Grid) -> Generator[HostingSnapshot, None, list[Assignment]]:
    """The first case starts from every site at its cap, scaled back; the second from the first."""
    from pvdesigner.studies.hosting.search.genetic import evolve  # Only this method needs pymoo.

    problem, watch, solutions = grid.problem, Watch(grid), []
    layout = problem.full
    for name, plane_count in (("Conventional", 1), ("Optimized", problem.free_planes)):
        layout = yield from stages.run(
            f"{name} case",
            20,
            evolve(watch, layout, plane_count),
            lambda generation: generation / problem.settings.generations,
            "generation",
        )
        solutions.append(Assignment(layout))
    return solutions
