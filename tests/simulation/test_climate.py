import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pvlib
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import MissingFileError
from pvdesigner.files.weather import with_weather_file
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.weather.built_in import built_in_path
from pvdesigner.weather.formats import describe
from pvdesigner.weather.options import ImportOptions, OptionsNeededError
from tests.weather.files import PLACE, epw, ghi_kwh, invented, plain

HERE = {"site.latitude_deg": 46.5, "site.longitude_deg": 7.5, "weather.utc_offset_h": 1}


@pytest.fixture
def epw_file(tmp_path):
    (path := tmp_path / "site.epw").write_text(epw(invented()))
    return path


@pytest.fixture
def logger_file(tmp_path):
    (path := tmp_path / "logger.csv").write_text(plain(invented()))
    return path


def test_the_toronto_tables():
    weather = load_weather(Project())

    assert weather.tabulated and weather.warnings == ()
    assert weather.weight_h.sum() == 8760
    assert weather.month.tolist() == np.arange(1, 13).repeat(24).tolist()
    # January at 7 h has diffuse light but no angles; at 12 h the sun is 7° short of south.
    assert (weather.dhi[7], weather.sun_elevation_deg[7]) == (4.9, -90)
    assert weather.solar_hour[12] == pytest.approx(11.55, abs=0.05)


def test_the_toronto_tables_need_no_heavy_library():
    code = (
        "import sys; from pvdesigner.simulation.climate import load_weather, Project;"
        "load_weather(Project()); assert not {'pandas', 'pvlib', 'scipy'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("source", "kwh"), [("miami", 1793), ("greensboro", 1566), ("sand-point", 829)]
)
def test_a_built_in_year_brings_its_place(source, kwh):
    project = Project().with_values({"weather.source": source})

    weather = load_weather(project)

    assert ghi_kwh(weather) == pytest.approx(kwh, abs=0.5)
    assert weather.warnings == ()
    stated = describe(built_in_path(source), ImportOptions()).location
    assert project.location.latitude_deg == weather.location.latitude_deg == stated.latitude_deg
    assert project.location.longitude_deg == stated.longitude_deg


@pytest.mark.parametrize("latitude", [-90, -33.9, 0, 78.2])
def test_a_clear_sky_anywhere(latitude):
    changes = {
        "weather.source": "clear-sky",
        "site.latitude_deg": latitude,
        "site.longitude_deg": 151,
    }
    weather = load_weather(Project().with_values(changes))

    place = pvlib.location.Location(latitude, 151, altitude=0)
    time = pd.DatetimeIndex(weather.time_utc[::7], tz="UTC")
    assert weather.ghi[::7].sum() == pytest.approx(place.get_clearsky(time).ghi.sum(), rel=2e-3)
    assert "upper bound" in weather.warnings[0]
    assert weather.location.utc_offset_h == 10 and weather.location.name != "Toronto"


def test_a_place_is_never_ignored_in_silence():
    with pytest.raises(InputError, match="clear-sky") as refusal:
        load_weather(Project().with_values({"site.latitude_deg": 10}))
    assert refusal.value.code == "site-without-weather"
    with pytest.raises(InputError, match="only to a weather file"):
        Project().with_values({"weather.time_shift_min": 10})
    far = Project().with_values({"weather.source": "miami", "site.latitude_deg": 10})
    assert [it.code for it in load_weather(far).warnings] == ["site-far-from-weather"]


def test_a_file_replaces_the_site_and_can_be_corrected(epw_file):
    project = with_weather_file(Project(), epw_file)
    assert tuple(project.site.model_dump().values()) == ("Oberdorf", 46.5, 7.5, 540, 1, "auto")

    weather = load_weather(project.with_values({"site.latitude_deg": 46}))

    assert weather.location.latitude_deg == 46
    assert "46.50° N" in weather.warnings[0]


def test_a_plain_file_never_takes_the_old_site(logger_file):
    for project in (Project(), Project().with_values({"weather.source": "miami"})):
        with pytest.raises(OptionsNeededError):
            with_weather_file(project, logger_file)
    typed = {"weather.source": "file", "weather.path": str(logger_file)}
    with pytest.raises(OptionsNeededError):
        load_weather(Project().with_values(typed))

    weather = load_weather(Project().with_values(typed | HERE))

    assert (weather.location.coordinates, weather.location.utc_offset_h) == (PLACE.coordinates, 1)


def test_the_same_inputs_give_the_same_object(epw_file):
    project = with_weather_file(Project(), epw_file)
    with ThreadPoolExecutor(3) as pool:
        first, *others = pool.map(
            load_weather, [project, project, project.with_values({"title": "b"})]
        )

    assert all(other is first for other in others)


def test_a_changed_file_is_noticed_and_keeps_its_options(logger_file):
    project = with_weather_file(Project(), logger_file, HERE)
    assert load_weather(project).warnings == ()

    logger_file.write_text(plain(invented().assign(wind=2)))

    weather = load_weather(project)
    assert weather.warnings[0].code == "weather-changed" and (weather.wind_m_s == 2).all()
    assert load_weather(with_weather_file(project, logger_file)).warnings == ()


def test_a_moved_file_is_missing_and_keeps_its_options(logger_file):
    project = with_weather_file(Project(), logger_file, HERE)
    moved = logger_file.rename(logger_file.with_name("moved.csv"))

    with pytest.raises(MissingFileError):
        load_weather(project)
    assert load_weather(with_weather_file(project, moved)).location.latitude_deg == 46.5


def test_constants_fill_in_only_where_records_lack_them(epw_file):
    constants = Project().with_values({"weather.temperature_c": 12})

    tables, year = load_weather(constants), load_weather(with_weather_file(constants, epw_file))

    assert (tables.temperature_c == 12).all() and tables.wind_m_s is None
    assert (tables.warnings[0].code, tables.warnings[0].key) == (
        "constant-weather",
        "weather.temperature_c",
    )
    assert year.temperature_c.std() > 0 and year.warnings == ()
