"""What every command does with its project, its weather and the place for its result."""

import io
import json
import sys
from pathlib import Path

import numpy as np
import pytest

import pvdesigner
from pvdesigner.base.atomic import write_atomically
from pvdesigner.files.project_file import parse_project, project_text
from pvdesigner.weather.built_in import built_in_path

QUICK = ("--evaluations", 8)


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_path_without_a_source_chooses_that_file():
    path = built_in_path("sand-point")
    typed = parse_project(f"[weather]\npath = '{path}'")
    scripted = pvdesigner.load_project("toronto").with_values({"weather.path": path})

    assert typed.weather == scripted.weather
    assert (typed.weather.source, typed.weather.path) == ("file", str(path))


def test_a_path_left_over_from_an_earlier_choice_does_not():
    project = parse_project('[weather]\nsource = "miami"\npath = "old.epw"')

    assert parse_project(project_text(project, Path.cwd())).weather.source == "miami"


@pytest.mark.parametrize("weather", ["Sand-Point", built_in_path("sand-point")])
def test_other_weather_reaches_the_compromise_too(weather):
    Path("p.toml").write_text('[compromise]\nsky = "hottel"')

    project = pvdesigner.load_project("p.toml", weather=weather)

    assert (project.location.latitude_deg, project.compromise.sky) == (55.317, "auto")


def test_a_plot_from_the_other_hemisphere_gets_a_warning(cli):
    words = ("optimize", "toronto", *QUICK, "--set", "plot.shape=rectangle", "--set")

    assert "away from the equator" in cli(*words, "plot.bearing_deg=20")[2]
    assert "away from the equator" not in cli(*words, "plot.bearing_deg=90")[2]


def test_the_weather_command_takes_an_example(cli):
    assert cli("weather", "toronto") == cli("weather", "toronto-tables")


def test_the_compromise_takes_an_example_by_name():
    with pytest.raises(pvdesigner.InputError, match=r"compromise\.cv"):
        pvdesigner.compromise("miami", cv=-1)


def test_a_script_may_give_numpy_values():
    changes = {"mounting.rows": np.int64(4), "mounting.tilt_choices_deg": np.arange(10, 30, 10)}

    rack = pvdesigner.load_project("toronto").with_values(changes).mounting

    assert (rack.rows, rack.tilt_choices_deg) == ((4, 4), (10, 20))


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("[plot]\nbearing_deg = 195", "plot.shape is “turns-with-rows”. Set that to “rectangle”"),
        (
            '[model]\nkind = "incident"\nshading = "linear"',
            "model.kind is “incident”. Set that to “electrical”",
        ),
        ('[weather]\npath = "C:\\Users\\site.epw"', "forward slashes"),
        ("LOCATION,Sydney,NSW,AUS", "--weather"),
        ('[model]\nkind = "electrical"', "for weather.wind_m_s"),
    ],
)
def test_a_typed_project_gets_the_remedy_for_its_own_fault(cli, text, remedy):
    Path("p.toml").write_text(text)

    status, _, errors = cli("optimize", "p.toml", *QUICK)

    assert status == 2
    assert remedy in errors


def test_a_key_that_the_project_ignores_gets_a_warning_unless_there_is_an_error(cli):
    words = ("optimize", "toronto", *QUICK, "--set", "limits.capacity_kwp=10,20")

    assert cli(*words)[::2] == (
        0,
        "warning: limits.capacity_kwp has no effect while model.kind is incident.\n",
    )
    assert len(cli(*words, "--set", "limits.budget=0")[2].splitlines()) == 1
    assert "no effect in this project" in cli(*words, "--set", "mounting.max_shade_pct=5")[2]


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        (("optimize", "p.toml", "-o", "./p.toml"), "made from it"),
        (("weather", "p.toml", "-o", "p.toml"), "made from it"),
        (("orient", "p.toml", "--map", "p.toml"), "Give --map another"),
        (("optimize", "p.toml", "--evaluations", 10**7, "-o", "no/front.csv"), "does not exist"),
    ],
)
def test_a_bad_place_for_the_result_is_refused_before_the_work(cli, words, fault):
    Path("p.toml").write_text('title = "Mine"')

    status, _, errors = cli(*words)

    assert (status, Path("p.toml").read_text()) == (2, 'title = "Mine"')
    assert fault in errors


def test_a_starred_design_that_lacks_a_variable_is_named(cli):
    Path("p.toml").write_text("[[starred]]\nrows = 2")

    assert "Starred design 1: height_m is missing" in cli("report", "p.toml", "-o", "r.pdf")[2]


def test_a_dash_is_standard_output(cli):
    assert cli("examples", "-o", "-") == cli("examples")


def test_a_full_disk_behind_standard_output_gets_one_message(cli, monkeypatch):
    class Full(io.BytesIO):
        def write(self, _):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Full()))

    status, _, errors = cli("examples")

    assert (status, len(errors.splitlines())) == (2, 1)
    assert "No space left" in errors


def test_warnings_stay_out_of_the_result_when_standard_error_is_closed(cli, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)

    _, output, _ = cli("weather", "clear-sky", "--latitude", 3, "--longitude", 3, "--json")

    sys.stderr.close()
    assert json.loads(output)["warnings"]


def test_text_that_the_locale_could_not_decode_is_written_as_utf8(cli):
    name = "Zürich 東 ".encode().decode("ascii", "surrogateescape") + "\udce9"

    write_atomically("name.txt", name)
    _, output, _ = cli("weather", "toronto-tables", "--set", f"site.name={name}", "--json")

    assert Path("name.txt").read_text("utf-8") == json.loads(output)["name"] == "Zürich 東 \ufffd"
