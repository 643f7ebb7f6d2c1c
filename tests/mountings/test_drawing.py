import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pvdesigner.mountings.drawing.plan import plan_shapes
from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.mountings.drawing.side import side_shapes
from tests.mountings.placements import equal_rows, shaded_share
from tests.mountings.ray_tracer import Panels, direction

placements = st.builds(
    equal_rows,
    rows=st.integers(2, 6),
    slant_m=st.floats(0.5, 4),
    tilt_deg=st.floats(0, 88),
    gap_m=st.floats(0.05, 2),
    azimuth_deg=st.floats(0, 360),
    clearance_m=st.floats(2, 3),
    slope_deg=st.sampled_from([0.0, 0.0, -20.0, 8.0, 25.0]),
    length_m=st.floats(2, 30),
)
elevations, bearings = st.floats(2, 60), st.floats(0, 360)


@given(placements, elevations, bearings)
def test_the_shade_in_the_plan_agrees_with_ray_tracing(placement, elevation, azimuth):
    panels, sun = Panels.of(placement), direction(elevation, azimuth)
    assume(panels.is_lit(sun))

    expected = pytest.approx(panels.shaded_share(sun, rays=20_000), abs=1 / 200)
    assert shaded_share(plan_shapes(placement, elevation, azimuth)) == expected


@given(placements, elevations, bearings)
def test_ground_shadows_lie_on_the_ground_in_line_with_the_sun(placement, elevation, azimuth):
    panels, sun = Panels.of(placement), direction(elevation, azimuth)
    assume(sun @ panels.ground_normal > 0.02)
    corners = panels.outlines
    way = corners @ panels.ground_normal / (sun @ panels.ground_normal)
    expected = corners - way[..., None] * sun

    plan = plan_shapes(placement, elevation, azimuth).shapes
    side = side_shapes(placement, elevation, azimuth).shapes

    np.testing.assert_allclose(plan[ShapeRole.PANEL].points, corners[..., :2], atol=1e-8)
    np.testing.assert_allclose(plan[ShapeRole.GROUND_SHADOW].points, expected[..., :2], atol=1e-8)
    heights = side[ShapeRole.GROUND_SHADOW].points[..., 1]
    np.testing.assert_allclose(heights, expected[:, [0, 3], 2], atol=1e-8)


@given(st.floats(20, 90), st.floats(3, 15), st.floats(-60, 60))
def test_each_ray_ends_where_the_shade_on_the_next_row_ends(tilt_deg, elevation, turn):
    shapes = side_shapes(equal_rows(tilt_deg=tilt_deg), elevation, 180 + turn).shapes
    assume(ShapeRole.PANEL_SHADOW in shapes)

    ray_ends, shade_tops = (
        shapes[ShapeRole.RAY].points[:-1, 1],
        shapes[ShapeRole.PANEL_SHADOW].points[:, 1],
    )
    np.testing.assert_allclose(ray_ends, shade_tops, atol=1e-9)


def test_upright_rows_under_a_sun_at_45_degrees():
    drawing = side_shapes(equal_rows(rows=2, tilt_deg=90, gap_m=0.5), 45, 180)

    # The 2.5 m top edge casts its shadow 0.5 m lower on a row 0.5 m behind.
    shade = drawing.shapes[ShapeRole.PANEL_SHADOW].points
    np.testing.assert_allclose(shade, [[[0.25, 0.5], [0.25, 2.0]]], atol=1e-9)
    assert drawing.caption == "Shade covers 75 % of the next row's height, 38 % of all panels."


@pytest.mark.parametrize(
    ("design", "sun", "caption", "ground_shadow"),
    [
        ({}, (-3, 180), "The sun is down.", False),
        ({"tilt_deg": 60}, (10, 0), "The sun is behind the panels.", True),
        ({"tilt_deg": 0}, (2, 180), "No row shades another.", True),
        ({"rows": 1}, (2, 180), "A single row is never shaded.", True),
    ],
)
@pytest.mark.parametrize("view", [side_shapes, plan_shapes])
def test_cases_without_shade_between_rows(view, design, sun, caption, ground_shadow):
    drawing = view(equal_rows(**design), *sun)

    assert drawing.caption == caption
    assert ShapeRole.PANEL_SHADOW not in drawing.shapes
    assert (ShapeRole.GROUND_SHADOW in drawing.shapes) == ground_shadow
    assert (drawing.sun is None) == (sun[0] < 0)


def test_a_large_field_shows_its_first_rows_and_says_so():
    placement = equal_rows(rows=500, length_m=11, module_m=(1.1, 1.0))

    side, plan = side_shapes(placement, 20, 180), plan_shapes(placement, 20, 180)

    assert len(side.shapes[ShapeRole.PANEL].points) == 4
    assert "first 4 of 500 rows" in side.heading
    assert plan.shapes[ShapeRole.PANEL].cells.tolist() == [[10, 2]] * 500


@given(placements)
def test_each_dimension_spans_what_it_says(placement):
    for mark in side_shapes(placement, 30, 180).dimensions:
        across, up = np.subtract(mark.end, mark.start)
        span = {"below": across, "along": np.hypot(across, up)}.get(mark.side, up)
        assert float(mark.label.split()[-2]) == pytest.approx(span, abs=0.00501)
