import csv
import json

import ezdxf
import numpy as np
import pyproj
import pytest
import shapely

import pvdesigner
from pvdesigner.files.outlines.placing import Use, place, proposed_roles
from pvdesigner.files.outlines.reading import read_shapes
from pvdesigner.files.project_file import write_project
from tests.files.outlines import samples
from tests.files.outlines.samples import COURT, LATITUDE, LONGITUDE, ROOF, save
from tests.files.test_horizons import FILES, HILLS

NAME = '=Lüfter <b>"1"</b> & \\P\n0\nEOF'
SITE = {
    "plot.shape": "polygon",
    "plot.origin_deg": (LATITUDE, LONGITUDE),
    "plot.setback_m": 1,
    "plot.parts": [{"outline": ROOF, "holes": [COURT]}],
    "plot.keep_outs": [{"line": [(15, -1), (15, 31)], "width_m": 1}],
    "plot.obstacles": [
        {"name": NAME, "outline": [(25, 5), (29, 5), (29, 8)], "height_m": 3, "margin_m": 0.6},
        {"line": [*ROOF, ROOF[0]], "height_m": 1},
        {"centre": (-6, 25), "radius_m": 4, "height_m": 15},
    ],
    "model.obstacle_shading": False,
    "mounting.rows": "auto",
}
DESIGN = "rows,height_m,tilt_deg,gap_m,azimuth_deg,clearance_m,offset\n12,1.13,15,0.9,200,0.2,0.3\n"


@pytest.fixture
def export(cli, tmp_path):
    def export_(name, changes=SITE, *options):
        project = pvdesigner.load_project("flat-roof").with_values(changes)
        write_project(project, tmp_path / "roof.toml")
        design = save(tmp_path, "design.csv", DESIGN)
        words = ("evaluate", tmp_path / "roof.toml", design, "--module-list", tmp_path / name)
        status, out, err = cli(*words, *options)
        assert status == 0, err
        return project, int(next(csv.DictReader(out.splitlines()))["modules"])

    return export_


@pytest.mark.parametrize("name", ["plan.dxf", "plan.geojson", "plan.KML"])
def test_an_export_imports_again_within_a_centimetre(export, tmp_path, name):
    project, count = export(name)
    file = read_shapes(tmp_path / name)
    uses = {it: Use(role, it.height_m) for it, role in proposed_roles(file).items()}
    before, after = project.plot, project.with_values(place(project, file, uses).keys).plot

    def apart(first, second):
        return shapely.MultiPoint(first).hausdorff_distance(shapely.MultiPoint(second))

    assert all(apart(a, b) < 0.01 for a, b in zip(before.rings(), after.rings(), strict=True))
    for a, b in zip(*(it.keep_outs + it.obstacles for it in (before, after)), strict=True):
        assert apart(a.points, b.points) < 0.01 and (a.line is None) == (b.line is None)
        assert (a.width_m, a.margin_m) == (b.width_m, b.margin_m)
    assert [it.height_m for it in after.obstacles] == [3, 1, 15]
    assert after.obstacles[0].name == " ".join(NAME.split())
    covered_m2 = sum(file.area_m2(it) for it in file.shapes if it.layer == "MODULES")
    assert covered_m2 == pytest.approx(count * 1.72 * 1.13 * np.cos(np.radians(15)), rel=0.001)


def test_the_list_places_each_module_on_the_plan_and_on_the_earth(export, tmp_path):
    _, count = export("modules.csv")
    table = np.genfromtxt(tmp_path / "modules.csv", delimiter=",", names=True)
    assert len(table) == count
    np.testing.assert_allclose(table["z_m"], 0.2 + 1.13 / 2 * np.sin(np.radians(15)), atol=1e-5)
    on_plan = pyproj.Proj(proj="aeqd", lat_0=LATITUDE, lon_0=LONGITUDE, ellps="WGS84")
    found = on_plan(table["longitude"], table["latitude"])
    np.testing.assert_allclose(found, (table["x_m"], table["y_m"]), atol=0.002)


def test_a_drawing_goes_back_in_its_own_coordinates_unit_and_direction(export, tmp_path):
    corners = np.array(ROOF) / 0.3048 + (40_585_366.7, 3_433_935.5)
    drawing = samples.dxf(lambda space: space.add_lwpolyline(corners.tolist(), close=True), units=2)
    options = ("--plot", save(tmp_path, "survey.dxf", drawing), "--plot-bearing", "20")
    _, count = export("plan.dxf", {}, *options)
    back = ezdxf.readfile(tmp_path / "plan.dxf")
    assert (back.dxfversion, back.units, back.audit().errors) == ("AC1024", 2, [])
    handles = [int(it.dxf.handle, 16) for it in back.modelspace()]
    assert len(set(handles)) == len(handles) and max(handles) < int(back.header["$HANDSEED"], 16)
    layers = back.modelspace().groupby("layer")
    (plot,) = (shapely.Polygon(it.get_points("xy")) for it in layers["PLOT"])
    assert plot.hausdorff_distance(shapely.Polygon(corners)) < 0.001
    assert len(layers["MODULES"]) == len(layers["MODULES_3D"]) == count
    # Rows that face 200° run along the x axis of a drawing whose y axis bears 20°.
    first, second, *_ = layers["MODULES"][0].get_points("xy")
    np.testing.assert_allclose(np.abs(np.subtract(first, second)), (1.72 / 0.3048, 0), atol=1e-4)


def test_a_rectangle_is_exported_around_its_modules(export, tmp_path):
    export("plan.geojson", {"plot.setback_left_m": 6, "plot.setback_front_m": 0})
    features = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))["features"]
    plot, buildable, *runs = (shapely.geometry.shape(it["geometry"]) for it in features)
    assert len(runs) == 12 and all(it.exterior.is_ccw for it in (plot, buildable, *runs))
    assert all(buildable.buffer(2e-8).contains(run) for run in runs)


def test_the_keywords_replace_the_outline_and_the_horizon(tmp_path):
    hills = save(tmp_path, "hills.json", FILES["pvgis.json"])
    with pytest.warns(UserWarning) as warned:
        project = pvdesigner.load_project(
            "flat-roof", plot=save(tmp_path, "roof.kmz"), horizon=hills
        )
    np.testing.assert_allclose(project.plot.parts[0].outline, ROOF, atol=0.001)
    assert project.plot.origin_deg == pytest.approx((LATITUDE, LONGITUDE))
    assert dict(project.horizon.points) == HILLS
    assert all(
        any(it in str(w.message) for w in warned) for it in ("km from the site", "gap of 90°")
    )


def _two_outlines(space):
    for layer, ring in (("Roof", ROOF), ("Court", COURT)):
        space.add_lwpolyline(ring, close=True, dxfattribs={"layer": layer})


def test_a_chosen_outline_within_another_is_its_hole(tmp_path):
    path = save(tmp_path, "two.dxf", samples.dxf(_two_outlines))
    with pytest.warns(UserWarning, match="widest setback, 1.2 m"):
        plot = pvdesigner.load_project("flat-roof", plot=path, plot_shape="roof, court").plot
    (part,) = plot.parts
    assert plot.setback_m == 1.2
    assert (part.outline, part.holes) == (tuple(ROOF), (tuple(COURT),))


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (lambda: samples.dxf(_two_outlines), {}, "--plot-shape: “Roof” (900 m²), “Court” (20 m²)"),
        (samples.dxf, {"plot_shape": "Barn"}, "no shape “Barn”"),
        (samples.dxf, {"plot_unit": "furlong"}, "m, cm, mm"),
        (lambda: "x_m,y_m\n0,0\n40000,0\n0,9000\n", {}, "40.0 km across"),
        (lambda: samples.geojson(ROOF), {}, "read as degrees"),
        (lambda: FILES["pvgis.json"], {}, "as a horizon"),
    ],
)
def test_a_doubtful_plot_is_refused_with_the_remedy(tmp_path, content, options, words):
    with pytest.raises(pvdesigner.InputError) as raised:
        pvdesigner.load_project("flat-roof", plot=save(tmp_path, "plot.txt", content()), **options)
    assert words in str(raised.value)


def test_swapped_coordinates_are_pointed_out(tmp_path):
    swapped = samples.geojson([(36.1, -79.95), (36.1, -79.951), (36.101, -79.95)])
    with pytest.warns(UserWarning) as warned:
        pvdesigner.load_project("flat-roof", plot=save(tmp_path, "roof.geojson", swapped))
    assert "longitude and latitude swapped" in str(warned[0].message)
