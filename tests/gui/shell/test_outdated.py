from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton

from pvdesigner.gui.shell.outdated_notice import ACTION

TYPED = 'weather.source = "greensboro"\nplot.shape = "rectangle"\nmodel.kind = "electrical"\n'


def offers(window):
    return [note.text for note in window.notes.notes if note.action == ACTION]


def test_one_click_updates_the_wrong_defaults_of_an_old_file(open_window, qtbot, tmp_path):
    (path := tmp_path / "old.toml").write_text("format_version = 2\n" + TYPED)
    window = open_window()
    window.documents.open(path)
    assert "60,000 $" in offers(window)[0] and "grid" not in offers(window)[0]

    qtbot.mouseClick(window.notes, Qt.MouseButton.LeftButton)
    links = window.notes.popover.findChildren(QAbstractButton)
    qtbot.mouseClick(next(it for it in links if it.text() == ACTION), Qt.MouseButton.LeftButton)

    project = window.session.project
    assert (project.costs.fixed, project.mounting.rows, offers(window)) == ("auto", "auto", [])
    assert project.hosting.days == "seasons"
    window.session.undo()
    assert window.session.project.costs.fixed == 60_000 and offers(window)


def test_the_same_values_in_a_current_file_are_the_users_own(open_window, tmp_path):
    (path := tmp_path / "new.toml").write_text(TYPED + "costs.fixed = 60000")
    window = open_window()

    window.documents.open(path)

    assert offers(window) == []
