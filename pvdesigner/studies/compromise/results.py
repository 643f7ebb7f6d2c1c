"""What the compromise study finds. Light to import, so that the window can name things early."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from pvdesigner.base.arrays import Design
from pvdesigner.base.notices import Notice
from pvdesigner.base.quantity import Quantity, by_name
from pvdesigner.base.version import __version__

OBJECTIVES = by_name(
    Quantity("mean_power_mw", "Mean power", "MW", 4),
    Quantity("lowest_month_power_mw", "Weakest month", "MW", 4),
    Quantity("cost", "Cost", "¤", 0),
)
INPUTS = by_name(
    Quantity("rows", "Rows"),
    Quantity("height_m", "Slant height", "m", 3),
    Quantity("row_length_m", "Row length", "m"),
    Quantity("gap_m", "Gap", "m", 3),
    Quantity("tilt_deg", "Tilt", "°"),
    Quantity("solar_constant_w_m2", "Solar constant", "W/m²"),
    Quantity("altitude_km", "Altitude", "km"),
    Quantity("day_of_month", "Day of month"),
    Quantity("irradiance_factor", "Irradiance factor"),
)
COMPROMISE = "compromise"
DESIGNS = {
    COMPROMISE: "Compromise",
    "mean_power_mw": "Most mean power",
    "lowest_month_power_mw": "Best weakest month",
    "cost": "Lowest cost",
}
"""The compromise, and each single optimum under the name of its objective."""

SWING_PCT = 10

ByObjective = Mapping[str, float]


@dataclass(frozen=True)
class Solution:
    """One design and what it gives. Powers are sunlight on the panels, over day and night."""

    design: Design
    mean_power_mw: float
    lowest_month_power_mw: float
    cost: float
    depth_m: float
    top_height_m: float
    lowest_month: int
    monthly_power_mw: tuple[float, ...]
    standard_deviations: ByObjective
    shortfalls: ByObjective
    """0 at the pay-off table's best value and 1 at its worst. Dropped objectives are absent."""
    weights: ByObjective
    game_score: float | None

    def value(self, objective: str) -> float:
        return getattr(self, objective)


@dataclass(frozen=True)
class Payoff:
    """The single optima without uncertainty and with fractional rows, and the scale they set."""

    optima: Mapping[str, Solution]
    best: ByObjective
    worst: ByObjective
    floors: ByObjective
    dropped: tuple[str, ...]


@dataclass(frozen=True)
class Response:
    """How the objectives follow one input while the others stay put and limits are ignored."""

    value: float
    """The input's value at the compromise."""
    elasticity: ByObjective
    """Percent of change for each percent of change in the input."""
    lower_pct: ByObjective
    higher_pct: ByObjective
    """Percent of change when the input is SWING_PCT lower or higher, as far as it can be."""
    values: tuple[float, ...]
    objectives: Mapping[str, tuple[float, ...]]
    """One curve for each objective, over ``values`` of the input."""


@dataclass(frozen=True)
class MonteCarlo:
    """The compromise, built many times over with scattered inputs."""

    draws: int
    joint_probability: float
    """The share of draws in which all limits hold together."""
    joint_interval: tuple[float, float]
    """Its 95 % confidence interval."""
    limits: Mapping[str, float]
    """The share of draws in which each limit holds."""
    means: ByObjective
    standard_deviations: ByObjective


@dataclass(frozen=True)
class SweepPoint:
    varied: str
    """``cv`` or ``probability``."""
    cv: float
    probability: float
    solutions: Mapping[str, Solution]
    infeasible: Mapping[str, str]
    """Why a design is missing from ``solutions``."""


@dataclass(frozen=True)
class CompromiseResult(Solution):
    """The compromise itself, followed by the evidence for it."""

    title: str
    sky: str
    latitude_deg: float
    currency: str
    cv: float
    probability: float
    seed: int
    warnings: tuple[Notice, ...]
    optima: Mapping[str, Solution]
    """The single optima under the same uncertainty and rule for rows as the compromise."""
    payoff: Payoff
    sensitivity: Mapping[str, Response]
    monte_carlo: MonteCarlo | None = None
    trade_off: tuple[Solution, ...] = ()
    sweeps: tuple[SweepPoint, ...] = ()

    @property
    def solutions(self) -> dict[str, Solution]:
        return {COMPROMISE: self, **self.optima}

    def to_dict(self) -> dict[str, Any]:
        """Return what ``pvdesigner compromise --json`` prints."""
        return {**_plain(self), "version": __version__}


@dataclass(frozen=True)
class CompromiseSnapshot:
    progress: float
    stage: str
    result: CompromiseResult | None
    """The same object as in the snapshot before, unless something has been added to it."""


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


class FrozenDict(dict[str, Any]):
    """A dict that cannot be changed, yet prints, pickles and converts to JSON like any other."""

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise TypeError("A result cannot be changed. Copy it with dict() first.")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def by_objective(values: Any) -> ByObjective:
    """Name three numbers that are in the order of the objectives."""
    return FrozenDict(zip(OBJECTIVES, map(float, values), strict=True))


def percent(fraction: float) -> str:
    """Write a cv or probability with all the digits that it was given."""
    return f"{100 * fraction:.10g} %"
