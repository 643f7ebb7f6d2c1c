"""Projections, north and what a drawing hides, from the file to the project."""

import json
import random
import struct

import numpy as np
import pytest
import shapely

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.geodesy import plot_origin, to_degrees
from pvdesigner.files.horizons import read_horizon_file
from pvdesigner.files.outlines.placing import Use, drawing_frame, place
from pvdesigner.files.outlines.reading import holds_outlines, read_shapes
from pvdesigner.project.polygon import bearing_deg
from tests.files.outlines import samples
from tests.files.outlines.samples import LATITUDE, LONGITUDE, ROOF, dxf, geojson, on_grid, save

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def load(path, **keywords):
    return pvdesigner.load_project("flat-roof", plot=path, **keywords)


def outline(project):
    return np.array(project.plot.parts[0].outline)


def first_corner_deg(project):
    return to_degrees(outline(project)[:1], plot_origin(project))[0, ::-1]


def roof_drawing(corners=ROOF, units=6, north=None, **geodata):
    def draw(space):
        space.add_lwpolyline(corners, close=True)
        if north is not None:
            space.doc.header["$NORTHDIRECTION"] = north
        if geodata:
            definition = geodata.pop("definition", "")
            space.new_geodata(geodata).coordinate_system_definition = definition

    return dxf(draw, units)


def grid_table(code):
    return "easting_m,northing_m\n" + "".join(f"{x},{y}\n" for x, y in on_grid(ROOF, code))


@pytest.mark.parametrize(
    ("code", "make"),
    [
        (25833, lambda: grid_table(25833)),
        (25833, lambda: roof_drawing(on_grid(ROOF, 25833))),
        (25833, lambda: roof_drawing(np.multiply(on_grid(ROOF, 25833), 1000), units=4)),
        (3395, lambda: geojson(on_grid(ROOF, 3395))),
        (2056, lambda: samples.zipped(dict(list(samples.shapefile_parts().items())[:3]))),
    ],
)
def test_a_grid_without_a_name_asks_for_it_and_is_exported_in_it(tmp_path, code, make):
    path = save(tmp_path, "plot.dat", make())
    with pytest.raises(InputError, match="--plot-crs"):
        load(path)
    project = load(path, plot_crs=code)
    assert sorted(outline(project).round(2).tolist()) == sorted(map(list, ROOF))
    frame = drawing_frame(project)
    metres = frame.to_drawing(outline(project)) / (1000 if frame.unit == "mm" else 1)
    assert metres[0] == pytest.approx(on_grid(ROOF, code)[0], abs=0.005)


def test_a_unit_does_not_make_a_map_a_drawing_but_a_bearing_does(tmp_path):
    path = save(tmp_path, "plot.geojson", geojson(on_grid(ROOF)))
    with pytest.raises(InputError, match="--plot-crs"):
        load(path, plot_unit="m")
    assert load(path, plot_unit="m", plot_bearing=0).plot.drawing_crs == ""


@pytest.mark.parametrize(("crs", "words"), [("Gauss", "not a known"), (2056, "far outside")])
def test_a_wrong_projection_is_refused(tmp_path, crs, words):
    with pytest.raises(InputError, match=words):
        load(save(tmp_path, "plot.csv", grid_table(25832)), plot_crs=crs)


def test_a_projection_in_feet_keeps_the_size_of_a_tree(tmp_path):
    def draw(space):
        space.add_circle((408310, 1803968), 10, dxfattribs={"thickness": 50})

    file = read_shapes(save(tmp_path, "tree.dxf", dxf(draw, units=4)), crs="EPSG:2965")
    assert (file.grid.unit, file.shapes[0].circle[1]) == ("us-ft", pytest.approx(3.048006))
    assert file.shapes[0].height_m == pytest.approx(15.24003)


def test_north_comes_from_the_header_unless_it_is_given(tmp_path):
    path = save(tmp_path, "plot.dxf", roof_drawing(north=np.radians(30)))
    assert bearing_deg(*outline(load(path))[:2]) == pytest.approx(120, abs=1e-3)
    assert bearing_deg(*outline(load(path, plot_bearing=0))[:2]) == 90


def test_geodata_gives_north_and_the_place(tmp_path):
    alias = '<Alias id="25833" type="CoordinateSystem"><ObjectId>x</ObjectId></Alias>'
    grid = on_grid(ROOF, 25833)
    east, north = np.subtract(grid[0], grid[1])
    turn = np.radians(-20)
    turned = np.add(ROOF, (100, 0)) @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    drawings = [
        roof_drawing(grid, coordinate_type=2, definition=alias),
        roof_drawing(
            coordinate_type=1,
            definition=alias,
            reference_point=grid[0],
            north_direction=(-north, -east),
        ),
        roof_drawing(
            turned,
            design_point=tuple(turned[0]),
            reference_point=(LONGITUDE, LATITUDE),
            north_direction=(-np.sin(turn), np.cos(turn)),
        ),
    ]
    for drawing in drawings:
        project = load(save(tmp_path, "plot.dxf", drawing))
        np.testing.assert_allclose(outline(project) - outline(project)[0], ROOF, atol=0.005)
        assert first_corner_deg(project) == pytest.approx((LATITUDE, LONGITUDE), abs=1e-7)


def test_what_a_drawing_does_not_show_is_left_out(tmp_path):
    def draw(space):
        space.doc.layers.add("Frozen").freeze()
        space.doc.layers.add("Off").off()
        hatch = space.add_hatch(dxfattribs={"layer": "Roof"})
        hatch.paths.add_polyline_path(ROOF)
        hatch.paths.add_polyline_path(samples.COURT, flags=24)
        space.add_circle((5, 5), 1, dxfattribs={"layer": "Roof", "invisible": 1})
        block = space.doc.blocks.new("UNIT")
        block.add_circle((0, 0), 1)
        block.add_circle((0, 0), 2, dxfattribs={"layer": "Shown"})
        for east, layer in ((10, "FROZEN"), (20, "Off")):
            space.add_blockref("UNIT", (east, 5), dxfattribs={"layer": layer})

    file = read_shapes(save(tmp_path, "plan.dxf", dxf(draw)))
    assert [(shape.label, len(shape.rings)) for shape in file.shapes] == [("Roof", 1), ("Shown", 1)]
    assert [notice.code for notice in file.notes] == ["hidden-layers"]


def test_a_line_keeps_its_width_and_a_keep_out_needs_one(tmp_path):
    def draw(space):
        space.add_lwpolyline([(0, 0), (0, 900)], dxfattribs={"const_width": 150})
        space.add_polyline2d([(0, 0, 20, 80), (900, 0, 0, 0)], "xyse")
        space.doc.blocks.new("B").add_lwpolyline([(0, 0, 30, 30), (50, 50, 0, 0)], "xyse")
        space.add_blockref("B", (0, 0), dxfattribs={"xscale": 2, "yscale": 2})
        space.add_line((0, 0), (500, 100))

    file = read_shapes(save(tmp_path, "plan.dxf", dxf(draw, units=5)))
    assert [shape.width_m for shape in file.shapes] == pytest.approx([1.5, 0.8, 0.6, None])
    project = pvdesigner.load_project("warehouse-roof")
    with pytest.raises(InputError, match="has no width"):
        place(project, file, {file.shapes[3]: Use("keep_out")})
    uses = {file.shapes[0]: Use("keep_out"), file.shapes[3]: Use("keep_out", width_m=2)}
    assert [it["width_m"] for it in place(project, file, uses).keys["plot.keep_outs"]] == [1.5, 2]


def test_links_are_followed_only_within_a_kmz(tmp_path):
    def linking(*addresses):
        links = (f"<NetworkLink><Link><href>{it}</href></Link></NetworkLink>" for it in addresses)
        return f"<kml><Document>{''.join(links)}</Document></kml>"

    outside = save(tmp_path, "outside.kml", samples.kml())
    members = {
        "doc.kml": linking("Layers/all%20roofs.kml", "outside.kml", "../outside.kml", outside),
        "layers/all roofs.kml": linking("../doc.kml", "roof.kml", "./roof.kml"),
        "layers/roof.kml": samples.kml(),
    }
    file = read_shapes(save(tmp_path, "site.kmz", samples.zipped(members)))
    assert [shape.label for shape in file.shapes] == ["Roof"]
    assert [notice.code for notice in file.notes] == ["link-not-followed"]


def test_shapefiles_are_read_loose_or_as_layers_in_different_projections(tmp_path):
    for name, content in samples.shapefile_parts().items():
        save(tmp_path, name.upper(), content)
    assert read_shapes(tmp_path / "ROOF.SHP").shapes[0].name == "Dach Süd"
    both = samples.shapefile_parts("swiss") | samples.shapefile_parts("utm", 25832)
    path = save(tmp_path, "both.zip", samples.zipped(both))
    swiss, utm = read_shapes(path).shapes
    assert holds_outlines(path)
    assert (swiss.layer, utm.layer) == ("swiss", "utm")
    np.testing.assert_allclose(swiss.rings[0], utm.rings[0], atol=1e-7)


@pytest.mark.filterwarnings("error")
def test_damaged_parts_of_a_shapefile_give_shapes_or_a_message(tmp_path):
    rng, parts, read = random.Random(2), samples.shapefile_parts(code=25832), 0
    for _ in range(80):
        name = rng.choice(["roof.shp", "roof.shp", "roof.dbf"])
        content = bytearray(parts[name])
        for _ in range(3):
            content[rng.randrange(len(content))] = rng.choice((0, 1, 127, 255))
        try:
            read += bool(
                read_shapes(save(tmp_path, "a.zip", samples.zipped(parts | {name: content})))
            )
        except InputError as error:
            assert "a.zip" in str(error)
    assert 0 < read < 80


def test_a_geopackage_keeps_its_arcs(tmp_path):
    def geometry(kind, *members):
        return struct.pack("<BII", 1, kind, len(members)) + b"".join(members)

    def line(kind, *points):
        return geometry(kind, *(struct.pack("<2d", 500_000 + x, 5_000_000 + y) for x, y in points))

    half_disc = geometry(9, line(2, (-25, 0), (25, 0)), line(8, (25, 0), (15, 20), (-25, 0)))
    with_round_hole = geometry(12, geometry(10, half_disc, line(8, (0, 5), (0, 15), (0, 5))))
    file = read_shapes(save(tmp_path, "a.gpkg", samples.geopackage(wkb=with_round_hole)))
    assert file.area_m2(file.shapes[0]) == pytest.approx(np.pi * (25**2 / 2 - 5**2), rel=0.002)


def test_a_geopackage_runs_no_view(tmp_path):
    endless = """CREATE VIEW loop AS WITH RECURSIVE n(geom) AS (SELECT 1 UNION ALL SELECT 1 FROM n)
        SELECT * FROM n; INSERT INTO gpkg_geometry_columns VALUES ('loop', 'geom', 'POLYGON', 7);"""
    assert len(read_shapes(save(tmp_path, "a.gpkg", samples.geopackage(endless))).shapes) == 1


@pytest.mark.parametrize(
    "text",
    [
        "0,5,10,20,25,20,10,5,0,0,0,0",
        "0; 5,0; 10; 20; 25,0; 20; 10; 5; 0; 0; 0; 0;",
        "Horizon height\n0\n5\n10\n20\n25\n20\n10\n5\n0\n0\n0\n0\n",
        "0,0\n5,0\n10,0\n20,0\n25,0\n20,0\n10,0\n5,0\n0,0\n0,0\n0,0\n0,0\n",
    ],
)
def test_a_horizon_of_heights_alone_runs_clockwise_from_north(tmp_path, text):
    file = read_horizon_file(save(tmp_path, "horizon.txt", text), 45)
    points = file.horizon(file.convention).points
    assert (len(points), points[1], points[4]) == (12, (30, 5), (120, 25))


@pytest.mark.parametrize(
    ("name", "crs", "area_m2", "bearing", "corner"),
    [
        ("north_30.dxf", None, 1000, 120, (36.1, -79.95)),
        ("utm32_berlin.dxf", "EPSG:25832", None, 93.47, None),
        ("utm32_berlin.csv", "EPSG:25832", None, 93.47, None),
        ("utm32_berlin.geojson", None, None, 93.47, None),
        ("hatch_label.dxf", None, 1000, 90, None),
        ("hidden.dxf", None, 1000, 90, None),
        ("mercator_3395.geojson", None, pytest.approx(1000, rel=0.01), 90, None),
        ("mercator_no_crs.geojson", 3395, pytest.approx(1000, rel=0.01), 90, None),
        ("nad83_2011.geojson", None, pytest.approx(1000, rel=0.01), 90, (36.1, -79.95)),
        ("field_epsg7850.geojson", None, 5002.8, None, (-31.86193, 115.96405)),
        ("field_shapefile.zip", None, 5004.0, None, (50.01232, 9)),
        ("field.gpkg", None, 5004.0, None, (50.01232, 9)),
        ("inner_link.kmz", None, pytest.approx(1000, rel=0.01), 90, None),
    ],
)
def test_files_that_were_once_misread(data_dir, name, crs, area_m2, bearing, corner):
    path = data_dir / "faults" / "outlines" / name
    if crs:
        with pytest.raises(InputError, match="--plot-crs"):
            load(path)
    project = load(path, plot_crs=crs)
    (part,) = project.plot.parts
    assert area_m2 is None or round(shapely.Polygon(part.outline, part.holes).area, 1) == area_m2
    assert bearing is None or bearing_deg(*part.outline[:2]) == pytest.approx(bearing, abs=0.01)
    assert corner is None or first_corner_deg(project) == pytest.approx(corner, abs=1e-5)


def test_the_wide_walkway_and_the_horizon_of_heights(cli, data_dir):
    folder = data_dir / "faults" / "outlines"
    (line,) = json.loads(cli("shapes", folder / "wide_walkway.dxf", "--json")[1])["lines"]
    assert line["width_m"] == 1.5
    project = pvdesigner.load_project("flat-roof", horizon=folder / "horizon_heights_only.txt")
    assert (len(project.horizon.points), project.horizon.points[4]) == (12, (120, 25))


def test_a_new_outline_drops_the_old_obstacles_and_the_same_keeps_them(tmp_path):
    old = pvdesigner.load_project("warehouse-roof").plot
    for corners, kept in ((ROOF, ()), (old.parts[0].outline, old.obstacles)):
        path = save(tmp_path, "plot.dxf", roof_drawing(corners))
        assert pvdesigner.load_project("warehouse-roof", plot=path).plot.obstacles == kept
