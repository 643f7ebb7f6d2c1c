"""Can the design that was chosen in the layout study be connected? Its own power decides."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array, Design
from pvdesigner.base.errors import InputError
from pvdesigner.physics.power_flow.network import BusId, Network
from pvdesigner.project.hosting import CandidateSite
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.hosting.connection import CheckProgress, check_plant, skies_for
from pvdesigner.studies.hosting.model.grid import TOLERANCE, Grid
from pvdesigner.studies.hosting.model.survey import Task, survey
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.study import Study
from pvdesigner.studies.steps import meanwhile

_PRECISION = 1e-4
_MARGIN = 1e-4
"""The limit lies this far inside, so that another program's rounding keeps the network's too."""


def _need_real_hours(layout: LayoutProblem) -> None:
    if "capacity_kwp" not in layout.quantities:
        reason = "the sunlight model gives no power to feed in. Set it to “electrical”."
        raise InputError(reason, "model.kind")
    if layout.weather.tabulated:
        reason = (
            "one mean day a month lacks the bright hours that test a grid. Load hourly weather."
        )
        raise InputError(reason, "weather.source")


def run_design_connection(
    project: Project, network: Network, bus: BusId, design: Design
) -> Iterator[CheckProgress]:
    """Feed in what the design exports in each record of its weather, with no other new PV."""
    yield CheckProgress(0.0)
    layout = Study(project).member(design)
    _need_real_hours(layout)
    capacity_kwp = float(layout.score(design)["capacity_kwp"][0])
    if not capacity_kwp:
        raise InputError("This design has no modules. Choose another.")
    hourly = explain(layout, design).hourly()
    fed_kw = hourly.get("export_kw", hourly["power_kw"])
    yield from check_power(project, network, bus, capacity_kwp, fed_kw)


def check_power(
    project: Project, network: Network, bus: BusId, capacity_kwp: float, fed_kw: Array
) -> Iterator[CheckProgress]:
    """``fed_kw`` has a value for each record of the project's weather."""
    # The design's inverters and export limit stand in for the study's own cap.
    own = {"days": "year", "year_sky": "weather", "feed_in_cap_pct": "off"}
    settings = project.hosting.model_copy(update=own)
    plant = CandidateSite(bus=bus, cap_mwp=capacity_kwp / 1000, tilt_deg=0)
    skies = skies_for(project, settings, load_weather(project), network, plant)
    problem = skies.year.problem
    period = skies.year.period.with_output(int(problem.site_plane[0]), fed_kw / capacity_kwp)
    grid = Grid(problem, period)
    skies = replace(skies, study=grid, year=grid, weather=None if skies.is_year_clear else grid)

    answer = yield from check_plant(skies, plant)
    limit_kw = None
    if not answer.fits:
        share = yield from meanwhile(
            CheckProgress(0.9), _highest_cap(grid, problem.mix(problem.full))
        )
        limit_kw = float(np.floor(10 * share * capacity_kwp * (1 - _MARGIN)) / 10)
    yield CheckProgress(1.0, replace(answer, plane=None, export_limit_kw=limit_kw))


def _highest_cap(grid: Grid, mix: Array) -> Task[float]:
    """Return the highest MW per MWp to which the plant may be held so that every step holds."""
    steps = np.flatnonzero((yield from survey(grid, mix)).broken)
    plane = int(mix.sum(axis=0).argmax())
    low, high = 0.0, float(grid.pv_output[steps, plane].max())
    base = grid.base_demand_mva(steps)
    while high - low > _PRECISION * high and high > 1e-9:
        middle, demand = (low + high) / 2, base.copy()
        fed_mw = np.minimum(grid.pv_output[steps, plane], middle) * mix.sum()
        demand[:, grid.problem.pv_buses[0]] -= fed_mw * grid.mva_per_mw
        failing = np.zeros(len(steps), bool)
        for rows in grid.chunks(np.arange(len(steps))):
            failing[rows] = grid.judge(demand[rows])[1].max(axis=1) > TOLERANCE
            yield None
        if failing.any():  # The others hold at any lower cap too.
            high, steps, base = middle, steps[failing], base[failing]
        else:
            low = middle
    return low
