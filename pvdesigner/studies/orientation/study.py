"""Run the three methods on one weather set."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.physics.sun.geometry import TROPIC_DEG
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.model import Project
from pvdesigner.project.orientation import Orientation
from pvdesigner.simulation.climate import load_weather
from pvdesigner.simulation.surroundings.horizon import horizon_warnings
from pvdesigner.studies.orientation.closed_form import extract_control_variables
from pvdesigner.studies.orientation.planes import Facing
from pvdesigner.studies.orientation.result import Finding, OrientationResult, PlaneEvaluator
from pvdesigner.studies.orientation.samples import Samples, select_samples
from pvdesigner.studies.orientation.spc import expand, measure_moments
from pvdesigner.studies.orientation.sweep import TrueSurface, best_node
from pvdesigner.weather.records import Weather


@dataclass(frozen=True)
class OrientationSnapshot:
    progress: float
    stage: str
    """The step that comes next."""
    result: OrientationResult | None = None
    """Only the last snapshot has it."""


def orient_project(project: Project) -> Iterator[OrientationSnapshot]:
    """Run the study with the project's weather, module and horizon."""
    yield OrientationSnapshot(0.0, "Reading the weather")
    module = project.module if project.model.has_modules else None
    settings = project.orientation.for_module(module)
    yield from find_orientation(load_weather(project), settings, project.far_horizon)


def find_orientation(
    weather: Weather, settings: Orientation, horizon: Horizon | None = None
) -> Iterator[OrientationSnapshot]:
    """Find the plane with the highest mean daylight output by the sweep, CVE and SPC."""
    location, settings = weather.location, settings.for_module(None)
    yield OrientationSnapshot(0.0, "Choosing the daylight records")
    samples = select_samples(weather, settings, horizon)

    yield OrientationSnapshot(0.2, "Sweeping every tilt and azimuth")
    started = perf_counter()
    surface = TrueSurface.of(samples)
    map_w = surface.map_w()
    map_w.flags.writeable = False
    if map_w.max() <= 0:
        raise InputError(
            "the weather has none of the light that is counted in these months. "
            "Choose other months, the whole sky or other weather.",
            "orientation.months",
        )
    best = surface.refine(best_node(map_w))
    sweep_s = perf_counter() - started
    usual = Facing(abs(location.latitude_deg), location.equator_deg)
    evaluator = PlaneEvaluator(surface, best, usual, samples.daylight_h)

    yield OrientationSnapshot(0.6, "Extracting the control variables (CVE)")
    started = perf_counter()
    forms = {"cve": extract_control_variables(samples)}
    seconds = {"cve": perf_counter() - started}

    yield OrientationSnapshot(0.8, "Calculating the statistical properties (SPC)")
    started = perf_counter()
    if moments := measure_moments(samples, location.equator_deg, settings.spc_degree):
        forms["spc"] = expand(moments, samples, settings)
        seconds["spc"] = perf_counter() - started

    found: dict[str, Finding] = {
        name: evaluator.evaluate(form.best, form.power_w(form.best), seconds[name])
        for name, form in forms.items()
    }
    beam_only = None
    if settings.sky == "whole" and surface.beams_w.any():
        unlit = replace(samples, sky_w=0.0, ground_w=0.0, hidden_sky_w=np.empty((3, 0)))
        beams = TrueSurface.of(unlit)
        plane = beams.refine(best_node(beams.map_w()))
        beam_only = evaluator.evaluate(plane, beams.power_w(plane))
    result = OrientationResult(
        settings=settings,
        location=location,
        source=weather.source,
        samples=len(samples.share),
        sweep=evaluator.evaluate(best, surface.power_w(best), sweep_s),
        cve=found["cve"],
        spc=found.get("spc"),
        beam_only=beam_only,
        map_w=map_w,
        closed_forms=forms,
        evaluator=evaluator,
        notes=tuple(_notes(weather, settings, samples, has_spc="spc" in forms)),
        weather_warnings=(*weather.warnings, *horizon_warnings(horizon, weather)),
    )
    yield OrientationSnapshot(1.0, "Done", result)


def _notes(
    weather: Weather, settings: Orientation, samples: Samples, *, has_spc: bool
) -> Iterator[Notice]:
    assumed = {}
    if weather.temperature_c is None:
        assumed["air temperature"] = f"{settings.noct_air_c:g} °C"
    if weather.wind_m_s is None:
        assumed["wind"] = f"{settings.noct_wind_m_s:g} m/s"
    if assumed:
        yield Notice(
            "assumed-weather",
            f"This weather has no {' or '.join(assumed)}, so every hour is taken to have "
            f"{' and '.join(assumed.values())}, as in the module's NOCT test.",
        )
    if weather.tabulated:
        remedy = "For a real site, load hourly weather."
        yield Notice("rough-angles", "Monthly tables give only rough angles.", remedy)
    if samples.dropped:
        total = samples.dropped + len(samples.share)
        fact = f"Missing values left {samples.dropped:,} of {total:,} daylight records out."
        yield Notice("records-dropped", fact)
    if not has_spc:
        yield Notice(
            "spc-unavailable",
            "SPC is unavailable: one of the sun's azimuth, its elevation, the beam and the cell "
            "temperature is constant or follows from the others.",
        )
    elif abs(weather.location.latitude_deg) <= TROPIC_DEG:
        yield Notice(
            "spc-in-tropics",
            "SPC is unreliable in the tropics, where the sun passes both north and south of the "
            "zenith.",
            "Use the full sweep.",
        )
