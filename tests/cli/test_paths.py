"""No command writes over what it reads, and no file name gives a traceback."""

import argparse
import errno
import io
import os
import re
import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest

from pvdesigner.base.assets import asset
from pvdesigner.cli.main import COMMANDS
from pvdesigner.cli.paths import OutputPath

LONG = "x" * 300


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Recorder:
    """Stands in for a parser and its groups, and keeps the arguments that are declared."""

    def __init__(self):
        self.actions, self._parser = [], argparse.ArgumentParser()

    def add_argument(self, *names, **options):
        self.actions.append(self._parser.add_argument(*names, **options))

    def __getattr__(self, name):
        return lambda *_, **__: self


def declared(command):
    recorder = Recorder()
    import_module(f"pvdesigner.cli.{command}").add_arguments(recorder)
    return recorder.actions


@pytest.mark.parametrize("command", COMMANDS)
def test_every_output_is_kept_from_every_input(cli, command):
    Path("mine.csv").write_text("mine")
    actions = declared(command)
    files = [it for it in actions if re.search("FILE|PATH|PROJECT|csv", str(it.metavar))]
    outputs = [it for it in files if it.type is OutputPath]
    inputs = [it for it in files if it not in outputs]
    assert not [it.dest for it in inputs if re.match(r"(also )?writes?\b", it.help or "")]

    for output, source in ((output, source) for output in outputs for source in inputs):
        values = {it: it.dest for it in actions if it.required}
        values |= {source: "mine.csv", output: "./mine.csv"}
        words = [word for it, value in values.items() for word in (*it.option_strings[:1], value)]
        status, _, errors = cli(command, *words)
        assert (status, "the result is made from it" in errors) == (2, True), words
    assert Path("mine.csv").read_text() == "mine"


@pytest.mark.parametrize(
    "words",
    [
        ("cigre-mv", "--network", "net"),
        ("cigre-mv", "--network", "net/lines.csv"),
        ("grid.toml",),
    ],
)
def test_a_table_of_the_network_is_an_input(cli, words):
    shutil.copytree(asset("data", "networks", "cigre-mv"), "net")
    Path("grid.toml").write_text('[hosting]\nnetwork = "file"\nnetwork_path = "net"')
    Path("net/result.txt").write_text("old")

    assert "made from it" in cli("hosting", *words, "--csv", "buses", "-o", "net/buses.csv")[2]
    assert cli("hosting", *words, "--template", "copy", "-o", "net/result.txt")[0] == 0


def test_a_file_that_the_project_names_is_an_input_under_any_name(cli):
    Path("p.toml").write_text('[weather]\nsource = "miami"\nmore_paths = ["a.epw", "b.epw"]')
    Path("b.epw").write_text("mine")
    os.link("b.epw", "link.csv")

    assert "made from it" in cli("optimize", "p.toml", "-o", "link.csv")[2]


def test_two_outputs_may_not_share_a_file(cli):
    errors = cli("evaluate", "toronto", "one.csv", "--hourly", "a.csv", "-o", "./a.csv")[2]
    assert "--hourly writes there too" in errors


@pytest.mark.parametrize(
    "words",
    [
        ("optimize", LONG),
        ("gui", LONG),
        ("weather", LONG),
        ("orient", LONG),
        ("examples", "-o", LONG),
        ("examples", "-o", f"{LONG}/a.txt"),
        ("evaluate", "toronto", LONG),
        ("optimize", "toronto", "--weather", LONG),
        ("hosting", "cigre-mv", "--network", LONG),
        ("hosting", "cigre-mv", "--template", LONG),
    ],
    ids=lambda words: " ".join(words)[:32],
)
def test_a_name_that_is_too_long_gets_one_message(cli, words):
    status, _, errors = cli(*words)
    assert (status, len(errors.splitlines())) == (2, 1)


def test_a_closed_pipe_is_no_error_in_the_words_of_windows_either(monkeypatch):
    from pvdesigner.cli.output import emit

    class Closed(io.BytesIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as windows, pytest.raises(BrokenPipeError):
        windows.setattr(sys, "stdout", io.TextIOWrapper(Closed()))
        windows.setattr(sys, "platform", "win32")
        emit(argparse.Namespace(output=None), "text")
