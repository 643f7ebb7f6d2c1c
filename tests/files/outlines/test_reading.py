import json
import math
import random

import numpy as np
import pyproj
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.files.outlines.reading import read_shapes
from tests.files.outlines import samples
from tests.files.outlines.samples import (
    AREA_M2,
    FORMATS,
    ROOF,
    damaged,
    degrees,
    dxf,
    geojson,
    save,
)


def areas(file):
    return {shape.label: file.area_m2(shape) for shape in file.shapes if shape.closed}


def drawn(tmp_path, draw, **options):
    return read_shapes(save(tmp_path, "plan.dxf", dxf(draw, **options)))


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_roof_less_its_court(cli, tmp_path, name):
    status, out, _ = cli("shapes", save(tmp_path, name), "--json")
    (shape,) = json.loads(out)["shapes"]
    assert (status, shape["area_m2"]) == (0, pytest.approx(AREA_M2, rel=1e-6))
    assert shape["height_m"] == (7 if ".km" in name else None)


@pytest.mark.parametrize("name", ["roof.geojson", "roof.kml", "roof.dxf", "roof.csv"])
def test_a_file_saved_on_windows_gives_the_same_shapes(cli, tmp_path, name):
    plain = cli("shapes", save(tmp_path, name), "--json")
    saved = save(tmp_path, name, FORMATS[name]().replace("\n", "\r\n"))

    assert plain[0] == 0 and cli("shapes", saved, "--json") == plain


@pytest.mark.parametrize("code", [32632, 25832, 3857, 3395, 2056, 31467, 4230])
def test_a_projection_is_undone_with_its_scale_and_its_north(tmp_path, code):
    project = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    ring = [project(*point) for point in degrees(ROOF)]
    file = read_shapes(save(tmp_path, "a.json", geojson(ring, crs=f"urn:ogc:def:crs:EPSG::{code}")))
    np.testing.assert_allclose(file.metres(file.shapes[0])[0], ROOF, atol=0.001)


def test_a_bare_drawing_keeps_its_layers_flags_and_closing_bulge(tmp_path):
    file = read_shapes(save(tmp_path, "bare.dxf", samples.bare_dxf()), "Metres")
    expected = {"Roof": 900 + math.pi * 15**2 / 2, "Trees": math.pi * 4}
    assert areas(file) == pytest.approx(expected, rel=0.002)
    assert [shape.label for shape in file.shapes if not shape.closed] == ["Path"]


def test_loose_lines_and_arcs_are_chained_within_a_centimetre(tmp_path):
    def draw(space):
        for ends in ([(0, 0), (10, 0)], [(0, 10), (10, 10.005)], [(0, 0), (0, 10)]) * 2:
            space.add_line(*ends)
        space.add_arc((10, 5), 5, 270, 90)
        space.add_line((0, 0), (-5, -5))
        space.add_lwpolyline([(20, 0), (30, 0), (30, 10), (20, 0.02)], dxfattribs={"layer": "Gap"})

    file = drawn(tmp_path, draw)
    assert list(areas(file).values()) == [pytest.approx(100 + math.pi * 12.5, rel=0.002)]
    assert sorted(shape.layer for shape in file.shapes if not shape.closed) == ["0", "Gap"]


def test_nested_and_mirrored_blocks_land_in_world_coordinates(tmp_path):
    def draw(space):
        inner, outer = space.doc.blocks.new("UNIT", base_point=(1, 0)), space.doc.blocks.new("PAIR")
        mirrored = {"extrusion": (0, 0, -1)}
        inner.add_lwpolyline([(-1, 0), (-3, 0), (-3, 1), (-1, 1)], close=True, dxfattribs=mirrored)
        outer.add_blockref("UNIT", (10, 0), dxfattribs={"rotation": 90})
        space.add_blockref("PAIR", (100, 0), dxfattribs={"layer": "Units", "xscale": -2})
        space.doc.paperspace().add_circle((0, 0), 5)

    (shape,) = drawn(tmp_path, draw).shapes
    assert shape.name == "Units"
    np.testing.assert_allclose(shape.rings[0], [(80, 0), (80, 2), (82, 2), (82, 0)], atol=1e-9)


def test_curves_keep_their_area_in_the_drawings_unit(tmp_path):
    def draw(space):
        space.add_ellipse((0, 0), (2000, 0), 0.5, dxfattribs={"layer": "Ellipse"})
        edges = space.add_hatch(dxfattribs={"layer": "Hatch"}).paths.add_edge_path()
        edges.add_line((-3000, 0), (3000, 0))
        edges.add_arc((0, 0), 3000, 0, 180)
        corners = [(0, 0, 1), (4000, 0, 1)]
        space.add_polyline2d(corners, "xyb", close=True, dxfattribs={"layer": "Old"})

    expected = {"Ellipse": 2 * math.pi, "Hatch": 4.5 * math.pi, "Old": 4 * math.pi}
    assert areas(drawn(tmp_path, draw, units=4)) == pytest.approx(expected, rel=0.002)


def _endless_blocks(space):
    space.doc.blocks.new("LOOP").add_blockref("LOOP", (0, 0))
    space.add_blockref("LOOP", (0, 0))


def _billions_of_blocks(space):
    space.doc.blocks.new("B0").add_circle((0, 0), 1)
    for level in range(1, 11):
        block = space.doc.blocks.new(f"B{level}")
        for _ in range(10):
            block.add_blockref(f"B{level - 1}", (0, 0))
    space.add_blockref("B10", (0, 0))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: "x_m,y_m\n0,0\n4,4\n4,0\n0,4\n", "crosses itself at (2.00, 2.00)"),
        (lambda: "x_m,y_m\n0,0\n4,0\n4,4\n\n0,4\n", "line 6: the ring that starts here"),
        (lambda: "name,x_m,y_m\nA,0,0\nB,4,0\nC,0,4\nTotal,4,4\n", "line 5: this is a total"),
        (lambda: "x;y\n0;0\n4;0\n4;4\n", "--plot-unit"),
        (lambda: "time,ghi\n1,2\n", "x_m and y_m"),
        (lambda: geojson([(33.8, 151.2), (33.8, 151.21), (33.81, 151.2)]), "swapped"),
        (lambda: geojson([(5e5, 4e6), (5e5, 4.001e6), (5.01e5, 4e6)]), "--plot-crs"),
        (
            lambda: geojson([(26e5, 12e5), (2600009, 12e5), (26e5, 1200009)], crs="EPSG:99"),
            "“EPSG:99” is not a known map projection",
        ),
        (lambda: geojson([(8, 47), (8, "47.1"), (8.1, 47)]), "“Roof”, vertex 2"),
        (lambda: geojson()[:-20], "not valid JSON"),
        (lambda: "[" * 100_000, "nested too deeply"),
        (lambda: '{"outputs": {}}', "PVGIS"),
        (lambda: '<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "line 1: it has a DOCTYPE"),
        (lambda: "<kml>" + "<Folder>" * 5000, "nested"),
        (lambda: "<gpx/>", "not KML"),
        (lambda: samples.kmz(" " * 50_000_001), "limit of 50 MB"),
        (lambda: b"AC1032\0\0", "DWG"),
        (samples.bare_dxf, "does not state its unit"),
        (lambda: dxf(_endless_blocks), "block “LOOP”"),
        (lambda: dxf(_billions_of_blocks), "limit of 200,000 shapes"),
    ],
)
def test_a_faulty_file_gets_one_message_that_names_the_place(cli, tmp_path, content, words):
    status, out, err = cli("shapes", save(tmp_path, "plot.dat", content()))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "plot.dat" in err
    assert words in err


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "make", [*(FORMATS[name] for name in FORMATS if name != "roof.dxf"), samples.bare_dxf]
)
def test_damaged_files_give_shapes_or_a_message(tmp_path, make):
    rng, read = random.Random(1), 0
    content = save(tmp_path, "whole", make()).read_bytes()
    for _ in range(100):
        try:
            file = read_shapes(save(tmp_path, "damaged", damaged(content, rng)), "m")
        except InputError as error:
            assert "damaged" in str(error)
            continue
        read += 1
        assert all(file.fault(it) or math.isfinite(file.area_m2(it)) for it in file.shapes)
    assert 0 < read < 100


def test_public_files_give_their_geodesic_areas(data_dir):
    def read(name, unit=None):
        return read_shapes(data_dir / "sites" / name, unit)

    campus = read("google_campus.kml")
    expected = {"Building 40": (7510.5, 17), "Building 41": (3654.0, 17)}
    expected |= {"Building 42": (3183.0, 25), "Building 43": (8695.6, 19)}
    expected |= {"The Pentagon": (120948.2, 100)}
    found = {it.label: (campus.area_m2(it), it.height_m) for it in campus.shapes if it.closed}
    assert len(found) == 9
    assert all(found[name] == pytest.approx(it, abs=0.06) for name, it in expected.items())
    parcels = list(areas(read("south_tyrol_parcels.geojson")).values())
    assert (len(parcels), sum(parcels)) == (49, pytest.approx(235858.6, abs=0.1))
    atlanta = read("atlanta_roofs_utm.geojson")
    assert (len(atlanta.shapes), sum(areas(atlanta).values())) == (
        43,
        pytest.approx(8454.7, abs=0.1),
    )
    np.testing.assert_allclose(atlanta.shapes[0].rings[0][0], (-84.4810047, 33.6384682), atol=1e-7)
    assert areas(read("bulged_plot.dxf", "m")) == pytest.approx({"test": 10210.13}, rel=0.002)
