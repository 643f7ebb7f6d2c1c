import errno
import os
from pathlib import Path

import pytest
from PySide6.QtWidgets import QMessageBox

from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.gui.shell.autosave import orphans
from pvdesigner.gui.start.new_dialog import NewDialog
from pvdesigner.gui.startup.folders import autosave_folder, settings
from pvdesigner.gui.startup.recent import recent_files
from tests.gui.counting_tab import replace_every_tab
from tests.gui.driving import (
    answer_next,
    choose,
    dismiss_message,
    notes_of,
    pick_file,
    press,
    type_into,
)

Button = QMessageBox.StandardButton


@pytest.fixture
def path(tmp_path, monkeypatch):
    path = tmp_path / "Zürich 東 & =1+1, x.toml"
    pick_file(monkeypatch, path)
    return path


@pytest.fixture
def window(open_window, monkeypatch):
    """A window with a depth of 14 m typed, but not yet entered."""
    replace_every_tab(monkeypatch)
    window = open_window()
    type_into(window.workspace.form.editor("plot.depth_m").boxes[0], "14", enter=False)
    return window


def test_save_takes_pending_text_and_the_file_becomes_recent(window, path):
    press(window, "Ctrl+S")
    assert read_project(path).plot.depth_m == 14
    assert (window.isWindowModified(), recent_files()) == (False, [path])
    assert not list(autosave_folder().iterdir())

    choose(window.file_menu, "New", "Field")
    window.findChild(NewDialog).accept()
    assert (window.session.project.model.shading, window.session.path) == ("electrical", None)
    choose(window.file_menu, "Open recent", "Zürich 東")
    assert window.session.project.plot.depth_m == 14


@pytest.mark.parametrize(
    ("button", "closes", "saves"),
    [(Button.Cancel, False, False), (Button.Discard, True, False), (Button.Save, True, True)],
)
def test_closing_asks_about_unsaved_work(window, path, button, closes, saves):
    asked = answer_next(button)
    assert (window.close(), path.exists()) == (closes, saves)
    assert asked == ["Save the changes to “Toronto”?"]
    assert not list(orphans())


def test_bad_file_names_the_key_and_leaves_the_work_alone(window, path):
    path.write_text("[plot]\ndepht_m = 3\n")
    press(window, "Ctrl+O")
    assert "plot.depht_m" in dismiss_message(window)
    assert window.workspace.form.editor("plot.depth_m").boxes[0].text() == "14"
    assert recent_files() == []


def test_field_in_error_is_not_silently_left_out_of_a_save(window, path):
    type_into(window.workspace.form.editor("plot.width_m").boxes[0], "wide")
    press(window, "Ctrl+S")
    assert "Row length" in dismiss_message(window)
    assert not path.exists()


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_failed_save_keeps_the_old_file_and_the_work(window, path, monkeypatch, code):
    window.documents.save()
    saved = path.read_bytes()
    window.session.edit({"plot.depth_m": 15})

    def refuse(descriptor):
        raise OSError(code, os.strerror(code))

    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", refuse)
        answer_next(Button.Save)
        assert not window.close()

    assert os.strerror(code) in dismiss_message(window)
    assert "Autosave cannot write" in notes_of(window) and window.notes.popover.isVisible()
    assert (path.read_bytes(), list(path.parent.iterdir())) == (saved, [path])
    assert window.session.dirty
    assert window.documents.save()
    assert read_project(path).plot.depth_m == 15


def test_save_that_the_system_cuts_short_keeps_the_old_file(window, path):
    resource = pytest.importorskip("resource")
    window.documents.save()
    saved, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    window.session.edit({"plot.depth_m": 15})
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(saved) // 2, limits[1]))
    try:
        assert not window.documents.save()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)

    assert os.strerror(errno.EFBIG) in dismiss_message(window)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (saved, [path])
    assert window.session.dirty


def test_work_of_a_living_window_is_not_offered_to_another(qtbot, window, open_window):
    window.session.edit({"plot.depth_m": 15})
    qtbot.waitUntil(lambda: any(autosave_folder().glob("*.json")))
    other = open_window()

    assert not other.documents.offer_recovery()
    other.close()
    assert any(autosave_folder().glob("*.json"))


@pytest.mark.parametrize("text", ["{", "[]", "[" * 100_000], ids=["cut", "list", "deep"])
def test_damaged_autosave_is_skipped_and_kept(window, text):
    autosave_folder().mkdir(parents=True)
    (autosave_folder() / "damaged.json").write_text(text)
    assert not window.documents.offer_recovery()
    assert (autosave_folder() / "damaged.json").exists()


@pytest.mark.parametrize(
    ("button", "in_file", "in_copy"),
    [(Button.Cancel, 15, None), (Button.Yes, 14, None), (Button.Save, 15, 14)],
)
def test_a_save_over_another_windows_save_asks_first(
    window, open_window, path, monkeypatch, button, in_file, in_copy
):
    write_project(read_project("toronto"), path)
    other, copy = open_window(), path.with_name("copy.toml")
    answer_next(Button.Discard)
    assert window.documents.open(path)
    assert other.documents.open(path)
    window.session.edit({"plot.depth_m": 14})
    other.session.edit({"plot.depth_m": 15})
    assert other.documents.save()

    pick_file(monkeypatch, copy)
    asked = answer_next(button)
    assert window.documents.save() == (button != Button.Cancel) != window.session.dirty

    assert "has changed Zürich" in asked[0]
    assert read_project(path).plot.depth_m == in_file
    assert (read_project(copy).plot.depth_m if copy.exists() else None) == in_copy


def test_recovery_returns_to_the_tab_and_still_notices_a_later_save(window, open_window, path):
    window.documents.save()
    window.session.edit({"plot.depth_m": 15})
    window.show_tab("grid")
    window.documents.autosave.flush()
    (copy,) = autosave_folder().glob("*.json")
    copy.rename(copy.with_name("crashed.json"))  # No living window holds this name.
    write_project(read_project("miami"), path)

    other = open_window()
    answer_next(Button.Open)
    assert other.documents.offer_recovery()
    answer_next(Button.Cancel)
    assert not other.documents.save()
    assert (other.tabs.name, other.session.project.plot.depth_m) == ("grid", 15)


def test_the_start_page_offers_the_recent_projects(window, path):
    window.documents.save()
    window.documents.open("miami")
    window.show_start_page()
    (line,) = window.start_page.recent
    assert line.title == path.stem and line.detail.startswith("Today")

    line.click()
    assert window.session.path == path and window.workspace.isVisible()


@pytest.mark.parametrize("value", ["@ByteArray(abc)", "@Size(1 2)", "@Invalid(), @ByteArray(a)"])
def test_damaged_settings_count_as_none(value):
    lines = [f"recent_files={value}"]
    Path(settings().fileName()).write_text("\n".join(["[General]", *lines]))
    assert settings().contains("recent_files")
    assert recent_files() == []


def test_a_file_name_that_is_too_long_is_one_message(window, tmp_path, monkeypatch):
    pick_file(monkeypatch, tmp_path / ("x" * 300))
    assert not window.documents.save()
    assert "Choose another name" in dismiss_message(window)
    assert not window.documents.choose_and_open()
    assert "neither a file nor an example" in dismiss_message(window)
