import pytest

from pvdesigner import load_project
from pvdesigner.base.errors import InputError
from pvdesigner.project.editing import edit
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from tests.weather.files import epw, invented

GREENSBORO = {"name": "Greensboro", "latitude_deg": 36.1, "longitude_deg": -79.95}


@pytest.fixture
def epw_file(tmp_path):
    (path := tmp_path / "site.epw").write_text(epw(invented()))
    return path


@pytest.fixture
def greensboro():
    site = GREENSBORO | {"time_zone": "America/New_York"}
    return Project.from_dict({"site": site, "weather": {"source": "greensboro"}})


def test_other_weather_brings_its_name_place_and_zone(greensboro):
    edited = edit(greensboro, {"weather.source": "sand-point"})

    place = edited.project.location
    assert (place.name, place.latitude_deg) == ("Sand Point", 55.317)
    assert load_weather(edited.project).location.name == "Sand Point"
    assert edited.project.site.zone_at(place) == "America/Anchorage"
    assert [it.code for it in edited.notices] == ["zone-follows-weather"]


def test_a_file_named_by_its_key_brings_its_place(greensboro, epw_file):
    project = greensboro.with_values({"weather.path": str(epw_file)})

    assert project.location == load_weather(project).location
    assert (project.location.name, project.location.latitude_deg) == ("Oberdorf", 46.5)


def test_a_chosen_file_takes_its_options_and_place_away_with_it(epw_file):
    project = load_project("toronto", epw_file).with_values({"weather.time_shift_min": 30})

    other = project.with_values({"weather.path": "other.epw"})

    assert (other.weather.time_shift_min, other.weather.fingerprint) == ("off", "")
    assert other.site == Project().site


def test_a_clear_sky_stays_in_place_until_it_is_moved(greensboro):
    clear = greensboro.with_values({"weather.source": "clear-sky"})
    moved = clear.with_values({"site.longitude_deg": 140})

    assert (clear.location.latitude_deg, clear.location.elevation_m) == (36.1, 273)
    assert (clear.location.utc_offset_h, moved.location.utc_offset_h) == (-5, 9)


def test_a_typed_standard_time_does_not_follow_a_clear_sky_round_the_world():
    assert load_project("cigre-mv").with_values({"site.longitude_deg": 140}).clock.utc_offset_h == 9


def test_a_typed_clear_sky_asks_for_its_place():
    with pytest.raises(InputError, match=r"site\.latitude_deg"):
        load_weather(Project.from_dict({"weather": {"source": "clear-sky"}}))


def test_a_polygon_starts_as_the_rectangle():
    sizes = {"plot.width_m": 30, "plot.depth_m": 10, "plot.setback_left_m": 2}
    rectangle = Project().with_values({"plot.shape": "rectangle", **sizes})

    project = rectangle.with_values({"plot.shape": "polygon"})

    east, north = zip(*project.plot.parts[0].outline, strict=True)
    assert (max(east) - min(east), max(north) - min(north)) == (30, 10)
    assert (project.plot.setback_m, project.model.kind) == (2, "electrical")


def test_the_objectives_stay_usable():
    swapped = Project().with_values({"search.first_objective": "cost"})
    plain = load_project("ground-mount").with_values({"search.first_objective": "npv"})

    assert swapped.search.second_objective == "energy"
    assert plain.with_values({"model.kind": "incident"}).search.first_objective == "energy"
