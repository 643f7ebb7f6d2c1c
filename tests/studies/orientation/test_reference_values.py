"""Figures for NREL's TMY3 year of Greensboro, from a separate implementation of the methods.

They are printed to two decimals, so powers and closed-form angles are held to 0.01 and the
angles of the refined sweep, which that implementation found by a local search, to 0.05°.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pvdesigner.physics.sun.geometry import direction
from pvdesigner.project.orientation import Orientation
from pvdesigner.studies.orientation.closed_form import ClosedForm
from pvdesigner.studies.orientation.planes import Facing
from pvdesigner.studies.orientation.samples import select_samples
from pvdesigner.studies.orientation.spc import expand, measure_moments
from pvdesigner.studies.orientation.sweep import best_node
from tests.studies.orientation.helpers import built_in, figures, solve, under_another_sun


@pytest.fixture(scope="module")
def weather():
    return built_in("greensboro")


@pytest.fixture(scope="module")
def result(weather):
    return solve(weather)


@pytest.fixture(scope="module")
def exact(weather):
    """The same year under pvlib's SPA at every record, for figures of five or more digits."""
    return under_another_sun(weather)


def assert_best(result, azimuth_deg, tilt_deg, power_w):
    assert result.sweep.plane == approx((tilt_deg, azimuth_deg), abs=0.05)
    assert result.sweep.mean_power_w == approx(power_w, abs=0.01)


def bias_pct(result, found):
    return 100 * (found.estimate_w / result.sweep.mean_power_w - 1)


def test_sweep(result):
    assert result.samples == 4397
    assert_best(result, 179.09, 33.91, 66.90)
    assert best_node(result.map_w) == (34, 179)
    assert result.map_w.max() == approx(66.90, abs=0.01)
    assert result.sweep.energy_kwh == approx(294.16, abs=0.01)
    assert result.sweep.gain_pct == approx(0.08, abs=0.01)


def test_cve(result):
    cve = result.cve
    assert figures(cve) == approx((180.50, 33.57, 66.89), abs=0.01)
    assert (cve.estimate_w, bias_pct(result, cve), cve.loss_pct) == approx(
        (66.84, -0.09, 0.01), abs=0.01
    )


@pytest.mark.parametrize(
    ("degree", "expected"),
    [
        (1, (179.74, 57.32, 61.49, 96.48, 44.21, 8.08)),
        (2, (179.19, 14.20, 63.06, 57.65, -13.83, 5.73)),
        (3, (178.94, 14.09, 63.02, 57.03, -14.75, 5.80)),
        (4, (179.58, 30.87, 66.81, 64.25, -3.96, 0.14)),
        (5, (179.63, 31.00, 66.82, 64.37, -3.77, 0.12)),
        (6, (179.57, 28.77, 66.64, 62.95, -5.91, 0.39)),
    ],
)
def test_spc(weather, degree, expected):
    result = solve(weather, spc_degree=degree)
    spc = result.spc
    actual = (*figures(spc), spc.estimate_w, bias_pct(result, spc), spc.loss_pct)
    assert actual == approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("method", "degree", "expected"),
    [
        ("cve", 4, [-36.9592, -0.3204, 55.6900]),
        ("spc", 4, [-32.9674, 0.2428, 55.1440]),
        ("spc", 2, [-14.1399, 0.1996, 55.8861]),
    ],
)
def test_coefficients(exact, method, degree, expected):
    form = solve(exact, spc_degree=degree).closed_forms[method]
    assert (form.a_w, form.b_w, form.c_w) == approx(expected, abs=1e-4)


def test_spc_moments(exact):
    samples = select_samples(exact, Orientation(sky="beam").for_module(None))
    moments = measure_moments(samples, 180, 4)

    assert samples.facing_w.mean() == approx(94.398, abs=1e-3)
    assert moments.mean == approx([3.13706, 0.57046, 335.023, 25.2804], rel=1e-5)
    mixing = [1.16684, 0.00216, 0.34653, 2.54523, 107.71044, 284.57017]
    mixing += [1.86227, 8.73340, 2.85685, 9.27181]
    assert moments.mixing[np.tril_indices(4)] == approx(mixing, abs=1e-4)
    assert moments.of_whitened[3] == approx([0.0027, 0.3185, 0.1670, -0.4065], abs=1e-4)
    assert moments.of_whitened[4] == approx([1.6835, 2.2061, 1.9914, 2.7108], abs=1e-4)


@pytest.mark.parametrize(
    ("azimuth", "tilt", "expected"),
    [
        (77, 0, (55.69, 55.69, 55.14)),
        (180, 36.1, (66.85, 66.77, 63.98)),
        (180, 90, (38.24, 36.96, 32.97)),
        (90, 45, (45.15, 39.15, 39.16)),
        (90, 90, (24.76, -0.32, 0.24)),
    ],
)
def test_surfaces(result, azimuth, tilt, expected):
    surfaces = (result.evaluator.surface, *result.closed_forms.values())
    assert [s.power_w(Facing(tilt, azimuth)) for s in surfaces] == approx(expected, abs=0.01)
    if tilt == round(tilt):
        assert [s.map_w()[tilt, azimuth] for s in surfaces] == approx(expected, abs=0.01)


def test_one_record(weather):
    is_it = weather.local_time == np.datetime64("1989-06-21T12:30")
    one = select_samples(
        replace(weather, weight_h=is_it * 1.0), Orientation(sky="beam").for_module(None)
    )

    (cos_i,) = Facing(30, 180).normal @ direction(one.elevation_deg, one.azimuth_deg)
    actual = np.ravel([one.elevation_deg, one.azimuth_deg, one.cell_c, one.facing_w])
    assert actual == approx([77.21, 188.77, 44.69, 100.71], abs=0.01)
    assert one.facing_w[0] * cos_i == approx(96.07, abs=0.01)


def test_whole_sky(weather):
    best = solve(weather, sky="whole").sweep
    assert (best.tilt_deg, best.mean_power_w) == approx((28.79, 108.95), abs=0.01)


def test_mirrored_into_the_southern_hemisphere(weather, result):
    mirrored = replace(
        weather,
        location=replace(weather.location, latitude_deg=-36.1),
        sun_azimuth_deg=(180 - weather.sun_azimuth_deg) % 360,
    )
    south = solve(mirrored)

    for name, azimuth_deg in (("sweep", 0.91), ("cve", 359.50), ("spc", 0.42)):
        north = result.findings[name]
        assert south.findings[name].azimuth_deg == approx(azimuth_deg, abs=0.01)
        assert figures(south.findings[name])[1:] == approx(figures(north)[1:], abs=1e-6)
    assert south.sweep.gain_pct == approx(result.sweep.gain_pct, abs=1e-6)

    samples = select_samples(mirrored, Orientation(sky="beam").for_module(None))
    not_recentred = expand(
        measure_moments(samples, 180, 4), samples, Orientation(sky="beam").for_module(None)
    ).best
    assert not_recentred == approx((5.14, 281.72), abs=0.01)
    assert south.evaluator.evaluate(not_recentred).loss_pct == approx(16.01, abs=0.01)


@pytest.mark.parametrize(
    ("minutes", "expected"), [(30, (191.76, 34.43, 66.78)), (-30, (166.63, 34.54, 66.72))]
)
def test_sun_half_an_hour_off(weather, minutes, expected):
    times = weather.time_utc + np.timedelta64(minutes, "m")
    result = solve(under_another_sun(weather, times=times))
    assert result.samples == 4402
    assert_best(result, *expected)


def test_refracted_sun(weather):
    result = solve(replace(weather, sun_true_elevation_deg=weather.sun_elevation_deg))
    assert result.samples == 4439
    assert_best(result, 179.02, 33.90, 66.30)


def test_all_records_in_1990(weather):
    times = pd.date_range("1990-01-01 05:30", periods=8760, freq="h")
    result = solve(under_another_sun(weather, times=times))
    assert result.samples == 4400
    assert_best(result, 179.06, 33.88, 66.87)


def test_other_temperature_models(weather):
    assert_best(solve(weather, wind_cooling=0), 179.06, 33.99, 65.20)
    assert_best(solve(weather, power_loss_pct_per_c=0), 180.12, 32.95, 68.86)


@pytest.mark.parametrize(
    ("source", "best", "cve", "spc"),
    [
        ("sand-point", (181.92, 50.20, 38.02), (-1.11, 0.05), (181.25, 43.98, -9.16, 0.58)),
        ("miami", (172.93, 25.34, 67.48), (-0.06, 0.00), (175.29, 23.94, -2.50, 0.04)),
    ],
)
def test_other_sites(source, best, cve, spc):
    weather = built_in(source)
    if source == "miami":  # Its figures come from pvlib's reader, which dates every record 1962.
        times = pd.date_range("1962-01-01 05:30", periods=8760, freq="h")
        weather = under_another_sun(weather, times=times)
    result = solve(weather)
    assert_best(result, *best)
    assert (bias_pct(result, result.cve), result.cve.loss_pct) == approx(cve, abs=0.01)
    found = result.spc
    actual = (found.azimuth_deg, found.tilt_deg, bias_pct(result, found), found.loss_pct)
    assert actual == approx(spc, abs=0.01)


def test_spc_in_the_tropics(weather):
    tropical = under_another_sun(weather, latitude_deg=10)
    result = solve(tropical)

    assert (result.sweep.tilt_deg, result.spc.tilt_deg) == approx((7.9, 14.2), abs=0.05)
    assert "spc-in-tropics" in [notice.code for notice in result.notes]
    assert np.cos(np.radians(solve(tropical, spc_degree=2).spc.azimuth_deg)) > 0  # Faces north.


@pytest.mark.parametrize(
    ("coefficients", "table_ii"),
    [
        ((-47.1587, 6.3855, 69.6145), (34.38, 172.30, 84.326)),
        ((-54.6176, 12.6480, 76.1953), (36.33, 166.95, 94.598)),
    ],
)
def test_the_papers_equations_21_and_23_give_its_table(coefficients, table_ii):
    form = ClosedForm(*coefficients, 0)
    assert form.best == approx(table_ii[:2], abs=0.025)
    assert form.power_w(form.best) == approx(table_ii[2], abs=5e-4)


def test_the_papers_equation_23_contradicts_its_gain_and_monte_carlo_row():
    form = ClosedForm(-54.6176, 12.6480, 76.1953, 0)
    gain_pct = 100 * (form.power_w(form.best) / form.power_w(Facing(39.742, 180)) - 1)
    assert gain_pct == approx(1.17, abs=0.005)  # The paper says 1.13.
    assert form.power_w(Facing(34, 169)) == approx(94.50, abs=0.01)  # The paper says 89.396.
