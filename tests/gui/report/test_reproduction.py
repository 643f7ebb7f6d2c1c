import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvdesigner.cli import report
from pvdesigner.cli.optimize import project_to_search
from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.files.weather import with_weather_file
from pvdesigner.gui.report.command import command_for
from pvdesigner.gui.report.shells import cmd_lines, posix_lines
from pvdesigner.weather.built_in import built_in_path

STAR = {"name": 'a "b" 東', "rows": 3, "height_m": 1 / 3, "tilt_deg": 1e-7, "gap_m": 1}
SECTIONS = "title note site weather plot mounting module model costs limits search starred"


def reopened(words):
    parser = argparse.ArgumentParser()
    report.add_arguments(parser)
    return project_to_search(parser.parse_args(words[2:]))


def assert_same_study(first, second):
    for name in SECTIONS.split():
        assert first.value(name) == second.value(name)


@pytest.mark.parametrize("example", ["toronto", "flat-roof"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"title": " =1+1\n<b>x</b> ", "starred": [STAR], "search.seed": 9, "limits.budget": 1e5},
        {"plot.shape": "rectangle", "plot.setback_left_m": 1, "model.kind": "electrical"},
        {"plot.shape": "turns-with-rows", "model.kind": "incident", "mounting.rows": [2, 2]},
        {"model.kind": "electrical", "model.lumped_loss_pct": 5, "model.soiling_loss_pct": 2},
        {"weather.source": "miami", "site.name": "Greensboro"},
        {"weather.source": "clear-sky", "site.latitude_deg": -34, "site.longitude_deg": 151},
    ],
)
def test_unsaved_project_is_rebuilt_by_its_command(example, changes):
    project = read_project(example).with_values(changes)
    words = command_for(project, None, Path("a.pdf"))
    assert_same_study(reopened(words), project)
    assert changes or "--set" not in words


def test_saved_project_is_named_and_only_later_edits_are_spelled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    weather = shutil.copy(built_in_path("greensboro"), tmp_path / "Zürich 東.csv")
    project = with_weather_file(read_project("toronto"), weather)
    words = command_for(project, None, tmp_path / "a.pdf")
    assert_same_study(reopened(words), project)
    assert tmp_path.name not in " ".join(words)

    write_project(project, tmp_path / "-own.toml")
    edited = project.with_values({"plot.depth_m": 14})
    words = command_for(edited, tmp_path / "-own.toml", tmp_path / "a.pdf")
    assert words[2:6] == ("./-own.toml", "--set", "plot.depth_m=14.0", "--algorithm")
    assert_same_study(reopened(words), edited)


@pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")
@given(st.lists(st.text("ab -'\"\\$<東", max_size=90), min_size=1, max_size=6))
def test_a_shell_reads_the_lines_back_as_the_words(words):
    lines = posix_lines(["printf", r"%s\0", *words], 40)
    printed = subprocess.run(["sh"], input="\n".join(lines).encode(), capture_output=True).stdout
    assert printed.decode().split("\0")[:-1] == words
    assert max(map(len, lines)) <= 40


def test_windows_lines_end_in_a_caret_and_break_before_options():
    words = ["pvdesigner", "report", r"a b\c.toml", "--set", 'title="R&D"', "-o", "r.pdf"]
    assert cmd_lines(words, 36) == [
        r'pvdesigner report ^"a b\c.toml^" ^',
        r'--set title=\^"R^&D\^" -o r.pdf',
    ]


@pytest.mark.skipif(sys.platform != "win32", reason="needs cmd.exe")
def test_the_command_prompt_reads_the_lines_back_as_the_words(tmp_path):
    (tmp_path / "echo_words.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    words = ["a b\\", "--set", 'starred=[{name="R&D <1> ^ (x|y)",rows=3}]' * 3, "-o", "r.pdf"]
    lines = cmd_lines([Path(sys.executable).name, "echo_words.py", *words], 40)
    (tmp_path / "run.bat").write_text("\n".join(["@echo off", *lines, ""]))
    run = subprocess.run(["cmd", "/c", "run.bat"], cwd=tmp_path, capture_output=True)
    assert json.loads(run.stdout) == words
