"""Describe a finished layout: its production, its margins and the limits that bind."""

from collections.abc import Iterator

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.studies.hosting.model.grid import Grid
from pvdesigner.studies.hosting.model.period import StudyPeriod
from pvdesigner.studies.hosting.model.problem import SiteVariables
from pvdesigner.studies.hosting.model.skies import Skies
from pvdesigner.studies.hosting.model.survey import Survey, Task, limit_state, survey
from pvdesigner.studies.hosting.outcome.results import (
    BranchResult,
    BusResult,
    HostingCase,
    SiteResult,
    YearCheck,
)

_BINDS_AT = -0.002
"""A limit binds within 0.2 % of a load limit, or 0.0001 pu of a voltage limit."""
_LEAST_MWP = 1e-6
"""Less than a watt is the solvers' rounding, not PV."""


def assess(
    skies: Skies, layout: SiteVariables, *, bound_mwh: float | None, lp_mwh: float | None
) -> Task[HostingCase]:
    grid = skies.study
    problem, period = grid.problem, grid.period
    capacity_mwp = np.floor(layout.capacity_mwp * 1e9 + 1e-4) / 1e9
    capacity_mwp = np.minimum(capacity_mwp, problem.site_cap_mwp) * (capacity_mwp >= _LEAST_MWP)
    layout = SiteVariables(
        np.where(capacity_mwp > 0, layout.plane, problem.site_plane), capacity_mwp
    )
    mix = problem.mix(layout)
    found = yield from survey(grid, mix)
    checks: dict[Grid | None, YearCheck] = {}
    for year in dict.fromkeys(filter(None, (skies.year, skies.weather))):
        in_year = found if year is grid else (yield from survey(year, mix))
        checks[year] = year_check(skies, year, in_year, mix)
    energy_mwh, total_mwp = grid.energy_mwh(mix), float(mix.sum())
    by_hour_mwh, hours = _by_season_and_hour(period, mix)
    mean_mw = energy_mwh / hours.sum()
    if (skies.clear_sky_indices != 1).any():  # A clear day would mislead beside a real year.
        mean_mw = checks[skies.year].expected_energy_mwh / skies.year.period.weight_h.sum()
    buses, branches = tuple(_buses(grid, found, mix)), tuple(_branches(grid, found))
    binding = np.flatnonzero(found.limit_excess > _BINDS_AT)

    def peak_pct(kind: str) -> float | None:
        loads = (each.peak_load_pct for each in branches if each.kind == kind)
        return max((load for load in loads if load is not None), default=None)

    def gap_pct(other_mwh: float | None) -> float | None:
        if other_mwh is None:
            return None
        return round(100 * (1 - energy_mwh / float(other_mwh)), 4) + 0.0 if other_mwh else 0.0

    return HostingCase(
        energy_mwh=energy_mwh,
        expected_energy_mwh=skies.expected_mwh(grid, mix),
        capacity_mwp=total_mwp,
        capacity_factor=float(mean_mw / total_mwp) if total_mwp else 0.0,
        max_voltage_pu=max(bus.max_voltage_pu for bus in buses),
        min_voltage_pu=min(bus.min_voltage_pu for bus in buses),
        max_line_load_pct=peak_pct("line"),
        max_transformer_load_pct=peak_pct("transformer"),
        bound_gap_pct=gap_pct(bound_mwh),
        lp_gap_pct=gap_pct(lp_mwh),
        year=checks[skies.year],
        weather_year=checks.get(skies.weather),
        season_energy_mwh=tuple(by_hour_mwh.sum(axis=1).tolist()),
        mean_power_mw=tuple(map(tuple, (by_hour_mwh / np.maximum(hours, 1e-12)).tolist())),
        binding=tuple(limit_state(grid, found, limit) for limit in binding.tolist()),
        sites=tuple(_sites(grid, layout)),
        buses=buses,
        branches=branches,
        mix=mix,
    )


def _by_season_and_hour(period: StudyPeriod, mix: Array) -> tuple[Array, Array]:
    """Return the energy, and the hours over which it is made."""
    cell = 24 * period.season + period.hour
    energy_mwh = period.output @ mix.sum(axis=0) * period.weight_h
    return (
        np.bincount(cell, energy_mwh, 96).reshape(4, 24),
        np.bincount(cell, period.weight_h, 96).reshape(4, 24),
    )


def year_check(skies: Skies, year: Grid, found: Survey, mix: Array) -> YearCheck:
    worst = int(found.limit_excess.argmax())
    is_passed = found.broken[found.limit_step[worst]]
    return YearCheck(
        energy_mwh=year.energy_mwh(mix),
        expected_energy_mwh=skies.expected_mwh(year, mix),
        hours_over_limit=float(year.period.weight_h[found.broken].sum()),
        worst=limit_state(year, found, worst) if is_passed else None,
    )


def _sites(grid: Grid, layout: SiteVariables) -> Iterator[SiteResult]:
    problem = grid.problem
    for site, name in enumerate(problem.site_names):
        bus = problem.network.buses[problem.pv_buses[problem.site_row[site]]]
        plane, capacity_mwp = layout.plane[site], float(layout.capacity_mwp[site])
        energy_mwh = capacity_mwp * float(grid.period.yield_mwh_mwp[plane])
        cap_mwp = float(problem.site_cap_mwp[site])
        tilt_deg, azimuth_deg = problem.planes[plane]
        yield SiteResult(bus.id, name, cap_mwp, capacity_mwp, tilt_deg, azimuth_deg, energy_mwh)


def _buses(grid: Grid, found: Survey, mix: Array) -> Iterator[BusResult]:
    buses = grid.problem.network.buses
    capacity_mwp = np.bincount(grid.problem.pv_buses, mix.sum(axis=1), len(buses)).tolist()
    for place, bus in enumerate(buses):
        low, high = (limit_state(grid, found, part.start + place) for part in (grid.low, grid.high))
        yield BusResult(bus.id, capacity_mwp[place], low.value, high.value)


def _branches(grid: Grid, found: Survey) -> Iterator[BranchResult]:
    for section, place in enumerate(grid.circuit.branch.tolist()):
        state = limit_state(grid, found, grid.sections.start + section)
        is_rated = np.isfinite(grid.circuit.rating_pu[section, 0])
        from_bus, to_bus = grid.problem.network.branches[place].ends
        yield BranchResult(
            state.kind,
            state.id,
            from_bus,
            to_bus,
            peak_current_a=float(found.peak_current_a[section]),
            peak_load_pct=state.value if is_rated else None,
            margin_pct=state.limit - state.value if is_rated else None,
            time=state.time if is_rated else "",
        )
