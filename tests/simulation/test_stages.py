"""Each step of the electrical chain against its check value and its counterpart in pvlib."""

from dataclasses import fields, replace

import numpy as np
import pvlib
import pytest
from pvlib.bifacial import ants2d

from tests.simulation.plants import BARE, field, greensboro, moment, plant


def sun(weather):
    return {
        "solar_zenith": 90 - weather.sun_elevation_deg,
        "solar_azimuth": weather.sun_azimuth_deg,
    }


def perez(weather, tilt_deg, azimuth_deg):
    return pvlib.irradiance.perez(
        tilt_deg,
        azimuth_deg,
        weather.dhi,
        weather.dni,
        pvlib.irradiance.get_extra_radiation(weather.day_of_year),
        airmass=pvlib.atmosphere.get_relative_airmass(90 - weather.sun_elevation_deg),
        return_components=True,
        **sun(weather),
    )


def shade(weather, design):
    return plant(weather, **BARE).trace(design).shaded_share


def test_spacing_of_the_base_geometry():
    base = field(rows=10)

    assert base.grid.gap_m == pytest.approx(2.2679, abs=5e-5)
    assert base.grid.depth_m == pytest.approx(37.732, abs=5e-4)
    assert shade(moment(23.7945), field()) == 0 < shade(moment(23.7935), field())


@pytest.mark.parametrize(
    ("elevation_deg", "azimuth_deg", "layout", "expected"),
    [
        (24, 180, {}, 0),
        (20, 180, {}, 0.10705),
        (15, 180, {}, 0.26795),
        (15, 225, {}, 0.0849),
        (15, 225, {"row_length_m": 10}, 0.0644),
        (15, 135, {"row_length_m": 10}, 0.0644),
        (15, 180, {"slope_deg": 5}, 0.02893),
        (15, 180, {"slope_deg": -5}, 0.50697),
        (15, 180, {"rows": 1}, 0),
        (15, 180, {"rows": 4}, 0.26795 * 3 / 4),
    ],
)
def test_beam_shade_meets_the_check_values(elevation_deg, azimuth_deg, layout, expected):
    actual = shade(moment(elevation_deg, azimuth_deg), field(**layout))

    assert actual == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("slope_deg", [0, 8, -8])
def test_a_years_beam_shade_agrees_with_pvlib(slope_deg):
    weather = greensboro()
    expected = pvlib.shading.shaded_fraction1d(
        **sun(weather),
        axis_azimuth=110,
        shaded_row_rotation=30,
        collector_width=2,
        pitch=4,
        cross_axis_slope=slope_deg,
    )
    cos_i = pvlib.irradiance.aoi_projection(30, 200, **sun(weather))
    in_front = (cos_i > 0.01) & (weather.sun_elevation_deg > 0)

    actual = shade(weather, field(azimuth_deg=200, slope_deg=slope_deg))

    np.testing.assert_allclose(actual[in_front], expected[in_front], atol=1e-4)


@pytest.mark.parametrize(("rows", "expected"), [(1e7, 0.88034), (1, 0.93301)])
def test_sky_view_meets_the_check_values(rows, expected):
    overcast = plant(moment(40, dni=0, dhi=1), albedo=0, **BARE)

    assert overcast.trace(field(rows=rows)).details["front_w_m2"] == pytest.approx(
        expected, abs=5e-6
    )


@pytest.mark.parametrize(("tilt_deg", "azimuth_deg"), [(0, 180), (30, 180), (75, 250)])
def test_a_lone_row_gets_pvlibs_perez_irradiance_and_glass_loss(tilt_deg, azimuth_deg):
    weather = greensboro()
    sky = perez(weather, tilt_deg, azimuth_deg)
    angle = pvlib.irradiance.aoi(tilt_deg, azimuth_deg, **sun(weather))
    beam = weather.dni * np.maximum(np.cos(np.radians(angle)), 0) + sky["poa_circumsolar"]
    ground = pvlib.irradiance.get_ground_diffuse(tilt_deg, weather.ghi, 0.2)
    diffuse = {"sky": sky["poa_isotropic"], "horizon": sky["poa_horizon"], "ground": ground}
    through = pvlib.iam.marion_diffuse("physical", tilt_deg, n_ar=1.29)
    passed = beam * pvlib.iam.physical(angle, n_ar=1.29)
    passed += sum(through[region] * light for region, light in diffuse.items())
    day = (weather.sun_elevation_deg > 0) & (weather.dhi > 0)

    actual = plant().trace(field(rows=1, tilt_deg=tilt_deg, azimuth_deg=azimuth_deg)).details

    incident = beam + sum(diffuse.values())
    np.testing.assert_allclose(actual["front_w_m2"][day], incident[day], atol=0.01)
    np.testing.assert_allclose(actual["effective_w_m2"][day], passed[day], atol=1)


def test_an_interior_row_loses_circumsolar_light_like_beam_and_sees_no_horizon():
    weather = moment(15)
    sky = perez(weather, 30, 180)
    beam = 800 * np.cos(np.radians(45)) + sky["poa_circumsolar"]
    expected = beam * (1 - 0.26795) + sky["poa_isotropic"] * 0.88034 / 0.93301
    assert sky["poa_horizon"] > 1

    actual = plant(weather, albedo=0, **BARE | {"sky": "perez"}).trace(field())

    assert actual.details["front_w_m2"] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("shading", "cells", "orientation", "expected", "within"),
    [
        ("linear", "full", "portrait", (884, 820, 660, 420), (0.01, 0.01)),
        ("linear", "half-cut", "landscape", (884, 820, 660, 420), (0.01, 0.01)),
        ("electrical", "full", "portrait", (783, 118, 113, 104), (90, 20)),
        ("electrical", "half-cut", "portrait", (723, 502, 502, 97), (90, 20)),
        ("electrical", "full", "landscape", (855, 592, 592, 283), (90, 20)),
        ("electrical", "half-cut", "landscape", (855, 592, 592, 283), (90, 20)),
    ],
)
@pytest.mark.parametrize(("tiers", "dark_tiers"), [(1, 0), (3, 1)])
def test_electrical_shading_agrees_with_single_diode_cells(
    shading, cells, orientation, expected, within, tiers, dark_tiers
):
    # The sun at 10° meets rows at 80° squarely, so a row gets 800 W/m² of beam and 100 of diffuse.
    weather = moment(10, dhi=100 / np.cos(np.radians(40)) ** 2)
    module = {"module.cells": cells, "module.orientation": orientation}
    model = plant(weather, module, shading=shading, sky_shading=False, albedo=0, **BARE)
    slant_m = tiers * (2.28 if orientation == "portrait" else 1.13)
    for share, module_w_m2 in zip((0.02, 0.1, 0.3, 0.6), expected, strict=True):
        lit = 1 - (dark_tiers + share) / tiers
        design = field(slant_m=slant_m, tilt_deg=80, gcr=np.sin(np.radians(10)) / lit)
        row_w_m2 = (dark_tiers * 100 + module_w_m2 + (tiers - dark_tiers - 1) * 900) / tiers

        actual = 1000 * model.score(design)["specific_yield_kwh_kwp"]

        assert actual == pytest.approx(row_w_m2, abs=within[share >= 0.1] / tiers)


def both_sides(weather, design, **changes):
    model = plant(weather, {"module.bifaciality": 0.8}, **BARE | changes)
    details = model.trace(design).details
    return [details[side] @ weather.weight_h / 1000 for side in ("front_w_m2", "rear_w_m2")]


@pytest.mark.parametrize(("clearance_m", "expected"), [(0.3, 117.1), (1, 150.1), (2, 158.4)])
def test_rear_side_meets_the_check_values(clearance_m, expected):
    _, rear = both_sides(greensboro(), field(clearance_m=clearance_m))

    # The check values come from ten strips of ground, which blur the shadows of a low row.
    assert rear == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("tilt_deg", "gcr", "clearance_m", "slope_deg", "sky"),
    [
        (30, 0.5, 0.3, 0, "isotropic"),
        (30, 0.5, 2.0, 0, "perez"),
        (10, 0.8, 0.15, 0, "perez"),
        (60, 0.25, 1.0, 0, "perez"),
        (30, 0.4, 0.8, 10, "isotropic"),
        (25, 0.4, 0.8, -10, "isotropic"),
    ],
)
def test_both_sides_agree_with_ants2d(tilt_deg, gcr, clearance_m, slope_deg, sky):
    year = greensboro()
    some = np.flatnonzero((year.sun_elevation_deg > 0) & (year.dhi > 0))[::7]
    held = {it.name: getattr(year, it.name) for it in fields(year)}
    weather = replace(year, **{k: it[some] for k, it in held.items() if type(it) is np.ndarray})
    up = np.sin(np.radians(weather.sun_elevation_deg))
    tilt, slope = np.radians([tilt_deg, slope_deg])
    expected = ants2d.get_irradiance(
        tracker_rotation=tilt_deg,
        axis_azimuth=100,
        **sun(weather),
        gcr=gcr,
        height=clearance_m + np.sin(tilt) - np.cos(tilt) * np.tan(slope),
        pitch=2 / gcr,
        ghi=weather.dni * up + weather.dhi,
        dhi=weather.dhi,
        dni=weather.dni,
        albedo=0.2,
        model=sky,
        dni_extra=pvlib.irradiance.get_extra_radiation(weather.day_of_year),
        ground_segments=50,
        cross_axis_slope=slope_deg,
        max_rows=30,
    )
    design = field(
        tilt_deg=tilt_deg, gcr=gcr, clearance_m=clearance_m, slope_deg=slope_deg, azimuth_deg=190
    )

    front, rear = both_sides(weather, design, sky=sky)

    for actual, side, sign in ((front, "front", 1), (rear, "back", -1)):
        # Looking downhill, ants2d takes all above the ground for sky, even below the horizon.
        open_sky = weather.dhi * (1 + sign * np.cos(tilt)) / 2
        below_horizon = np.maximum(expected[f"poa_{side}_sky_diffuse"] - open_sky, 0)
        total = np.sum(expected[f"poa_{side}"] - below_horizon) / 1000
        assert actual == pytest.approx(total, rel=0.005)


def test_heat_dc_losses_and_inverter_agree_with_pvlib():
    weather = greensboro()
    losses = {"lumped_loss_pct": 2, "soiling_loss_pct": 3, "wiring_loss_pct": 5}
    model = plant(dc_ac_ratio=1.5, inverter_efficiency_pct=97.5, heat_loss_w_m2_k=22, **losses)
    design = field(slant_m=2.28, rows=10, row_length_m=113)
    capacity_kwp = 1000 * 0.58

    trace = model.trace(design)

    front, effective = trace.details["front_w_m2"], trace.details["effective_w_m2"]
    cell_c = pvlib.temperature.faiman(front, weather.temperature_c, weather.wind_m_s, u0=22)
    dc_kw = pvlib.pvsystem.pvwatts_dc(effective, cell_c, capacity_kwp, -0.0037) * 0.98 * 0.95
    ac_kw = pvlib.inverter.pvwatts(dc_kw, capacity_kwp / 1.5 / 0.975, 0.975)
    np.testing.assert_allclose(trace.details["cell_temperature_c"], cell_c, atol=1e-6)
    np.testing.assert_allclose(trace.details["dc_power_kw"], dc_kw, atol=1e-6)
    np.testing.assert_allclose(trace.power_kw, ac_kw, atol=1e-6)
    assert trace.power_kw.max() == pytest.approx(capacity_kwp / 1.5)
