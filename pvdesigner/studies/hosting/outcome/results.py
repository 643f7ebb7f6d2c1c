"""What the grid study returns. Energies are over the period studied unless named otherwise."""

from dataclasses import asdict, dataclass, field
from math import inf
from typing import Any

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.base.version import __version__
from pvdesigner.physics.power_flow.network import BusId
from pvdesigner.project.hosting import SEASONS
from pvdesigner.studies.hosting.model.period import StudyPeriod
from pvdesigner.studies.hosting.model.problem import Problem
from pvdesigner.studies.hosting.model.survey import LimitState
from pvdesigner.weather.records import Location


@dataclass(frozen=True)
class SiteResult:
    bus: BusId
    name: str
    cap_mwp: float
    capacity_mwp: float
    tilt_deg: float
    azimuth_deg: float
    energy_mwh: float


@dataclass(frozen=True)
class BusResult:
    bus: BusId
    capacity_mwp: float
    min_voltage_pu: float
    max_voltage_pu: float


@dataclass(frozen=True)
class BranchResult:
    """A line or transformer at its worst step. Its load and margin need a known rating."""

    kind: str
    id: BusId
    from_bus: BusId
    to_bus: BusId
    peak_current_a: float
    peak_load_pct: float | None
    margin_pct: float | None
    """The allowed load less the peak load, in points."""
    time: str


@dataclass(frozen=True)
class YearCheck:
    """The layout, run through the whole year."""

    energy_mwh: float
    expected_energy_mwh: float
    hours_over_limit: float
    worst: LimitState | None
    """The limit that is passed furthest, if any is."""


@dataclass(frozen=True)
class BusCapacity:
    """The most PV that a bus takes while no other bus gets any."""

    bus: BusId
    capacity_mwp: float
    limit: str
    """What any more would break, and where."""
    time: str


@dataclass(frozen=True, eq=False)
class HostingCase:
    energy_mwh: float
    expected_energy_mwh: float
    capacity_mwp: float
    capacity_factor: float
    max_voltage_pu: float
    min_voltage_pu: float
    max_line_load_pct: float | None
    max_transformer_load_pct: float | None
    bound_gap_pct: float | None
    """How far the energy lies below the bound of the LP or MILP that chose the orientations."""
    lp_gap_pct: float | None
    """How far the genetic algorithm's energy lies below that of the sequential LP."""
    year: YearCheck
    season_energy_mwh: tuple[float, ...]
    mean_power_mw: tuple[tuple[float, ...], ...]
    """By season, from spring, and then by hour of standard time."""
    binding: tuple[LimitState, ...]
    sites: tuple[SiteResult, ...]
    buses: tuple[BusResult, ...]
    branches: tuple[BranchResult, ...]
    mix: Array = field(repr=False)
    weather_year: YearCheck | None = None
    """The check on the weather's own hours, if the project has real weather."""

    @property
    def sites_at_cap(self) -> int:
        return sum(site.capacity_mwp >= 0.999 * site.cap_mwp for site in self.sites)

    def to_dict(self) -> dict[str, Any]:
        content = {key: _plain(value) for key, value in vars(self).items() if key != "mix"}
        for key in ("season_energy_mwh", "mean_power_mw"):
            content[key] = dict(zip(SEASONS, content[key], strict=True))
        return content


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return asdict(value) if hasattr(value, "__dataclass_fields__") else value


@dataclass(frozen=True, eq=False)
class HostingResult:
    conventional: HostingCase
    optimized: HostingCase
    clear_sky_indices: tuple[float, ...]
    """From spring to winter."""
    warnings: tuple[Notice, ...]
    weather_warnings: tuple[Notice, ...]
    location: Location
    problem: Problem = field(repr=False)
    period: StudyPeriod = field(repr=False)
    weather_source: str = ""
    is_year_clear: bool = True
    per_bus: tuple[BusCapacity, ...] = ()
    """Empty unless the project asks for it."""

    @property
    def cases(self) -> dict[str, HostingCase]:
        return {"conventional": self.conventional, "optimized": self.optimized}

    @property
    def energy_gain_pct(self) -> float:
        return _gain_pct(self.conventional.energy_mwh, self.optimized.energy_mwh)

    @property
    def capacity_gain_pct(self) -> float:
        return _gain_pct(self.conventional.capacity_mwp, self.optimized.capacity_mwp)

    def to_dict(self) -> dict[str, Any]:
        settings = self.problem.settings
        return {
            "version": __version__,
            "network": self.problem.network.name,
            "latitude": self.location.latitude_deg,
            "longitude": self.location.longitude_deg,
            "days": settings.days,
            "year_sky": settings.year_sky,
            "method": settings.method,
            "seed": settings.seed if settings.method == "ga" else None,
            "irradiance_factor": settings.irradiance_factor,
            "limits": settings.limits,
            "power_factor": settings.power_factor,
            "reactive_power": settings.reactive_power,
            "feed_in_cap_pct": settings.feed_in_cap_pct if settings.feed_in_cap < inf else None,
            "clear_sky_indices": dict(zip(SEASONS, self.clear_sky_indices, strict=True)),
            "energy_gain_pct": self.energy_gain_pct,
            "capacity_gain_pct": self.capacity_gain_pct,
            "warnings": [*self.weather_warnings, *self.warnings],
            **{name: case.to_dict() for name, case in self.cases.items()},
            **({"per_bus": _plain(self.per_bus)} if self.per_bus else {}),
        }


def _gain_pct(before: float, after: float) -> float:
    return 100 * (after / before - 1) if before else 0.0


@dataclass(frozen=True, eq=False)
class HostingSnapshot:
    progress: float
    stage: str
    energy_mwh: float | None = None
    """Of the best mix of this stage so far."""
    capacity_mwp: dict[BusId, float] = field(default_factory=dict)
    result: HostingResult | None = None
    """Only the last snapshot has one."""
