from collections import deque
from dataclasses import replace

import numpy as np
import pvlib
import pytest

import pvdesigner
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.model import Project
from pvdesigner.project.orientation import Orientation
from pvdesigner.simulation.climate import load_weather
from pvdesigner.simulation.surroundings.horizon import horizon_warnings
from pvdesigner.studies.orientation.planes import Facing
from pvdesigner.studies.orientation.study import find_orientation
from tests.land.polygon.sites import HILLS

IDEAL = Orientation(sky="whole", albedo=0, power_loss_pct_per_c=0)


def surface(weather, points):
    horizon = Horizon(points=points) if points else None
    result = deque(find_orientation(weather, IDEAL, horizon), maxlen=1)[0].result
    return result.evaluator.surface, result


@pytest.fixture(scope="module")
def weather():
    return load_weather(Project())


def test_a_level_plane_under_an_even_horizon_sees_the_squared_cosine_of_the_sky(weather):
    overcast = replace(weather, dni=0 * weather.dni)
    under, free = (surface(overcast, it)[0].power_w(Facing(0, None)) for it in ([(0, 20)], ()))
    assert under / free == pytest.approx(np.cos(np.radians(20)) ** 2, abs=1e-4)


def test_hills_take_the_beam_of_the_hours_in_which_they_hide_the_sun(weather):
    clear, up = replace(weather, dhi=0 * weather.dhi), weather.sun_true_elevation_deg
    azimuth = weather.sun_azimuth_deg
    beam = pvlib.irradiance.beam_component(
        30, 170, 90 - up, azimuth, weather.dni * weather.weight_h
    ) * (up > 0)
    seen = weather.sun_elevation_deg > np.interp(azimuth, *np.transpose(HILLS), period=360)
    behind, free = (surface(clear, it)[0].power_w(Facing(30, 170)) for it in (HILLS, ()))
    assert behind / free == pytest.approx(beam[seen].sum() / beam.sum(), abs=1e-4)


def test_the_map_and_its_peak_agree_with_single_planes_behind_hills(weather):
    true, result = surface(weather, HILLS)
    for tilt, azimuth in [(0, 0), (35, 180), (90, 90), (60, 300)]:
        assert result.map_w[tilt, azimuth] == pytest.approx(true.power_w(Facing(tilt, azimuth)))
    assert true.power_w(result.evaluator.best) >= result.map_w.max()


def test_a_mountain_in_the_east_turns_the_best_plane_west_unless_it_is_switched_off():
    east = Project().with_values({"horizon.points": [(30, 0), (60, 40), (140, 40), (170, 0)]})
    off = east.with_values({"model.horizon_shading": False})
    turned, free, bare = (pvdesigner.orient(it).evaluator.best for it in (east, off, Project()))
    assert free == bare
    assert turned.azimuth_deg > free.azimuth_deg + 10


def test_a_horizon_on_pvgis_weather_or_with_a_wide_gap_is_warned_of(weather):
    pvgis = replace(weather, includes_horizon=True)
    twice, gap = horizon_warnings(Horizon(points=[(60, 5), (300, 5)]), pvgis)
    assert "twice" in twice
    assert "240°" in gap
    assert not list(horizon_warnings(Horizon(points=HILLS), weather))
