"""What holds for the rear side, for the shading loss and for every rack alike."""

from dataclasses import fields, replace
from functools import cache

import numpy as np
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pvlib.bifacial import ants2d

from tests.simulation.plants import BARE, greensboro
from tests.simulation.racks import BIFACIAL, ELECTRICAL, RACKS, TRUE_TRACKING, Rows, weather_of

FENCE = {"tilt_deg": 90, "azimuth_deg": 90, "gap_m": 6, "clearance_m": 0.8}
VARIANTS = [
    *((rack, {}) for rack in RACKS),
    ("fixed", BIFACIAL),
    ("tracker", BIFACIAL),
    ("tracker", BIFACIAL | TRUE_TRACKING),
]
designs = st.fixed_dictionaries(
    {
        "rows": st.sampled_from([1, 2, 7, 300]),
        "height_m": st.sampled_from([2.28, 4.56]),
        "tilt_deg": st.floats(0, 60),
        "max_rotation_deg": st.floats(0, 80),
        "gap_m": st.floats(0, 12),
        "azimuth_deg": st.floats(0, 360),
        "axis_azimuth_deg": st.floats(0, 360),
        "clearance_m": st.floats(2.7, 4),
        "plot.width_m": st.sampled_from([12, 400]),
        "plot.slope_deg": st.sampled_from([0, 0, -30, 12]),
    }
)


def on_its_ground(rack, design):
    return design | ({} if rack in ("fixed", "tracker") else {"plot.slope_deg": 0})


def some_records(weather, chosen):
    held = {it.name: getattr(weather, it.name) for it in fields(weather)}
    return replace(weather, **{k: it[chosen] for k, it in held.items() if type(it) is np.ndarray})


@cache
def thinned():
    year = greensboro()
    return some_records(year, np.flatnonzero((year.sun_elevation_deg > 0) & (year.dhi > 0))[::7])


@cache
def symmetric():
    """Return weather in which every record has its mirror image about the meridian."""
    twice = some_records(thinned(), np.tile(np.arange(len(thinned().ghi)), 2))
    bearings = thinned().sun_azimuth_deg
    return replace(twice, sun_azimuth_deg=np.concatenate([bearings, 360 - bearings]))


@pytest.mark.parametrize(("rack", "keys"), VARIANTS)
@settings(max_examples=12)
@given(design=designs)
def test_mirror_images_yield_the_same_under_a_symmetric_sky(rack, keys, design):
    design = on_its_ground(rack, design) | keys | ELECTRICAL
    # A tracker's image faces the image of its own bearing, so that the slope is mirrored too.
    image = {
        "azimuth_deg": 360 - design["azimuth_deg"],
        "axis_azimuth_deg": 180 - design["axis_azimuth_deg"],
    }

    own, mirrored = (Rows(rack, symmetric(), design | it).score() for it in ({}, image))

    assert own == pytest.approx(mirrored, rel=2e-5)


@pytest.mark.parametrize(("rack", "keys"), VARIANTS)
@settings(max_examples=12)
@given(design=designs)
def test_no_rack_yields_more_with_shading_than_without(rack, keys, design):
    none, linear, electrical = (
        Rows(rack, thinned(), on_its_ground(rack, design) | keys | {"model.shading": it}).score()
        for it in ("none", "linear", "electrical")
    )

    assert electrical <= linear * (1 + 1e-6)
    assert linear <= none * (1 + 1e-6)


@pytest.mark.parametrize(("rack", "keys"), VARIANTS)
def test_the_trace_sums_to_the_score(rack, keys):
    design = {"rows": 6, "plot.width_m": 30, "gap_m": 2.5, "model.export_limit_kw": 60}
    rows = Rows(rack, greensboro(), keys | ELECTRICAL | design)

    sums = rows.hourly()["energy_kwh"].sum() / 1000, list(rows.stages().values())[-1]

    assert sums == pytest.approx([rows.score("energy_mwh")] * 2, rel=1e-5)


@pytest.mark.parametrize(
    ("place", "gap_m", "expected"),
    [("Golden", 6, (1102.6, 839.6, 716.8)), ("Helsinki", 10, (718.4, 499.5, 505.7))],
)
def test_a_vertical_fence_meets_ants2d(weather_dir, place, gap_m, expected):
    rows = Rows("fixed", weather_of(weather_dir, place), FENCE | BIFACIAL | {"gap_m": gap_m})

    assert (rows.score(), *rows.light("front", "rear")) == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize("azimuth_deg", [90, 270])
def test_a_shadow_on_the_back_costs_as_much_as_on_the_front(weather_dir, azimuth_deg):
    changes = FENCE | ELECTRICAL | {"module.bifaciality": 1, "azimuth_deg": azimuth_deg}

    actual = Rows("fixed", weather_of(weather_dir, "Golden"), changes).score()

    assert actual == pytest.approx(1138.8, rel=0.003)


def test_a_lone_fences_back_gets_pvlibs_perez_sky():
    weather = thinned()
    sun = {"solar_zenith": 90 - weather.sun_elevation_deg, "solar_azimuth": weather.sun_azimuth_deg}
    expected = pvlib.irradiance.get_total_irradiance(
        90,
        270,
        dni=weather.dni,
        ghi=weather.ghi,
        dhi=weather.dhi,
        dni_extra=pvlib.irradiance.get_extra_radiation(weather.day_of_year),
        model="perez",
        albedo=0,
        **sun,
    )["poa_global"]

    rows = Rows("fixed", weather, FENCE | BIFACIAL | {"rows": 1, "model.albedo": 0})

    assert rows.light("rear") == pytest.approx([expected.sum() / 1000], rel=1e-3)


def test_flat_rows_change_with_their_azimuth_only_as_their_stripes_do():
    """Turned half about they are the same rows. A quarter turn moves their shadows under them."""
    weather = thinned()
    flat = BIFACIAL | {"tilt_deg": 0, "gap_m": 3, "clearance_m": 0.5, "model.albedo": 0.6}
    flat |= {f"model.{key}": value for key, value in BARE.items()}

    def peer(azimuth_deg):
        sun = 90 - weather.sun_elevation_deg, weather.sun_azimuth_deg
        ghi = weather.dni * np.sin(np.radians(weather.sun_elevation_deg)) + weather.dhi
        light = ants2d.get_irradiance(
            *(0, azimuth_deg - 90, *sun, 2.28 / 5.28, 0.5, 5.28, ghi, weather.dhi, weather.dni),
            albedo=0.6,
            model="isotropic",
            ground_segments=50,
            max_rows=30,
        )
        return light["poa_back"].sum() / 1000

    north, east, south = (
        Rows("fixed", weather, flat | {"azimuth_deg": it}).light("rear")[0] for it in (0, 90, 180)
    )

    assert north == pytest.approx(south, rel=1e-5)
    assert (east, south) == pytest.approx((peer(90), peer(180)), rel=0.005)
    assert peer(90) > 1.03 * peer(180)


def test_curtailment_hides_no_shade():
    dense = ELECTRICAL | {"rows": 20, "plot.width_m": 113, "gap_m": 0.8}
    free, held = (
        Rows("fixed", greensboro(), dense | it).score("shading_loss_pct")
        for it in ({"model.clipping": False}, {"model.export_limit_kw": 200})
    )

    assert held == free > 8


@pytest.mark.parametrize(("rack", "keys"), [("fixed", {}), ("east-west", {}), *VARIANTS[-3:]])
def test_the_shading_loss_is_the_sum_of_the_loss_charts_steps(rack, keys):
    """The chart's steps come before glass, heat and the inverter, so these are turned off."""
    linear = {f"model.{it}": False for it in ("glass_reflection", "cell_temperature")}
    linear |= {"model.inverter_losses": False, "rows": 20, "gap_m": 3}
    rows = Rows(rack, greensboro(), keys | linear)
    labels, left = zip(*rows.stages().items(), strict=True)
    shading = [at for at, it in enumerate(labels) if "shading" in it or it == "Backtracking"]

    lost = sum(left[at - 1] - left[at] for at in shading)

    kept = left[labels.index("Module efficiency") - 1]
    # What backtracking costs the back is in the chart's rear-side gain, and no step of its own.
    within = 0.5 if (rack, keys) == ("tracker", BIFACIAL) else 0.002
    assert rows.score("shading_loss_pct") == pytest.approx(100 * lost / (kept + lost), abs=within)
