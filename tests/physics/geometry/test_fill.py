import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import affinity

from pvdesigner.land.polygon.area import buildable_area, geometry, plot_area
from pvdesigner.physics.geometry.field import RowGrid
from pvdesigner.physics.geometry.placing.bands import TableRules, TableRuns
from pvdesigner.physics.geometry.placing.choice import choose
from pvdesigner.physics.geometry.placing.clipping import clipped_bands
from pvdesigner.physics.geometry.placing.row_cover import cover_of
from pvdesigner.physics.geometry.placing.tables import set_tables
from pvdesigner.physics.geometry.rows import shaded_length_share
from pvdesigner.project.polygon import PolygonPlot
from tests.land.polygon.sites import box, random_plot


def fill_one(edges, azimuth=180.0, pitch=3.0, footprint=2.0, offset=0.0, table=1.0, gap=0.0):
    one = {"azimuth_deg": azimuth, "pitch_m": pitch, "footprint_m": footprint, "offset": offset}
    bands = clipped_bands(edges, **{k: np.array([v], float) for k, v in one.items()})
    return set_tables(bands, TableRules(float(table), gap_m=float(gap)), [[1]])[0]


def edges_of(*outlines):
    return buildable_area(PolygonPlot(parts=[{"outline": it} for it in outlines])).edges


def stretches_by_shapely(area, top, footprint):
    """The ranges of x in which nothing of a band lies outside the area."""
    left, _, right, _ = area.bounds
    outside = shapely.box(left - 1, top - footprint + 1e-6, right + 1, top - 1e-6).difference(area)
    blocked = sorted((it.bounds[0], it.bounds[2]) for it in shapely.get_parts(outside))
    reach = np.maximum.accumulate([high for _, high in blocked])
    return [(end, start) for end, (start, _) in zip(reach, blocked[1:], strict=False)]


@given(st.integers(0, 10_000))
def test_every_band_holds_the_tables_that_shapely_finds_room_for(seed):
    random = np.random.default_rng(seed)
    area = plot_area(PolygonPlot.model_validate(random_plot(random)))
    azimuth, footprint, gap, offset, table, spacing = random.uniform(
        (0, 0.1, 0, 0, 0.8, 0), (360, 4, 3, 1, 6, 0.5)
    )
    pitch, turned = footprint + gap, affinity.rotate(geometry(area.buildable), azimuth, (0, 0))

    bands = fill_one(area.edges, azimuth, pitch, footprint, offset, table, spacing)

    tops = np.arange(turned.bounds[3] - offset * pitch, turned.bounds[1] + footprint, -pitch)
    expected = [
        (band, count, (left + right + spacing - count * (table + spacing)) / 2)
        for band, top in enumerate(tops)
        for left, right in stretches_by_shapely(turned, top, footprint)
        if (count := (right - left + spacing) // (table + spacing)) > 0
    ]
    found = np.column_stack([bands.band, bands.tables, bands.left_m])
    np.testing.assert_allclose(found, np.reshape(expected, (-1, 3)), atol=1e-6)


@pytest.mark.parametrize("azimuth", [0, 90, 180, 270])
@pytest.mark.parametrize("footprint", [0, 2])
def test_rows_that_just_touch_every_side_are_built(azimuth, footprint):
    side = 3 * 4 + footprint
    bands = fill_one(edges_of(box(0, 0, side, side)), azimuth, footprint=footprint)
    assert list(bands.tables[:4]) == [side] * 4
    assert footprint == 0 or bands.tables[4] == side


def test_a_comb_of_many_teeth_gives_a_stretch_in_each():
    teeth = [box(3 * n, 0, 3 * n + 2, 2) for n in np.random.default_rng(0).permutation(200)]
    np.testing.assert_allclose(np.diff(fill_one(edges_of(*teeth)).left_m), [3] * 199)


def test_the_run_of_most_worth_is_built_and_the_front_one_on_a_tie():
    tables, ones = np.array([1, 5, 2, 5, 2, 1] * 3), np.ones(3)
    runs = TableRuns(
        ones, np.arange(0, 19, 6), np.arange(19), np.zeros(18), tables, tables**0, 1.0, 0.0
    )
    choice = choose(runs, None, rows=np.array([2, 3, 9]), most_loss=ones, least_columns=ones)
    assert np.flatnonzero(choice.built).tolist() == [1, 2, 7, 8, 9, *range(12, 18)]


def test_a_short_row_shades_only_its_own_length_and_more_to_one_side():
    # Facing north, a row from x = 0 to 10 stands ahead of one from 0 to 30.
    bands = fill_one(edges_of([(0, 0), (30, 0), (30, 2), (10, 2), (10, 5), (0, 5)]), azimuth=0)
    cover = cover_of(bands, RowGrid(*np.array([[2.0], [3], [2], [0]])), None, None)
    assert (cover.columns[0], cover.inner_share[0]) == pytest.approx((40, 10 / 40))
    assert shaded_length_share(np.array([-3, 3]), cover.ends) == pytest.approx([0.7, 1])
