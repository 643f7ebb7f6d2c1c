import json
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.physics.sun.geometry import direction
from pvdesigner.project.model import Project
from pvdesigner.studies.orientation import sweep
from pvdesigner.studies.orientation.closed_form import ClosedForm
from pvdesigner.studies.orientation.planes import Facing, facing
from tests.studies.orientation.helpers import (
    PvlibModule,
    built_in,
    figures,
    solve,
    under_another_sun,
)


@pytest.fixture(scope="module")
def weather():
    return built_in("greensboro")


def records(weather, index, **changes):
    arrays = {f.name: getattr(weather, f.name) for f in fields(weather)}
    chosen = {name: v[index] for name, v in arrays.items() if isinstance(v, np.ndarray)}
    return replace(weather, **(chosen | changes))


@pytest.mark.parametrize("albedo", [None, 0.2])
@pytest.mark.parametrize("name", ["sydney_iwec.epw", "singapore_iwec.epw"])
def test_agrees_with_a_pvlib_sweep(weather_dir, name, albedo):
    table, site = pvlib.iotools.read_epw(weather_dir / name)
    sun = pvlib.solarposition.get_solarposition(
        table.index + pd.Timedelta("30min"), site["latitude"], site["longitude"], site["altitude"]
    )
    columns = (table[column] for column in ("ghi", "dni", "dhi", "temp_air", "wind_speed"))
    peer = PvlibModule(sun["zenith"], sun["azimuth"], *columns)
    project = pvdesigner.load_project("toronto", weather=weather_dir / name)

    result = pvdesigner.orient(project, sky="beam" if albedo is None else "whole")

    # pvlib sweeps the whole dome coarsely, then every degree around its own best node.
    tilts, azimuths = np.arange(0, 91, 5), np.arange(0, 360, 15)
    coarse = peer.sweep(tilts, azimuths, albedo)
    np.testing.assert_allclose(result.map_w[np.ix_(tilts, azimuths)], coarse, atol=1e-3)
    row, column = np.unravel_index(coarse[1:].argmax(), coarse[1:].shape)
    tilts, azimuths = tilts[row + 1] + np.arange(-5, 6), azimuths[column] + np.arange(-15, 16)
    fine = peer.sweep(tilts, azimuths, albedo)
    row, column = np.unravel_index(fine.argmax(), fine.shape)
    assert sweep.best_node(result.map_w) == (tilts[row], azimuths[column] % 360)
    assert result.sweep.mean_power_w >= fine.max() - 1e-3
    assert result.sweep.tilt_deg == approx(tilts[row], abs=0.6)
    for found in result.findings.values():
        assert found.mean_power_w == approx(peer.mean_w(*found.plane, albedo), abs=1e-3)
    assert any(note.code == "spc-in-tropics" for note in result.notes) == ("singapore" in name)


@given(
    st.lists(
        st.tuples(st.floats(1e-6, 90), st.floats(0, 360), st.floats(0.001, 100)),
        min_size=1,
        max_size=8,
    )
)
def test_the_map_is_the_clipped_sum_and_refining_only_gains(beams):
    elevation, azimuth, power = np.transpose(beams)
    surface = sweep.TrueSurface(direction(elevation, azimuth) * power, ClosedForm(0, 0, 0, 0))
    tilts, azimuths = np.ogrid[:91, :360]
    expected = sum(
        pvlib.irradiance.beam_component(tilts, azimuths, 90 - e, a, p) for e, a, p in beams
    )

    map_w = surface.map_w()

    np.testing.assert_allclose(map_w, expected, atol=1e-6 * power.sum())
    refined = surface.refine(sweep.best_node(map_w))
    assert surface.power_w(refined) >= expected.max() - 1e-9


def test_a_flat_plane_has_no_azimuth_and_none_is_steeper_than_upright():
    assert facing(np.array([0.0, 0.0, 2.0])) == (0, None)
    assert facing(np.array([1.0, 0.0, -1.0])) == (90, 90)
    assert facing(np.array([-1e-20, 1.0, 1.0])) == (45, 0)


def test_diffuse_light_alone_wants_a_flat_module(weather):
    overcast = replace(weather, dni=weather.dni * 0, ghi=weather.dhi)

    result = solve(overcast, sky="whole")

    assert result.sweep.plane == result.cve.plane == (0, None)
    assert result.spc is None
    assert result.notes[0].code == "spc-unavailable"
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["spc"] is None
    with pytest.raises(InputError, match="none of the light"):
        solve(overcast)


@pytest.mark.parametrize(
    ("months", "listed", "words"),
    [((11, 2), [11, 12, 1, 2], "November to February"), ((6, 6), [6], "June")],
)
def test_a_range_of_months(weather, months, listed, words):
    local = pd.DatetimeIndex(weather.time_utc) - pd.Timedelta("5h")
    peer = PvlibModule.of(weather, local.month.isin(listed))

    result = solve(weather, months=months, sky="whole", albedo=0.6)

    assert result.period == words
    assert result.samples == len(peer.response)
    expected_w = peer.mean_w(*result.sweep.plane, albedo=0.6)
    assert result.sweep.mean_power_w == approx(expected_w)
    assert result.sweep.energy_kwh == approx(expected_w * result.samples / 1000)


def test_polar_night_is_refused(weather):
    with pytest.raises(InputError, match="no complete record with the sun up"):
        solve(under_another_sun(weather, latitude_deg=80), months=(12, 1))


def test_a_weight_counts_as_that_many_records(weather):
    # A year and a half: the first half is there twice, so its records count half each.
    index = np.r_[0:8760, 0:4380]
    longer = records(weather, index, weight_h=np.where(index < 4380, 0.5, 1.0))

    once, again = solve(weather, sky="whole"), solve(longer, sky="whole")

    for name, found in once.findings.items():
        assert figures(again.findings[name]) == approx(figures(found))
        assert again.findings[name].energy_kwh == approx(found.energy_kwh)


def test_a_long_series_is_condensed_without_visible_error(weather):
    minutes = np.tile(np.arange(-28, 30, 4), 8760).astype("timedelta64[m]")
    index = np.repeat(np.arange(8760), 15)
    times = weather.time_utc[index] + minutes
    long = under_another_sun(records(weather, index), times=times)
    peer = PvlibModule.of(long)

    result = solve(long)

    assert result.evaluator.surface.beams_w.shape[1] < sweep.MAX_SEPARATE_RECORDS < result.samples
    for plane in (Facing(90, 90), Facing(90, 0), Facing(45, 250), Facing(34, 180)):
        assert result.map_w[plane] == approx(peer.mean_w(*plane), abs=1e-3)


def test_records_with_missing_values_are_dropped_and_counted(weather):
    noons = np.arange(12, 8760, 24)[:100]
    wind = weather.wind_m_s.copy()
    wind[noons[:40]] = -9900
    filled = np.isin(np.arange(8760), noons[40:])
    peer = PvlibModule.of(weather, (wind >= 0) & ~filled)

    result = solve(replace(weather, wind_m_s=wind, filled=filled))

    assert result.samples == 4297
    assert "100 of 4,397" in result.notes[0]
    assert result.sweep.mean_power_w == approx(peer.mean_w(*result.sweep.plane))


@pytest.mark.parametrize("source", ["toronto-tables", "clear-sky"])
def test_weather_without_temperature_or_wind_states_what_is_assumed(source):
    bare = built_in(source)
    ones = np.ones(len(bare.ghi))

    result = solve(bare)

    assert "20 °C and 1 m/s" in result.notes[0]
    stated = solve(replace(bare, temperature_c=20 * ones, wind_m_s=ones))
    assert stated.notes == result.notes[1:]
    assert result.findings == stated.findings
    assert list(result.findings) == ["sweep", "cve", "spc", "latitude_tilt"]


def test_the_roof_is_scored_like_any_plane(weather):
    roof = solve(weather, roof_tilt_deg=45, roof_azimuth_deg=90).roof
    # 45.15 W there, 66.90 W at best and 66.85 W at latitude tilt.
    assert (roof.loss_pct, roof.gain_pct) == approx((32.51, -32.46), abs=0.02)
    assert solve(weather, roof_tilt_deg=36.1).roof.gain_pct == 0


@pytest.mark.parametrize(
    ("changes", "key"),
    [({"wind_cooling": 32}, "orientation.wind_cooling"), ({"noct_c": 15}, "orientation.noct_c")],
)
def test_impossible_constants_are_refused(changes, key):
    with pytest.raises(InputError) as caught:
        Project.from_dict({"orientation": changes})
    assert caught.value.key == key


def test_a_cell_too_hot_to_give_power_is_refused(weather):
    with pytest.raises(InputError, match="gives no power"):
        solve(weather, wind_cooling=31.9)
