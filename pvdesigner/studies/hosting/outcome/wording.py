"""The result in words and tables, the same for the window and the command line."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from pvdesigner.physics.power_flow.network import Network, listed
from pvdesigner.project.hosting import SEASONS, Hosting
from pvdesigner.studies.hosting.model.problem import candidate_sites
from pvdesigner.studies.hosting.model.survey import LimitState
from pvdesigner.studies.hosting.outcome.results import (
    BranchResult,
    BusResult,
    Case,
    HostingResult,
    SiteResult,
)

_PLACES = {
    "highest voltage": ("the highest voltage at bus", "the highest voltage at buses"),
    "lowest voltage": ("the lowest voltage at bus", "the lowest voltage at buses"),
    "line": ("the current in line", "the current in lines"),
    "transformer": ("the load on transformer", "the load on transformers"),
    "station": ("the station at bus", "the stations at buses"),
}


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
    is_clear = result.problem.settings.year_sky == "clear"
    return "a clear year" if is_clear else "a year of the project's weather"


def period_name(result: HostingResult) -> str:
    return "four clear days" if result.problem.settings.days == "seasons" else year_name(result)


def headline(result: HostingResult) -> str:
    if not result.conventional.energy_mwh:
        return "The network is at a limit already, so it has no room for conventional PV."
    return (
        f"Choosing each site's orientation gives {result.energy_gain_pct:+.1f} % PV energy in "
        f"{period_name(result)}, with {result.capacity_gain_pct:+.1f} % capacity."
    )


def breaks_limits(result: HostingResult) -> bool:
    return any(case.year.hours_over_limit for case in result.cases.values())


def year_verdict(result: HostingResult) -> str:
    first, second = (case.year.hours_over_limit for case in result.cases.values())
    if not breaks_limits(result):
        return f"No hour of {year_name(result)} breaks a limit."
    return (
        f"In {year_name(result)}, the conventional layout breaks a limit in {_hours(first)} and "
        f"the optimized layout in {_hours(second)}.{_worst(result)}"
    )


def _worst(result: HostingResult) -> str:
    states = [case.year.worst for case in result.cases.values() if case.year.worst]
    if not states:  # Only steps without a solution fail.
        return ""
    state = max(states, key=lambda each: abs(each.value / each.limit - 1))
    place = f"the station at {state.place}" if state.kind == "station" else state.place
    return f" At worst, {place} reaches {state.value:.5g} {state.unit} ({state.time})."


def _hours(hours: float) -> str:
    return f"{hours:.2g} h" if hours < 10 else f"{hours:,.0f} h"


def what_binds(case: Case) -> str:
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
    is_small = result.optimized.capacity_mwp < 1
    power, energy = 2 + 2 * is_small, 2 * (not is_year) + 2 * is_small
    has_clouds = set(result.clear_sky_indices) != {1} and (
        not is_year or settings.year_sky == "clear"
    )
    figures: list[tuple[str, Callable[[Case], float | None], int]] = [
        ("Capacity (MWp)", lambda case: case.capacity_mwp, power),
        (f"PV energy, {span} (MWh)", lambda case: case.energy_mwh, energy),
        (
            "Expected with clouds (MWh)",
            lambda case: case.expected_energy_mwh if has_clouds else None,
            energy,
        ),
        ("Capacity factor (%)", lambda case: 100 * case.capacity_factor, 1),
        ("Highest voltage (pu)", lambda case: case.max_voltage_pu, 4),
        ("Lowest voltage (pu)", lambda case: case.min_voltage_pu, 4),
        ("Highest line load (%)", lambda case: case.max_line_load_pct, 1),
        ("Highest transformer load (%)", lambda case: case.max_transformer_load_pct, 1),
        ("Over a limit in a year (h)", lambda case: case.year.hours_over_limit, 0),
        ("Gap to the solver's bound (%)", lambda case: case.bound_gap_pct, 2),
        ("Gap to the sequential LP (%)", lambda case: case.lp_gap_pct, 2),
    ]
    rows = [
        (label, [figure(case) for case in result.cases.values()], decimals)
        for label, figure, decimals in figures
    ]
    rows += [
        (
            f"PV energy, {name} (MWh)",
            [case.season_energy_mwh[season] for case in result.cases.values()],
            energy,
        )
        for season, name in enumerate(SEASONS)
    ]
    return [row for row in rows if row[1] != [None, None]]


def result_table(result: HostingResult, name: str) -> dict[str, Any]:
    """Return the columns of "sites", "buses", "branches", "limits" or "hours"."""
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
    } | {
        f"{key}_mw": period.irradiance @ case.mix.sum(axis=0) for key, case in result.cases.items()
    }
