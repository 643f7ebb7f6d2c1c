"""East-west racks and booster mirrors against values from a separate 2-D ray tracer."""

import numpy as np
import pytest

from pvdesigner.physics.geometry import mirror
from tests.simulation.plants import BARE, greensboro, moment
from tests.simulation.pvwatts import readable, specific_yield
from tests.simulation.racks import BIFACIAL, ELECTRICAL, FILES, FULL_CELLS, Rows, sized, weather_of

GEOMETRY_ONLY = {f"model.{key}": value for key, value in BARE.items()} | sized(2)
DOME = GEOMETRY_ONLY | {"tilt_deg": 15, "gap_m": 0.5, "ridge_gap_m": 0.1}
LANDSCAPE = {"module.orientation": "landscape", "height_m": 1.13}
STEEPER = {"tilt_deg": 20, "ridge_gap_m": 0.2}


def test_a_domes_views_meet_the_check_values():
    overcast = moment(40, dni=0, dhi=1)

    dark, white = (
        Rows("east-west", overcast, DOME | {"model.albedo": albedo}).hourly()["front_w_m2"]
        for albedo in (0, 1)
    )

    floor_sky_view = (
        np.hypot(0.5 + 2 * np.cos(np.radians(15)), 2 * np.sin(np.radians(15))) - 2
    ) / 0.5
    assert dark == pytest.approx(0.9693, abs=5e-5)
    assert (white - dark) / floor_sky_view == pytest.approx(0.0034, abs=5e-5)


@pytest.mark.parametrize(("elevation_deg", "shade"), [(3, 0.629), (5, 0.446), (10, 0.104), (15, 0)])
@pytest.mark.parametrize("azimuth_deg", [90, 270])
def test_a_domes_shade_meets_the_check_values(elevation_deg, shade, azimuth_deg):
    hourly = Rows("east-west", moment(elevation_deg, azimuth_deg), DOME).hourly()

    assert 2 * hourly["shaded_share"] == pytest.approx(shade, abs=0.003)


@pytest.mark.parametrize(
    ("place", "changes", "expected"),
    [
        ("Golden", LANDSCAPE | ELECTRICAL, (1247.5, 1618.7, 1574.7)),
        ("Toronto", LANDSCAPE | ELECTRICAL, (1027.3, 1309.4, 1287.6)),
        ("Singapore", LANDSCAPE | ELECTRICAL, (1243.1, 1651.1, 1643.7)),
        (
            "Toronto",
            LANDSCAPE
            | ELECTRICAL
            | {"tilt_deg": 15, "gap_m": 0.5, "ridge_gap_m": 0.1, "azimuth_deg": 120},
            (1010.3, 1369.1, 1184.7),
        ),
        ("Golden", STEEPER, (1199.1, 1569.8, 1485.0)),
        ("Golden", STEEPER | ELECTRICAL, (1183.3, 1569.8, 1485.0)),
        ("Golden", STEEPER | ELECTRICAL | {"rows": 4}, (1195.7, 1582.4, 1498.1)),
        (
            "Golden",
            STEEPER | {"tilt_deg": 30, "gap_m": 0.5, "model.dc_ac_ratio": 1.6},
            (1117.1, 1479.8, 1367.6),
        ),
    ],
)
def test_a_domes_year_meets_the_check_values(weather_dir, place, changes, expected):
    rows = Rows("east-west", weather_of(weather_dir, place), changes)

    actual = rows.score(), *rows.light("first_face", "second_face")

    assert actual == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize(
    ("place", "traced", "pvwatts"),
    [("Golden", 1255.2, 1259.9), ("Toronto", 1034.2, 1040.2), ("Singapore", 1246.8, 1235.8)],
)
def test_a_single_dome_is_two_open_planes(weather_dir, tmp_path, place, traced, pvwatts):
    path = readable(weather_dir / FILES[place], tmp_path)
    peer = np.mean([specific_yield(path, 10, 0.01, azimuth) for azimuth in (90, 270)])
    assert peer == pytest.approx(pvwatts, abs=0.1)

    actual = Rows("east-west", weather_of(weather_dir, place), LANDSCAPE | {"rows": 1}).score()

    assert actual == pytest.approx(traced, rel=0.003)
    assert actual == pytest.approx(peer, rel=0.02)


@pytest.mark.parametrize(
    ("tilt_deg", "ratio", "shared"), [(10, 1.2, 1248.7), (10, 1.6, 1223.6), (30, 1.6, 1119.5)]
)
def test_the_faces_share_their_inverters(weather_dir, tilt_deg, ratio, shared):
    changes = LANDSCAPE | {"tilt_deg": tilt_deg, "model.dc_ac_ratio": ratio}

    actual = Rows("east-west", weather_of(weather_dir, "Golden"), changes).score()

    assert actual == pytest.approx(shared, rel=0.003)


def test_a_dome_has_no_rear_gain_and_says_so():
    plain, bifacial = (Rows("east-west", greensboro(), it) for it in ({}, BIFACIAL))

    assert bifacial.score() == plain.score()
    assert plain.score("ground_coverage_ratio") == pytest.approx(4.56 / (4.4907 + 0.35), rel=1e-4)


@pytest.mark.parametrize(
    ("sun", "band", "gain_w_m2"),
    [
        ((20, 180), 0, 0),
        ((30, 180), 0.181, 107),
        ((45, 180), 0.831, 358),
        ((60, 180), 1, 242),
        ((80, 180), 0, 0),
        ((30, 230), 0.663, 231),
    ],
)
def test_a_mirrors_band_and_gain_meet_the_check_values(sun, band, gain_w_m2):
    changes = GEOMETRY_ONLY | {"tilt_deg": 30, "gap_m": 2.2679}
    elevation, turn = np.radians([sun[0], sun[1] - 180])
    ahead, up = np.cos(elevation) * np.cos(turn), np.sin(elevation)

    hourly = Rows("mirrors", moment(*sun, dni=1000, dhi=0), changes).hourly()
    cos_j, share = mirror.reflection(ahead, up, 0.5, np.sqrt(0.75), 2.0)

    assert share * (cos_j > 0) == pytest.approx(band, abs=0.003)
    assert hourly["mirrored_beam_w_m2"] == pytest.approx(gain_w_m2, abs=1)


def test_a_mirror_shows_the_sky_and_is_paid_for():
    changes = GEOMETRY_ONLY | {"tilt_deg": 30, "gap_m": 2.2679}
    overcast, small = moment(40, dni=0, dhi=1), {"rows": 5, "plot.width_m": 11.3}
    fitted, bare = (Rows(rack, overcast, changes | small) for rack in ("mirrors", "fixed"))

    light = Rows("mirrors", overcast, changes).hourly()["front_w_m2"]

    assert light == pytest.approx(1 - 0.2 * 0.1196, abs=5e-5)
    assert fitted.score("mirror_m2") == pytest.approx(4 * 11.3 * 2.4786, rel=1e-4)
    assert fitted.score("cost") - bare.score("cost") == pytest.approx(
        20 * fitted.score("mirror_m2")
    )
    assert not fitted.study.freedoms.gap_is_free
    assert fitted.study.warnings[-1].code == "mirror-gain-high"


def test_a_row_may_not_see_its_own_image():
    def breaches(gap_m):  # Row and mirror stand square at 2.28 m × sin 60° × tan 60° = 3.42 m.
        design = {"rows": 5, "tilt_deg": 60, "gap_m": gap_m}
        rows = Rows("mirrors", greensboro(), design | {"limits.top_height_m": 9})
        return " ".join(rows.study.breaches(rows.design))

    assert "mounting.mirrors" in breaches(3.41)
    assert "mounting.mirrors" not in breaches(3.43)


@pytest.mark.parametrize(
    ("place", "design", "light", "yields", "without"),
    [
        ("Golden", {}, (2161.6, 277.2), (1608.9, 1567.7, 1532.1), (1466.7, 1457.4)),
        ("Toronto", {}, (1677.2, 184.4), (1290.8, 1262.6, 1240.5), (1170.8, 1165.4)),
        (
            "Helsinki",
            {"tilt_deg": 45, "gap_m": 5},
            (1377.7, 252.6),
            (1070.2, 1045.7, 1013.8),
            (869.3, 857.9),
        ),
    ],
)
def test_a_mirrors_year_meets_the_check_values(weather_dir, place, design, light, yields, without):
    weather, design = weather_of(weather_dir, place), {"tilt_deg": 35, "gap_m": 4} | design
    fitted = [Rows("mirrors", weather, design | it) for it in ({}, ELECTRICAL, FULL_CELLS)]
    bare = [Rows("fixed", weather, design | it) for it in ({}, ELECTRICAL)]

    assert fitted[0].light("front", "mirrored_beam") == pytest.approx(light, rel=0.003)
    assert [rows.score() for rows in fitted] == pytest.approx(yields, rel=0.003)
    assert [rows.score() for rows in bare] == pytest.approx(without, rel=0.003)
