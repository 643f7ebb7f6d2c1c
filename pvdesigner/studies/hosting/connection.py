"""Can this one plant be connected here? No other new PV is assumed."""

from collections.abc import Generator, Iterator
from dataclasses import asdict, dataclass
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.physics.power_flow.network import Network
from pvdesigner.project.hosting import CandidateSite, Hosting
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.hosting.model.limits import overridden_limits
from pvdesigner.studies.hosting.model.period import SitePlane, planes_for
from pvdesigner.studies.hosting.model.problem import Problem
from pvdesigner.studies.hosting.model.refusal import refuse_if_broken
from pvdesigner.studies.hosting.model.skies import Skies
from pvdesigner.studies.hosting.model.survey import LimitState, survey
from pvdesigner.studies.hosting.outcome.assessment import year_check
from pvdesigner.studies.hosting.search.alone import capacities_alone
from pvdesigner.studies.steps import meanwhile
from pvdesigner.weather.records import Weather


@dataclass(frozen=True)
class PeriodCheck:
    period: str
    energy_mwh: float
    hours_over_limit: float
    worst: LimitState | None
    capacity_mwp: float
    """The largest plant of this orientation that keeps every limit."""
    limit: str
    time: str


@dataclass(frozen=True)
class ConnectionCheck:
    plant: CandidateSite
    plane: SitePlane | None
    """None for a design, which brings its own power."""
    is_low_voltage: bool
    checks: tuple[PeriodCheck, ...]
    warnings: tuple[Notice, ...]
    export_limit_kw: float | None = None
    """For a design that does not fit, the highest export limit with which it does."""

    @property
    def fits(self) -> bool:
        return not any(check.hours_over_limit for check in self.checks)

    @property
    def tightest(self) -> PeriodCheck:
        return min(self.checks, key=lambda check: check.capacity_mwp)

    def to_dict(self) -> dict[str, Any]:
        return {
            "bus": self.plant.bus,
            "size_mwp": self.plant.cap_mwp,
            **(self.plane._asdict() if self.plane else {"export_limit_kw": self.export_limit_kw}),
            "fits": self.fits,
            "capacity_mwp": self.tightest.capacity_mwp,
            "limit": self.tightest.limit,
            "checks": [asdict(check) for check in self.checks],
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class CheckProgress:
    progress: float
    result: ConnectionCheck | None = None


def run_connection(
    project: Project, network: Network, plant: CandidateSite
) -> Iterator[CheckProgress]:
    """Check a plant of ``plant.cap_mwp`` on the study's days, the year and the real weather.

    A plant without a tilt has the conventional orientation.
    """
    yield CheckProgress(0.0)
    skies = skies_for(project, project.hosting, load_weather(project), network, plant)
    yield CheckProgress(1.0, (yield from check_plant(skies, plant)))


def skies_for(
    project: Project, settings: Hosting, weather: Weather, network: Network, plant: CandidateSite
) -> Skies:
    """Return the network with this one plant under each sky."""
    if plant.bus not in network.position:
        raise InputError(f"{network.name} has no bus “{str(plant.bus)[:60]}”. Give one of its ids.")
    alone = settings.model_copy(update={"sites": (plant,)})
    problem = Problem.of(network, alone, planes_for(settings, weather.location)[:1])
    return Skies.of(problem, weather, is_clear=project.weather.source == "clear-sky")


def check_plant(
    skies: Skies, plant: CandidateSite
) -> Generator[CheckProgress, None, ConnectionCheck]:
    problem, grids = skies.study.problem, skies.named()
    mix, plane, network = problem.mix(problem.full), int(problem.site_plane[0]), problem.network
    warnings = [*network.warnings, *overridden_limits(network, problem.settings), *skies.warnings]
    checks = []
    for number, (name, grid) in enumerate(grids.items()):
        now = CheckProgress(number / len(grids))
        without_pv = yield from meanwhile(now, survey(grid, grid.no_pv))
        if grid is skies.study:
            refuse_if_broken(grid, without_pv)
        elif hours := grid.period.weight_h[without_pv.broken].sum():
            fact = f"Even without new PV, a limit is broken in {hours:,.0f} h of {name}."
            warnings.append(Notice("network-broken-without-pv", fact))
        check = year_check(skies, grid, (yield from meanwhile(now, survey(grid, mix))), mix)
        (most,) = yield from meanwhile(now, capacities_alone(grid, problem.pv_buses, plane))
        outcome = check.energy_mwh, check.hours_over_limit, check.worst
        checks.append(PeriodCheck(name, *outcome, most.capacity_mwp, most.limit, most.time))
    is_low_voltage = problem.is_low_voltage
    return ConnectionCheck(
        plant, problem.planes[plane], is_low_voltage, tuple(checks), tuple(warnings)
    )
