"""Every project, command and Python example of the manual runs, on files of the names it uses."""

import shlex
import tomllib
from pathlib import Path

import ezdxf
import numpy as np
import pandas as pd
import pytest

from pvdesigner import evaluate, load_project, optimize
from pvdesigner.files.lesson_file import read_lesson
from tests.manual.pages import PAGES, blocks, commands, examples
from tests.wiring.equipment import OND, PAN

SHORT = {"search.population": 12, "search.evaluations": 36}
_SHORT_SEARCH = ["--set", "search.population=12", "--evaluations", "36"]
_BUDGETS = {
    "optimize": _SHORT_SEARCH,
    "report": _SHORT_SEARCH,
    "sensitivity": _SHORT_SEARCH,
    "compare": ["--runs", "2", "--evaluations", "200", "--jobs", "1"],
}
"""Added at the end of a command, where they win over its own."""


def _write_site(path):
    drawing = ezdxf.new()
    for layer, size_m in (("Field", 40), ("Shed", 4)):
        corners = [(0, 0), (size_m, 0), (size_m, size_m), (0, size_m)]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    drawing.saveas(path)


def _write_survey(path):
    east, north = np.mgrid[-20:61:10, -20:61:10].reshape(2, -1)
    points = {"easting": east, "northing": north, "elevation": 270 + north / 20}
    pd.DataFrame(points).to_csv(path, index=False)


def _write_hours(path, heading, value):
    stamps = pd.date_range("2023-01-01", periods=8760, freq="h", tz="UTC")
    pd.DataFrame({"time": stamps, heading: value + stamps.hour}).to_csv(path, index=False)


_READERS_FILES = {
    "site.dxf": _write_site,
    "survey.csv": _write_survey,
    "hills.csv": lambda path: path.write_text("azimuth,elevation\n0,2\n90,8\n180,3\n270,5\n"),
    "module.pan": lambda path: path.write_text(PAN, "utf-8"),
    "inverter.ond": lambda path: path.write_text(OND, "utf-8"),
    "meter.csv": lambda path: _write_hours(path, "load (kW)", 5),
    "spot.csv": lambda path: _write_hours(path, "price", 60),
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def provide_files(text):
    for name, write in _READERS_FILES.items():
        if name in text:
            write(Path(name))


@pytest.mark.parametrize("text", examples("toml"))
def test_project_runs_as_written(text):
    path = Path("typed.toml")
    path.write_text(text, "utf-8")
    if "questions" in tomllib.loads(text):
        assert optimize(read_lesson(path).project.with_values(SHORT)).feasible.all()
        return
    project = load_project(path)

    front = optimize(project.with_values(SHORT))

    assert len(front) > 1 and front.feasible.all()
    assert front.specific_yield_kwh_kwp.between(700, 2200).all()
    assert (front.cost / front.capacity_kwp).min() < 2500
    assert len(front.attrs["warnings"]) <= 2
    for star in project.starred:
        assert evaluate(project, [star.variables]).feasible[0]


@pytest.mark.parametrize("page", [*filter(commands, PAGES)], ids=lambda page: page.stem)
def test_commands_run_in_the_order_of_their_page(page, cli, qapp):
    for name, _, text in blocks(page):
        if name:
            Path(name).write_text(text, "utf-8")
    for command in commands(page):
        provide_files(command)
        words = shlex.split(command)
        if words == ["--version"]:
            with pytest.raises(SystemExit, match="0"):
                cli(*words)
            continue

        status, output, errors = cli(*words, *_BUDGETS.get(words[0], []))

        assert status == 0, f"{command}: {errors}"
        files = [
            Path(word) for word in words if Path(word).suffix[1:].isalpha() and "=" not in word
        ]
        assert all(path.stat().st_size for path in files), command
        assert output or "-o" in words or "--template" in words, command


@pytest.mark.parametrize("text", examples("python"))
def test_python_runs_as_written(text, capsys):
    provide_files(text)

    exec(text, {})

    printed = capsys.readouterr().out
    assert printed and "nan" not in printed.split()


def test_the_sample_of_plain_weather_needs_no_options(cli):
    (sample,) = [it.values[0] for it in examples("csv") if it.id.startswith("weather-files")]
    day = [0] * 7 + [20, 130, 240, 310, 320, 270, 170, 50] + [0] * 8
    hours = "".join(f"01.01.2024 {hour:02}:30;{ghi};1,5;11\n" for hour, ghi in enumerate(day, 1))
    Path("plain.csv").write_text(sample + hours, "utf-8")

    status, output, errors = cli("weather", "plain.csv", "--part-year", "--json")

    assert status == 0, errors
    assert "46.5" in output
