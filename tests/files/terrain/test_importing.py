import csv
import random
import warnings

import numpy as np
import pytest
import rasterio
from rasterio.transform import Affine

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import parse_project, project_text
from pvdesigner.files.terrain.importing import read_terrain
from pvdesigner.files.terrain.reading import holds_terrain
from tests.files.outlines.samples import damaged, geojson, save
from tests.files.terrain import samples
from tests.files.terrain.samples import SURVEYS, in_drawing, on_map, plane, raster

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FUZZED = 20


def heights_on_plot(project, count=9):
    corners = np.array(project.plot.parts[0].outline)
    east, north = np.meshgrid(*np.linspace(corners.min(axis=0), corners.max(axis=0), count).T)
    return east - corners[0, 0], north - corners[0, 1], project.terrain.height_m(east, north)


def assert_is_the_plane(project):
    east, north, heights = heights_on_plot(project)
    np.testing.assert_allclose(heights, plane(east, north), atol=0.003)


def codes(project, path, **keywords):
    return [notice.code for notice in read_terrain(project, path, **keywords)[1]]


@pytest.mark.parametrize(
    ("options", "keywords"),
    [
        ({"compress": "lzw"}, {}),
        ({"code": 4326, "cell": 1e-4}, {}),
        ({"code": 3857, "driver": "AAIGrid"}, {}),
        ({"code": 2056, "named": False}, {"terrain_crs": 2056}),
        ({"unit_m": 0.3048}, {"terrain_unit": "ft"}),
        ({"unit_m": 1200 / 3937, "crs": "EPSG:25833+6360"}, {}),
        ({"named": False, "profile": "baseline", "tfw": "yes"}, {"terrain_crs": "EPSG:25833"}),
    ],
)
def test_a_raster_is_read_with_its_grid_north_its_cells_and_its_unit(tmp_path, options, keywords):
    path = raster(tmp_path / "ground.tif", **options)
    assert holds_terrain(path)
    assert_is_the_plane(on_map(tmp_path, path, **keywords))


@pytest.mark.parametrize("name", SURVEYS)
def test_a_survey_is_in_the_coordinates_of_the_plots_drawing(tmp_path, name):
    assert_is_the_plane(in_drawing(tmp_path, save(tmp_path, name, SURVEYS[name]())))


def test_other_layers_can_be_chosen(tmp_path):
    path = save(tmp_path, "faces.dxf", samples.dxf_faces())
    roofs = in_drawing(tmp_path, path, terrain_layers="roofs")
    assert heights_on_plot(roofs)[2][0, 0] == pytest.approx(406)
    with pytest.raises(InputError, match="Choose from: “DTM”, “Roofs”"):
        in_drawing(tmp_path, path, terrain_layers="Lawn")


def test_terrain_is_saved_whole_and_leaves_with_its_plot(tmp_path):
    project = on_map(tmp_path, raster(tmp_path / "ground.tif"))
    assert parse_project(project_text(project)) == project
    saved = save(tmp_path, "site.toml", project_text(project))
    elsewhere = save(tmp_path, "other.geojson", geojson([(9, 50), (9.001, 50), (9, 50.001)]))
    moved = pvdesigner.load_project(saved, plot=elsewhere)
    assert (moved.has_terrain, moved.horizon.points) == (False, ())


def test_a_small_hole_is_filled_and_a_missing_part_refused(tmp_path):
    def with_hole(east, north):
        return np.where(np.hypot(east - 20, north - 20) < 5, -9999, plane(east, north))

    path = raster(tmp_path / "hole.tif", cell=1, cells=200, surface=with_hole)
    project = on_map(tmp_path, path)
    east, north, heights = heights_on_plot(project)
    np.testing.assert_allclose(heights, plane(east, north), atol=0.05)
    assert "terrain-holes-filled" in codes(project, path)
    with pytest.raises(InputError, match=r"does not cover the plot: 4[2-6] % of it is missing"):
        on_map(tmp_path, raster(tmp_path / "small.tif", code=25832, cell=1))


def test_far_hills_become_the_horizon_unless_there_is_one(tmp_path):
    def ridge(east, north):
        return np.where(north < -980, 500, 400)

    path = raster(tmp_path / "valley.tif", cell=20, cells=160, surface=ridge)
    project = on_map(tmp_path, path)
    # From 1.5 m above the plot's middle, the ridge is 98.5 m high and 1 km away.
    assert project.horizon.elevation_deg([0, 90, 180]) == pytest.approx([0, 0, 5.6], abs=0.15)
    own = save(tmp_path, "own.csv", "0,1\n90,1\n180,1\n270,1\n")
    assert on_map(tmp_path, path, horizon=own).horizon.elevation_deg(180) == 1


def test_a_vast_raster_is_read_only_around_the_plot(tmp_path):
    with rasterio.open(raster(tmp_path / "near.tif")) as near:
        heights, frame, crs = near.read(1), near.transform, near.crs
    shape = {"width": 200_000, "height": 200_000, "count": 1, "dtype": "float32", "nodata": -1}
    storage = {
        "tiled": True,
        "blockxsize": 512,
        "blockysize": 512,
        "sparse_ok": True,
        "bigtiff": "yes",
    }
    frame = frame @ Affine.translation(-100_000, -100_000)
    with rasterio.open(
        tmp_path / "160GB.tif", "w", crs=crs, transform=frame, **shape, **storage
    ) as vast:
        vast.write(heights, 1, window=((100_000, 100_060),) * 2)
    assert_is_the_plane(on_map(tmp_path, tmp_path / "160GB.tif"))


@pytest.mark.parametrize(
    ("options", "keywords", "words"),
    [
        ({"named": False}, {}, "--terrain-crs"),
        ({}, {"terrain_crs": "Gauss"}, "not a known map projection"),
        ({}, {"terrain_crs": 25832}, "100 % of it is missing"),
        ({"unit_m": 0.01}, {}, "--terrain-unit"),
        ({}, {"terrain_layers": "DTM"}, "no layers"),
    ],
)
def test_a_raster_that_does_not_fit_names_the_remedy(tmp_path, options, keywords, words):
    with pytest.raises(InputError, match=words):
        on_map(tmp_path, raster(tmp_path / "ground.tif", **options), **keywords)


def test_heights_in_feet_are_noticed_by_the_sites_elevation(tmp_path):
    site = {"site.latitude_deg": 47.48, "site.longitude_deg": 8.55, "site.elevation_m": 420}
    project = on_map(tmp_path, None).with_values({"weather.source": "clear-sky", **site})
    assert "terrain-unit-doubtful" in codes(project, raster(tmp_path / "a.tif", unit_m=0.3048))
    assert "terrain-unit-doubtful" not in codes(project, raster(tmp_path / "b.tif"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            '<VRTDataset rasterXSize="9"><SourceFilename>a.tif</SourceFilename></VRTDataset>',
            "not LandXML",
        ),
        ('<!DOCTYPE a [<!ENTITY b "c">]><LandXML>&b;</LandXML>', "DOCTYPE"),
        ("point,easting,northing\n1,0,0\n", "only two of the columns"),
        ("0 0 1\n1 1 1\n", "at least three points"),
        ("time,ghi\n1,2\n", "an easting, a northing and a height"),
        ("1,0,0,5\n2,9000,0,5\n3,0,9000,5\n4,9000,9000,5\n", "Add a header row"),
    ],
)
def test_a_file_without_usable_heights_gets_a_message(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        in_drawing(tmp_path, save(tmp_path, "ground.tif", content))


@pytest.mark.parametrize(
    "heights", [[[1, 2], [3]], [[1, 2]], [[1, "2"], [3, 4]], [[1, 2], [3, 1e5]], 7]
)
def test_typed_heights_must_form_a_grid(heights):
    with pytest.raises(InputError, match=r"terrain\.heights_m"):
        pvdesigner.load_project("flat-roof").with_values({"terrain.heights_m": heights})


@pytest.mark.parametrize("name", ["pnezd.csv", "surface.xml", "grid.asc", "bare.dxf", "ground.tif"])
def test_damaged_files_give_heights_or_a_message(tmp_path, name):
    if name == "ground.tif":
        project, content = (
            on_map(tmp_path, None),
            raster(tmp_path / name, cell=20, cells=6).read_bytes(),
        )
    elif name == "bare.dxf":
        spots = samples.table("0\nPOINT\n8\nA\n10\n{x}\n20\n{y}\n30\n{z}")
        content = f"0\nSECTION\n2\nENTITIES\n{spots}0\nENDSEC\n0\nEOF\n".encode()
        project = in_drawing(tmp_path, None)
    else:
        project, content = in_drawing(tmp_path, None), SURVEYS[name]().encode()
    project = project.with_values({"horizon.points": [(0, 1)]})
    rng, read = random.Random(3), 0
    for turn in range(FUZZED):
        at = rng.randrange(len(content))
        mistyped = content[:at] + bytes([rng.choice(b"0179e-\xff")]) + content[at + 1 :]
        path = save(tmp_path, "damaged", mistyped if turn % 2 else damaged(content, rng))
        try:
            with warnings.catch_warnings(action="error"):
                keys, _ = read_terrain(project, path)
        except InputError as error:
            assert "damaged" in str(error)
        else:
            read += bool(np.isfinite(keys["terrain.heights_m"]).all())
    assert 0 < read < FUZZED


def test_public_files_give_their_heights_and_planes(data_dir, tmp_path):
    with (data_dir / "terrain" / "index.csv").open(encoding="utf-8") as index:
        rows = list(csv.DictReader(index))
    for row in rows:
        side_m = float(row["side_m"])
        square = side_m / 2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        keys = {"plot.shape": "polygon", "plot.parts": [{"outline": square}]}
        if row["latitude"]:
            keys["plot.origin_deg"] = (float(row["latitude"]), float(row["longitude"]))
        else:
            keys["plot.drawing_origin"] = (float(row["x"]), float(row["y"]))
            keys["plot.drawing_unit"] = row["z_unit"]
        project = pvdesigner.load_project("flat-roof").with_values(keys)
        project = project.with_values(read_terrain(project, data_dir / "terrain" / row["file"])[0])
        east, north, heights = (it.ravel() for it in heights_on_plot(project, 151))
        _, eastward, northward = np.linalg.lstsq(np.c_[east * 0 + 1, east, north], heights)[0]
        found = {
            "z_centre_m": (project.terrain.height_m(0, 0), 0.3),
            "plane_slope_deg": (np.degrees(np.arctan(np.hypot(eastward, northward))), 0.3),
            "plane_aspect_deg": (np.degrees(np.arctan2(-eastward, -northward)) % 360, 2),
        }
        for key, (value, tolerance) in found.items():
            assert value == pytest.approx(float(row[key]), abs=tolerance), (row["file"], key)
        assert max(np.shape(project.terrain.heights_m)) <= 250
