import errno
import os
import sys
from pathlib import Path

import pytest

from pvdesigner.base import atomic
from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError


def test_a_save_clears_the_drafts_of_killed_saves_and_nothing_else(tmp_path):
    kept = [".a.csv.tmp", ".b.csv.0123abcd.tmp", "a.csv", "a.csv.0123abcd.tmp"]
    for name in (*kept, ".a.csv.0123abcd.tmp"):
        (tmp_path / name).write_text("half")

    write_atomically(tmp_path / "a.csv", "whole")

    assert sorted(path.name for path in tmp_path.iterdir()) == kept


def test_the_draft_of_a_save_in_progress_survives_another_save(tmp_path, monkeypatch):
    def save_meanwhile(_):
        monkeypatch.undo()
        write_atomically(tmp_path / "a.csv", "quick")

    monkeypatch.setattr(os, "fsync", save_meanwhile)
    write_atomically(tmp_path / "a.csv", "slow")

    assert [path.read_text() for path in tmp_path.iterdir()] == ["slow"]


def test_a_file_that_a_spreadsheet_holds_gets_the_advice_to_close_it(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    if sys.platform != "win32":
        monkeypatch.setattr(atomic, "_WINDOWS", True)
        monkeypatch.setattr(Path, "replace", refuse)
    (path := tmp_path / "a.csv").write_text("old")

    with path.open(), pytest.raises(InputError, match="close it there"):
        write_atomically(path, "new")

    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["why?.csv", "at 12:30.csv", "x" * 300], ids=["?", ":", "long"])
def test_an_illegal_name_gets_the_advice_to_choose_another(tmp_path, monkeypatch, name):
    monkeypatch.setattr(atomic, "_WINDOWS", True)

    with pytest.raises(InputError, match="Choose another name"):
        write_atomically(tmp_path / name, "new")

    assert not list(tmp_path.iterdir())
