"""Trackers against pvlib's singleaxis and ants2d, PVWatts v8 and SAM's detailed model."""

import numpy as np
import pvlib
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.physics.geometry import rows
from tests.simulation.plants import greensboro, moment
from tests.simulation.pvwatts import readable, tracking_yield
from tests.simulation.racks import (
    BIFACIAL,
    ELECTRICAL,
    FILES,
    FULL_CELLS,
    TRUE_TRACKING,
    Rows,
    sized,
    weather_of,
)

SMALL = sized(2) | {"gap_m": 3, "model.cell_temperature": False}
SLOPE = {"plot.slope_deg": 8}


@pytest.mark.parametrize(
    ("sun", "slope_deg", "backtracking", "rotation_deg", "shade"),
    [
        ((60, 120), 0, True, -26.565, 0),
        ((25, 90), 0, True, -60, 0),
        ((10, 90), 0, True, -15.729, 0),
        ((10, 240), 0, True, 18.411, 0),
        ((10, 90), 5, True, -2.634, 0),
        ((10, 270), 5, True, 30.505, 0),
        ((10, 90), 0, False, -60, 0.5380),
        ((15, 90), 5, False, -60, 0.5488),
        ((-5, 90), 5, True, 0, 0),
    ],
)
def test_rotation_and_shade_meet_the_check_values(
    sun, slope_deg, backtracking, rotation_deg, shade
):
    keys = {"plot.slope_deg": slope_deg, "mounting.backtracking": backtracking}

    hourly = Rows("tracker", moment(*sun), SMALL | keys).hourly()

    assert hourly["rotation_deg"] == pytest.approx(rotation_deg, abs=0.01)
    assert hourly["shaded_share"] == pytest.approx(shade, abs=0.0002)


def test_hub_height_and_sky_view_meet_the_check_values():
    hubs = [
        Rows("tracker", moment(40), SMALL | {"plot.slope_deg": s}).score("hub_height_m")
        for s in (0, 5)
    ]
    turn = np.radians([30, -60])

    assert hubs == pytest.approx([1.3660, 1.4098], abs=5e-5)
    views = rows.opening_view(np.sin(turn), np.cos(turn), 2.5, 0)
    assert views == pytest.approx([0.89562, 0.66028], abs=5e-6)


@pytest.mark.parametrize(
    ("axis", "slope_deg", "limit"), [(180, 0, 60), (205, 7, 45), (340, -12, 75)]
)
def test_a_years_rotation_agrees_with_pvlib(axis, slope_deg, limit):
    weather = greensboro()
    design = {"axis_azimuth_deg": axis, "max_rotation_deg": limit, "plot.slope_deg": slope_deg}
    expected = pvlib.tracking.singleaxis(
        90 - weather.sun_elevation_deg,
        weather.sun_azimuth_deg,
        axis_azimuth=axis,
        max_angle=limit,
        gcr=2.28 / 6.5143,
        cross_axis_tilt=slope_deg,
    )["tracker_theta"]

    actual = Rows("tracker", weather, design).hourly()["rotation_deg"]

    np.testing.assert_allclose(actual, np.nan_to_num(expected), atol=0.01)


@pytest.mark.parametrize(
    ("place", "changes", "expected", "pvwatts"),
    [
        ("Golden", {}, (1665.0, 2095.0), 1673.7),
        ("Toronto", {}, (1321.8, 1641.0), 1327.9),
        ("Singapore", {}, (1371.8, 1804.8), 1346.5),
        ("Golden", {"gap_m": 2.28, "max_rotation_deg": 45}, (1580.9, 1995.1), 1585.6),
        ("Toronto", {"axis_azimuth_deg": 210}, (1308.8, 1626.6), 1314.1),
        ("Golden", SLOPE, (1632.4, 2055.8), None),
        ("Golden", {"plot.slope_deg": -8}, (1644.4, 2069.8), None),
        ("Golden", TRUE_TRACKING, (1663.2, 2086.4), 1681.5),
        ("Toronto", TRUE_TRACKING, (1317.8, 1631.1), 1334.0),
        ("Golden", TRUE_TRACKING | ELECTRICAL, (1592.8, 2086.4), None),
        ("Golden", TRUE_TRACKING | FULL_CELLS, (1504.3, 2086.4), None),
        (
            "Golden",
            TRUE_TRACKING | ELECTRICAL | {"height_m": 4.56, "gap_m": 8.4686},
            (1630.5, 2088.4),
            None,
        ),
        ("Golden", {"rows": 1}, (1799.8, 2260.9), None),
    ],
)
def test_a_year_meets_pvlib_and_pvwatts(weather_dir, tmp_path, place, changes, expected, pvwatts):
    rows = Rows("tracker", weather_of(weather_dir, place), changes)

    assert (rows.score(), *rows.light("front")) == pytest.approx(expected, rel=0.003)
    if pvwatts:
        design, backtracking = rows.design, rows.study.project.mounting.backtracking
        settings = 2.28 / (2.28 + design["gap_m"]), design["axis_azimuth_deg"]
        path = readable(weather_dir / FILES[place], tmp_path)
        peer = tracking_yield(path, *settings, design["max_rotation_deg"], backtracking)
        assert peer == pytest.approx(pvwatts, abs=0.1)
        assert rows.score() == pytest.approx(peer, rel=0.025 if place == "Singapore" else 0.02)


@pytest.mark.parametrize(
    ("place", "changes", "expected", "back"),
    [
        ("Golden", {}, (1747.4, 2095.0), 146.2),
        ("Toronto", {"clearance_m": 0.3}, (1394.1, 1642.1), 121.7),
        ("Toronto", {"clearance_m": 1.5}, (1412.8, 1640.4), 156.5),
        (
            "Golden",
            {"height_m": 4.56, "gap_m": 6.84, "max_rotation_deg": 55, "model.albedo": 0.5},
            (1788.2, 2077.8),
            258.1,
        ),
        ("Toronto", SLOPE | TRUE_TRACKING, (1373.6, 1598.6), 140.5),
    ],
)
def test_a_bifacial_year_meets_ants2d(weather_dir, place, changes, expected, back):
    rows = Rows("tracker", weather_of(weather_dir, place), BIFACIAL | changes)

    front, rear = rows.light("front", "rear")

    assert (rows.score(), front) == pytest.approx(expected, rel=0.003)
    assert rear == pytest.approx(back, rel=0.015)


@pytest.mark.parametrize(
    ("rack", "changes", "sam_pct", "points"),
    [
        ("fixed", {}, (-12.0, -10.6), 1),
        ("tracker", TRUE_TRACKING, (0.5, 0.5), 1),
        ("tracker", TRUE_TRACKING | FULL_CELLS, (-8.4, -6.7), 3),
        ("tracker", BIFACIAL, (5.4, 6.2), 1),
    ],
)
def test_changes_agree_with_those_recorded_from_sam(weather_dir, rack, changes, sam_pct, points):
    skies = [weather_of(weather_dir, place) for place in ("Golden", "Toronto")]

    gains = [Rows(rack, sky, changes).score() / Rows("tracker", sky).score() - 1 for sky in skies]

    assert 100 * np.array(gains) == pytest.approx(sam_pct, abs=points)


def test_the_shading_loss_includes_what_backtracking_costs(weather_dir):
    rows = Rows("tracker", weather_of(weather_dir, "Golden"))

    stages = rows.stages()

    assert rows.score("shading_loss_pct") == pytest.approx(7.5, abs=0.05)
    assert stages["Row shading of the beam"] == pytest.approx(stages["Backtracking"], rel=1e-4)
    assert stages["Backtracking"] < 0.96 * stages["Tracking"]


@pytest.mark.parametrize("module", [{}, BIFACIAL])
def test_a_tracker_that_cannot_turn_is_a_flat_fixed_row(module):
    locked = Rows("tracker", greensboro(), module | {"max_rotation_deg": 0})
    flat = {"tilt_deg": 0, "gap_m": 4.2343, "azimuth_deg": 270}

    assert locked.score() == pytest.approx(Rows("fixed", greensboro(), module | flat).score(), 1e-5)


def test_backtracking_leaves_no_electrical_loss():
    linear, electrical = (Rows("tracker", greensboro(), it).score() for it in ({}, FULL_CELLS))

    assert electrical == pytest.approx(linear, rel=1e-5)


def test_the_cost_follows_the_hub_and_not_the_tilt():
    linear = {"model.inverter_losses": False, "model.clipping": False}  # So is its ageing, then.
    plot = {"plot.width_m": 113, "plot.depth_m": 100}
    rows = Rows("tracker", greensboro(), {"rows": 10} | plot | linear)
    kwp, hub_m = 1000 * 0.58, 0.5 + 1.14 * np.sin(np.radians(60))
    racking = 1130 * 2.28 * (25 + 6 * hub_m)
    capital = 60_000 + 4 * 11_300 + kwp * (250 + 300 + 70 / 1.2 + 75) + racking
    years = np.arange(1, 26)
    earned = 0.08 * 1000 * rows.score("energy_mwh") * (1 - 0.005 * (years - 1))

    assert rows.score("cost") == pytest.approx(capital)
    assert rows.score("npv") == pytest.approx(np.sum((earned - 17 * kwp) / 1.06**years) - capital)


@pytest.mark.parametrize(
    ("rack", "changes", "words"),
    [
        ("tracker", {"model.kind": "incident"}, "need the electrical model"),
        ("tracker", {"limits.shade_free_hours": (10, 14)}, "limit the shading loss instead"),
        ("east-west", {"model.kind": "incident"}, "needs the electrical model"),
        ("east-west", SLOPE, "needs level ground"),
        ("mirrors", {"model.kind": "incident"}, "need the electrical model"),
        ("mirrors", SLOPE, "need level ground"),
        ("mirrors", BIFACIAL, "back of a bifacial module"),
    ],
)
def test_what_a_rack_cannot_do_is_refused(rack, changes, words):
    project = Rows(rack, greensboro()).study.project

    with pytest.raises(InputError, match=words):
        project.with_values(changes)
