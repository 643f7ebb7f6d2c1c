"""The result in words and tables, the same for the window and the command line."""

import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from pvdesigner.physics.power_flow.network import Network, listed
from pvdesigner.project.hosting import SEASONS, Hosting
from pvdesigner.studies.hosting.connection import ConnectionCheck
from pvdesigner.studies.hosting.model.problem import candidate_sites
from pvdesigner.studies.hosting.model.skies import CLEAR_YEAR, FOUR_DAYS, WEATHER_YEAR
from pvdesigner.studies.hosting.model.survey import LimitState
from pvdesigner.studies.hosting.outcome.results import (
    BranchResult,
    BusCapacity,
    BusResult,
    HostingCase,
    HostingResult,
    SiteResult,
    YearCheck,
)

_PLACES = {
    "highest voltage": ("the highest voltage at bus", "the highest voltage at buses"),
    "lowest voltage": ("the lowest voltage at bus", "the lowest voltage at buses"),
    "line": ("the current in line", "the current in lines"),
    "transformer": ("the load on transformer", "the load on transformers"),
    "station": ("the station at bus", "the stations at buses"),
}


class Units(NamedTuple):
    """Results are in MW, but are shown in kW on a low-voltage network."""

    per_mega: int
    prefix: str

    @classmethod
    def of(cls, is_low_voltage: bool) -> "Units":
        return cls(1000, "k") if is_low_voltage else cls(1, "M")

    def peak(self, mwp: float) -> str:
        value = mwp * self.per_mega
        decimals = 1 if self.prefix == "k" else 2 + 2 * (0 < value < 1)
        return f"{value:,.{decimals}f} {self.prefix}Wp"

    def at_most(self, mwp: float) -> str:
        """Round a capacity down, so that the figure itself fits."""
        step_mwp = 1e-4 if self.prefix == "k" or mwp < 1 else 0.01
        return self.peak(math.floor(mwp / step_mwp + 1e-9) * step_mwp)


def units(result: HostingResult) -> Units:
    return Units.of(result.problem.is_low_voltage)


def inventory(settings: Hosting, network: Network) -> str:
    """Say what is studied, and whether the project's own lists replace the usual ones."""
    sites = candidate_sites(settings, network)
    parts = [
        _counted(len(network.buses), "bus", "buses"),
        _counted(len(network.lines), "line", "lines"),
        _counted(len(network.transformers), "transformer", "transformers"),
        _counted(sum(site.count for site in sites), "candidate site", "candidate sites")
        + " from your list" * bool(settings.sites),
    ]
    if count := len(settings.load_profiles):
        parts.append(_counted(count, "load profile", "load profiles") + " of your own")
    return f"{network.name}: {', '.join(parts)}."


def _counted(count: int, singular: str, plural: str) -> str:
    return f"{count:,} {singular if count == 1 else plural}"


def year_name(result: HostingResult) -> str:
    return CLEAR_YEAR if result.is_year_clear else WEATHER_YEAR


def period_name(result: HostingResult) -> str:
    return FOUR_DAYS if result.problem.settings.days == "seasons" else year_name(result)


def headline(result: HostingResult) -> str:
    first, second = result.cases.values()
    if not first.energy_mwh:
        return "The network is at a limit already, so it has no room for conventional PV."
    is_free, peak = result.problem.is_free, units(result).peak
    is_year = result.problem.settings.days == "year"
    when = f"every hour of {year_name(result)}" if is_year else FOUR_DAYS
    facing = "facing the equator" if is_free.all() else "with the free sites facing the equator"
    text = f"{peak(first.capacity_mwp)} of new PV fits in {when}, "
    text += f"{facing}." if is_free.any() else "at the sites' fixed orientations."
    if first.sites_at_cap == len(first.sites):
        text += " Every site is full, so the network may take more."
    if is_free.any():
        text += (
            f" Choosing each site's orientation fits {peak(second.capacity_mwp)}: "
            f"{result.energy_gain_pct:+z.1f} % PV energy with "
            f"{result.capacity_gain_pct:+z.1f} % capacity."
        )
    return text


def _year_checks(result: HostingResult) -> dict[str, list[YearCheck]]:
    cases = result.cases.values()
    checks = {year_name(result): [case.year for case in cases]}
    if real := [case.weather_year for case in cases if case.weather_year]:
        checks[WEATHER_YEAR] = real
    return checks


def broken_years(result: HostingResult) -> list[str]:
    """Name the years in which either layout breaks a limit."""
    years = _year_checks(result).items()
    return [name for name, checks in years if any(check.hours_over_limit for check in checks)]


def year_remedy(result: HostingResult) -> dict[str, str]:
    """Return the keys of ``hosting`` to change so that a year that fails is solved for."""
    settings, broken = result.problem.settings, broken_years(result)
    wanted = {"days": "year"} if broken else {}
    if WEATHER_YEAR in broken:
        wanted["year_sky"] = "weather"
    return {key: value for key, value in wanted.items() if getattr(settings, key) != value}


def year_verdict(result: HostingResult) -> str:
    checks, broken = _year_checks(result), broken_years(result)
    if not broken:
        return f"No hour of {' or of '.join(checks)} breaks a limit."
    sentences = [
        f"In {name}, the conventional layout breaks a limit in "
        f"{_hours(checks[name][0].hours_over_limit)} and the optimized layout in "
        f"{_hours(checks[name][1].hours_over_limit)}."
        for name in reversed(broken)
    ]
    return " ".join(sentences) + _worst([check.worst for name in broken for check in checks[name]])


def _worst(states: list[LimitState | None]) -> str:
    if not any(states):  # Only steps without a solution fail.
        return ""
    state = max(filter(None, states), key=lambda each: abs(each.value / each.limit - 1))
    return f" At worst, {state.subject} reaches {state.value:.5g} {state.unit} ({state.time})."


def connection_verdict(answer: ConnectionCheck) -> str:
    unit, most = Units.of(answer.is_low_voltage), answer.tightest
    plant = f"{answer.plant.cap_mwp * unit.per_mega:,.6g} {unit.prefix}Wp at bus {answer.plant.bus}"
    if answer.plane:
        plant += f" (tilt {answer.plane.tilt_deg:g}°, azimuth {answer.plane.azimuth_deg:g}°)"
    else:
        plant = f"The chosen design of {plant}"
    room = f"Up to {unit.at_most(most.capacity_mwp)} fits there. What binds: {most.limit}."
    if answer.export_limit_kw is not None:
        room += f" The whole design fits with an export limit of {answer.export_limit_kw:,g} kW."
    if answer.fits:
        return f"Yes. {plant} keeps every limit. {room}"
    check = max(answer.checks, key=lambda each: each.hours_over_limit)
    return (
        f"No. {plant} breaks a limit in {_hours(check.hours_over_limit)} of {check.period}."
        f"{_worst([check.worst])} {room}"
    )


def connection_rows(answer: ConnectionCheck) -> list[list[str]]:
    """Return a heading, and then a row for each period that was checked."""
    unit = Units.of(answer.is_low_voltage)
    return [["Checked in", "Over a limit", "Largest plant", "What binds", "When"]] + [
        [
            check.period.capitalize(),
            _hours(check.hours_over_limit),
            unit.at_most(check.capacity_mwp),
            check.limit,
            check.time,
        ]
        for check in answer.checks
    ]


def per_bus_rows(result: HostingResult) -> list[list[str]]:
    """Return a heading, and then a row for each candidate bus."""
    unit = units(result)
    return [["Bus", "Capacity", "What binds", "When"]] + [
        [str(row.bus), unit.at_most(row.capacity_mwp), row.limit, row.time]
        for row in result.per_bus
    ]


def _hours(hours: float) -> str:
    return f"{hours:.2g} h" if hours < 10 else f"{hours:,.0f} h"


def what_binds(case: HostingCase) -> str:
    parts = [
        listed(*words, ids, most=4)
        for kind, words in _PLACES.items()
        if (ids := [state.id for state in case.binding if state.kind == kind])
    ]
    if case.sites_at_cap:
        parts.append(f"the caps of {case.sites_at_cap:,} of {len(case.sites):,} sites")
    return "; ".join(parts) or "no limit exactly"


def summary_rows(result: HostingResult) -> list[tuple[str, list[float | None], int]]:
    """Return each figure's label, its value in each case, and its decimals."""
    settings = result.problem.settings
    is_year = settings.days == "year"
    span = "year" if is_year else "4 days"
    scale, prefix = units(result)
    extra = 2 * (result.optimized.capacity_mwp * scale < 1) - (prefix == "k")
    power, energy = 2 + extra, max(2 * (not is_year) + extra, 0)
    has_clouds = set(result.clear_sky_indices) != {1} and (not is_year or result.is_year_clear)
    in_year = has_clouds and not is_year
    figures: list[tuple[str, Callable[[HostingCase], float | None], int]] = [
        (f"Capacity ({prefix}Wp)", lambda case: scale * case.capacity_mwp, power),
        (f"PV energy, {span} ({prefix}Wh)", lambda case: scale * case.energy_mwh, energy),
        (
            f"Expected with clouds ({prefix}Wh)",
            lambda case: scale * case.expected_energy_mwh if has_clouds else None,
            energy,
        ),
        (
            f"Expected in a year ({prefix}Wh)",
            lambda case: scale * case.year.expected_energy_mwh if in_year else None,
            0,
        ),
        ("Capacity factor (%)", lambda case: 100 * case.capacity_factor, 1),
        ("Highest voltage (pu)", lambda case: case.max_voltage_pu, 4),
        ("Lowest voltage (pu)", lambda case: case.min_voltage_pu, 4),
        ("Highest line load (%)", lambda case: case.max_line_load_pct, 1),
        ("Highest transformer load (%)", lambda case: case.max_transformer_load_pct, 1),
        (
            "Over a limit, clear year (h)",
            lambda case: case.year.hours_over_limit if result.is_year_clear else None,
            0,
        ),
        ("Over a limit, real weather (h)", lambda case: _weather_hours(result, case), 0),
        ("Gap to the solver's bound (%)", lambda case: case.bound_gap_pct, 2),
        ("Gap to the sequential LP (%)", lambda case: case.lp_gap_pct, 2),
    ]
    rows = [
        (label, [figure(case) for case in result.cases.values()], decimals)
        for label, figure, decimals in figures
    ]
    rows += [
        (
            f"PV energy, {season_name(result, season)} ({prefix}Wh)",
            [scale * case.season_energy_mwh[season] for case in result.cases.values()],
            energy,
        )
        for season in range(len(SEASONS))
    ]
    return [row for row in rows if row[1] != [None, None]]


def _weather_hours(result: HostingResult, case: HostingCase) -> float | None:
    check = case.weather_year if result.is_year_clear else case.year
    return check.hours_over_limit if check else None


def season_name(result: HostingResult, season: int) -> str:
    """Name what a season's energy is for: the whole season, or its one day."""
    is_year = result.problem.settings.days == "year"
    return SEASONS[season] if is_year else f"one {SEASONS[season]} day"


def result_table(result: HostingResult, name: str) -> dict[str, Any]:
    """Return the columns of "sites", "buses", "branches", "limits", "hours" or "per-bus"."""
    if name == "per-bus":
        keys = [field.name for field in fields(BusCapacity)]
        return {key: [getattr(row, key) for row in result.per_bus] for key in keys}
    if name == "hours":
        return _hours_table(result)
    attribute, record = {
        "sites": ("sites", SiteResult),
        "buses": ("buses", BusResult),
        "branches": ("branches", BranchResult),
        "limits": ("binding", LimitState),
    }[name]
    rows = [(key, row) for key, case in result.cases.items() for row in getattr(case, attribute)]
    return {"case": [key for key, _ in rows]} | {
        field.name: [getattr(row, field.name) for _, row in rows] for field in fields(record)
    }


def _hours_table(result: HostingResult) -> dict[str, Any]:
    period, offset_min = result.period, round(result.location.utc_offset_h * 60)
    offset = f"{'-' if offset_min < 0 else '+'}{abs(offset_min) // 60:02}:{abs(offset_min) % 60:02}"
    return {
        "time": [stamp + offset for stamp in np.datetime_as_string(period.time, "s").tolist()],
        "season": [SEASONS[season] for season in period.season],
        "weight_h": period.weight_h,
    } | {f"{key}_mw": period.output @ case.mix.sum(axis=0) for key, case in result.cases.items()}
