from datetime import datetime

import pytest

from pvdesigner import InputError, evaluate, load_project
from pvdesigner.base.time_zones import zone
from pvdesigner.files.project_file import parse_project
from pvdesigner.project.model import Project


def zone_of(project):
    return project.site.zone_at(project.location)


@pytest.mark.parametrize(
    ("latitude", "longitude", "name"),
    [
        (36.84, -2.46, "Europe/Madrid"),  # Almería lies west of Greenwich.
        (33.45, -112.07, "America/Phoenix"),
        (-34.93, 138.6, "Australia/Adelaide"),
        (0, -30, "Etc/GMT+2"),
    ],
)
def test_the_zone_is_the_one_at_the_site(latitude, longitude, name):
    site = {"latitude_deg": latitude, "longitude_deg": longitude}

    assert zone_of(Project.from_dict({"site": site, "weather": {"source": "clear-sky"}})) == name


@pytest.mark.parametrize(
    ("typed", "hours_east"),
    [("GMT+1", 1), ("utc -05:00", -5), ("GMT+0", 0), ("Etc/GMT+1", -1), ("buenos aires", -3)],
)
def test_a_typed_zone_means_what_it_says(typed, hours_east):
    name = zone_of(Project().with_values({"site.time_zone": typed}))

    assert zone(name).utcoffset(datetime(2024, 7, 1)).total_seconds() == 3600 * hours_east


@pytest.mark.parametrize("typed", ["Pacific", "central", "West", "UTC+5:30", "GMT+15"])
def test_a_name_that_fits_several_zones_or_none_is_refused(typed):
    with pytest.raises(InputError, match=r"site\.time_zone"):
        Project().with_values({"site.time_zone": typed})


@pytest.mark.parametrize(("version", "name"), [(2, "America/Toronto"), (3, "off")])
def test_off_was_the_default_of_older_files(version, name):
    assert zone_of(parse_project(f'format_version = {version}\nsite.time_zone = "off"')) == name


def test_an_evening_price_follows_daylight_saving_by_default():
    evening = [{"hours": [17, 21], "sell_per_kwh": 0.5}]
    project = load_project("ground-mount").with_values({"tariff.periods": evening})
    design = {"rows": 4, "height_m": 2.28, "tilt_deg": 20, "gap_m": 3}
    design |= {"azimuth_deg": 180, "clearance_m": 0.5}

    default, named, standard = (
        evaluate(project.with_values(changes), [design]).income_per_year[0]
        for changes in ({}, {"site.time_zone": "New York"}, {"site.time_zone": "off"})
    )

    assert default == named > 1.1 * standard
