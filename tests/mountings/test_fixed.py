"""Rows on a plot: where the modules stand, how they are repaired and what shades them."""

import numpy as np
import pvlib
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pvdesigner.base.variables import Freedoms
from pvdesigner.files.project_file import read_project
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.irradiance.incident import beam_and_shade, shade_geometry
from pvdesigner.simulation.layout import Layout
from pvdesigner.studies.layout.search.encoding import Encoding
from pvdesigner.weather.records import Location
from tests.mountings.ray_tracer import Panels, direction

PLACE = Location(40, 0)
SIDES = ("front", "back", "left", "right")
PLOT_RANGES = {
    "plot.width_m": (15, 120),
    "plot.depth_m": (15, 120),
    "plot.bearing_deg": (0, 360),
    "limits.aisle_m": (0, 3),
    "limits.top_height_m": (1.5, 5),
    **{f"plot.setback_{side}_m": (0, 4) for side in SIDES},
}
PLOT_CHOICES = {
    "plot.row_direction": ["along-edge", "turned", "turned"],
    "plot.slope_deg": [0, 0, -8, 12],
    "module.orientation": ["portrait", "landscape"],
    "mounting.tilt_choices_deg": [(), (), (10, 25, 40)],
}
plots = st.fixed_dictionaries(
    {key: st.floats(*ends) for key, ends in PLOT_RANGES.items()}
    | {key: st.sampled_from(values) for key, values in PLOT_CHOICES.items()}
)
seeds, freedoms = st.integers(0, 999), st.builds(Freedoms, st.booleans(), st.booleans())


def mounting(changes, example="ground-mount", place=PLACE):
    wide = {"mounting.rows": (1, 40), "mounting.azimuth_deg": (0, 360)}
    return Layout(read_project(example).with_values(wide | changes), place)


def scatter(rack, seed, count=40):
    encoding = Encoding(rack.variables)
    return encoding.decode(np.random.default_rng(seed).random((count, len(encoding.axes))))


def fits(rack, designs):
    return np.all([limit.excess <= 0 for limit in rack.limits(rack.field(designs))], axis=0)


def each(designs, chosen):
    return [{name: values[i] for name, values in designs.items()} for i in np.flatnonzero(chosen)]


@given(plots, seeds, freedoms)
def test_every_module_of_a_feasible_design_is_inside_the_setbacks(plot, seed, freedom):
    rack = mounting(plot)
    designs = rack.repair(scatter(rack, seed, 12), freedom)
    front, back, left, right = (plot[f"plot.setback_{side}_m"] for side in SIDES)
    half = np.array([plot["plot.width_m"] - left - right, plot["plot.depth_m"] - front - back]) / 2
    axes = np.array([direction(0, plot["plot.bearing_deg"] + turn) for turn in (90, 0)])
    feasible = fits(rack, designs)
    assume(feasible.any())

    scored_m = rack.field(designs).tables.length_m[feasible]
    for design, length_m in zip(each(designs, feasible), scored_m, strict=True):
        placement = rack.placement(design)
        panels = Panels.of(placement)
        modules = panels.lengths / placement.module_m[0]

        assert (np.abs(panels.outlines[modules > 0] @ axes.T) <= half + 1e-6).all()
        np.testing.assert_allclose(modules, np.rint(modules), atol=1e-6)
        assert panels.lengths.sum() == pytest.approx(length_m)
        drawn = (
            np.column_stack(placement.to_map(*placement.setting_out.boundary[0].T)) @ axes[:, :2].T
        )
        np.testing.assert_allclose(drawn.min(axis=0), -half - [left, back], atol=1e-6)
        np.testing.assert_allclose(drawn.max(axis=0), np.add(half, [right, front]), atol=1e-6)


@given(plots, seeds, freedoms, st.sampled_from(["ground-mount", "toronto"]))
def test_repair_keeps_the_bounds_and_fits_depth_and_height(plot, seed, freedom, example):
    rack = mounting(plot | {"plot.shape": "rectangle", "plot.slope_deg": 0}, example)

    repaired = rack.repair(scatter(rack, seed), freedom)

    assert not any(variable.outside(repaired[variable.name]).any() for variable in rack.variables)
    assert all((limit.excess <= 0).all() for limit in rack.limits(rack.field(repaired))[:2])
    for name, values in rack.repair(repaired, freedom).items():
        np.testing.assert_allclose(values, repaired[name], atol=1e-5)


@given(plots, seeds)
def test_where_gap_and_clearance_matter_repair_leaves_a_feasible_design_alone(plot, seed):
    rack = mounting(plot)
    designs = scatter(rack, seed, 200)
    feasible = fits(rack, designs) & (designs["rows"] > 1)

    repaired = rack.repair(designs, Freedoms(gap_is_free=False, lowest_is_best=False))

    for name, values in designs.items():
        np.testing.assert_allclose(repaired[name][feasible], values[feasible], atol=1e-6)


def lit_rows(rng):
    """Draw until rows fit and face the sun. Hypothesis's draws vary with what is imported."""
    while True:
        plot = {key: rng.uniform(*ends) for key, ends in PLOT_RANGES.items()}
        plot |= {key: values[rng.integers(len(values))] for key, values in PLOT_CHOICES.items()}
        rack = mounting(plot | {"mounting.rows": (3, 8), "mounting.gap_m": (1, 3)})
        designs = rack.repair(scatter(rack, rng, 1), Freedoms(False, True))
        sun_deg = rng.uniform(5, 30), designs["azimuth_deg"][0] + rng.uniform(-70, 70)
        panels = Panels.of(rack.placement(each(designs, [1])[0]))
        if fits(rack, designs)[0] and panels.is_lit(direction(*sun_deg)):
            return rack.field(designs), panels, sun_deg


def test_the_shade_on_clipped_rows_agrees_with_ray_tracing():
    rng = np.random.default_rng(0)
    for field, panels, sun_deg in (lit_rows(rng) for _ in range(50)):
        frame = rows.sun_in_row_frame(*sun_deg, field.grid.azimuth_deg)
        inner = beam_and_shade(*frame, shade_geometry(field), field.tables.ends)[1]

        # The model approximates the rows' uneven ends by two groups on each side.
        traced = panels.shaded_share(direction(*sun_deg))
        assert (inner * field.inner_share)[0] == pytest.approx(traced, abs=0.01)


@pytest.mark.parametrize(("latitude", "azimuth"), [(45, 180), (30, 205), (-34, 350)])
def test_the_solstice_gap_is_the_least_that_pvlib_finds_free_of_shade(latitude, azimuth):
    changes = {"limits.shade_free_hours": (10, 14.5), "plot.bearing_deg": azimuth}
    rack = mounting(changes | {"limits.aisle_m": 0}, place=Location(latitude, 0))
    values = (5, 2.28, 30, 1, azimuth, 0.5)
    design = {v.name: np.array([x], float) for v, x in zip(rack.variables, values, strict=True)}
    place = np.radians(latitude), np.radians(np.linspace(-30, 37.5, 91))
    declination = np.radians(-23.44 * np.sign(latitude))
    zenith = pvlib.solarposition.solar_zenith_analytical(*place, declination)
    bearing = pvlib.solarposition.solar_azimuth_analytical(*place, declination, zenith)

    gap = rack.repair(design, Freedoms(False, True))["gap_m"][0]

    def shade(gap_m):
        pitch = gap_m + 2.28 * np.cos(np.radians(30))
        sun = np.degrees(zenith), np.degrees(bearing)
        return pvlib.shading.shaded_fraction1d(
            *sun, azimuth - 90, 30, collector_width=2.28, pitch=pitch
        ).max()

    assert shade(gap) < 1e-9 < shade(gap - 0.001)
