import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QTextDocumentFragment, QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel

from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.gui.forms.equipment import MODULE_GROUP, Preset
from pvdesigner.gui.forms.form import Form, Group
from pvdesigner.gui.state.session import Session
from pvdesigner.project.module import PRESETS
from tests.gui.driving import type_into


@pytest.fixture
def session():
    return Session(read_project("toronto"))


@pytest.fixture
def make_form(qtbot, session):
    def make(*sections):
        form = Form(
            session,
            [Group(it.title(), [it]) if isinstance(it, str) else it for it in sections],
            steps=False,
        )
        qtbot.addWidget(form)
        with qtbot.waitActive(form):
            form.show()
            form.activateWindow()
        return form

    return make


def test_every_setting_of_every_example_reads_back_unchanged(session, make_form):
    form = make_form(*(name for name, _ in session.project.sections()))
    for name in example_names():
        session.open(read_project(name))
        rows = (row for step in form.groups for row in step.rows)
        assert all(row.editor for row in rows if row.applies(session.project))  # Builds them.
        assert form.commit() == ""
        assert not session.dirty


@pytest.mark.parametrize(
    ("key", "texts", "value"),
    [
        ("plot.depth_m", ["14,5"], 14.5),
        ("search.evaluations", ["20.000"], 20_000),
        ("mounting.tilt_deg", ["10", "35.5"], (10, 35.5)),
        ("limits.budget", ["30,000"], 30_000),
        ("limits.shade_free_hours", ["9", "15"], (9, 15)),
        ("mounting.tilt_choices_deg", ["10, 20, 30"], (10, 20, 30)),
        ("mounting.tilt_choices_deg", ["10,20,30"], (10, 20, 30)),
        ("mounting.tilt_choices_deg", ["12,5; 20"], (12.5, 20)),
    ],
)
def test_typed_text_becomes_one_undoable_edit(session, make_form, key, texts, value):
    form = make_form(key.partition(".")[0])
    form.reveal(key)
    for box, text in zip(form.editor(key).boxes, texts, strict=True):
        type_into(box, text, enter=False)
    box.clearFocus()

    assert session.project.value(key) == value
    session.undo()
    assert not session.dirty
    assert form.editor(key).value() == session.project.value(key)


def test_empty_box_turns_a_limit_off(session, make_form):
    session.edit({"limits.budget": 5000})
    form = make_form("limits")
    type_into(form.editor("limits.budget").boxes[0], "")
    assert session.project.limits.budget == "off"


def test_azimuth_is_the_equator_or_a_range_through_north(session, make_form):
    form = make_form("mounting")
    editor = form.editor("mounting.azimuth_deg")
    editor.combo.setCurrentIndex(0)
    assert session.project.mounting.azimuth_deg == "equator"
    assert not editor.boxes[0].isVisible()

    editor.combo.setCurrentText("Between two values")
    type_into(editor.boxes[0], "330", enter=False)
    type_into(editor.boxes[1], "20")
    assert session.project.mounting.azimuth_deg == (330, 20)


def test_refused_value_stays_with_its_reason_until_escape(qtbot, session, make_form):
    form = make_form("plot")
    row = form.row("plot.depth_m")
    type_into(row.editor.boxes[0], "-3")
    type_into(form.editor("plot.width_m").boxes[0], "9")

    assert row.error_label.isVisible()
    assert "0.1 to 20,000 m" in row.error_label.text()
    assert (session.project.plot.width_m, session.project.plot.depth_m) == (9, 12)
    assert form.commit().startswith("Plot > Depth")

    qtbot.keyClick(row.editor.boxes[0], Qt.Key.Key_Escape)
    assert (row.editor.boxes[0].text(), form.commit()) == ("12", "")


def test_refused_value_is_taken_once_another_field_makes_room(session, make_form):
    session.edit({"plot.shape": "rectangle"})
    form = make_form("plot")
    form.reveal("plot.setback_front_m")
    type_into(form.editor("plot.setback_front_m").boxes[0], "20")
    assert "setbacks" in form.row("plot.setback_front_m").error

    type_into(form.editor("plot.depth_m").boxes[0], "50")
    assert (session.project.plot.setback_front_m, form.commit()) == (20, "")


def test_model_decides_what_is_shown_and_hidden_errors_do_not_block(session, make_form):
    form = make_form("model", "mounting", "module")
    assert not form.groups[2].isVisible()
    assert not form.row("model.beam_shading").isVisible()  # Advanced.
    type_into(form.editor("mounting.height_m").boxes[0], "tall")

    combo = form.editor("model.kind").combo
    combo.setCurrentIndex(combo.findData("electrical"))

    assert session.project.model.kind == "electrical"
    assert form.row("module.length_m").isVisible()
    assert not form.row("mounting.height_m").isVisible()
    assert form.commit() == ""


def test_preset_fills_the_module_and_becomes_custom_when_edited(session, make_form):
    session.edit({"model.kind": "electrical"})
    form = make_form(MODULE_GROUP)
    combo = form.findChild(Preset).editor.combo
    name, values = list(PRESETS.items())[-1]
    combo.setCurrentText(name)
    assert {key: session.project.value(key) for key in values} == values
    combo.setCurrentText("Custom")
    assert combo.currentText() == name  # No value has changed.

    type_into(form.editor("module.length_m").boxes[0], "2.5")
    assert combo.currentText() == "Custom"


def test_wheel_never_changes_a_choice(session, make_form):
    form = make_form("search")
    combo = form.editor("search.algorithm").combo
    combo.setFocus()
    at, none = QPoint(5, 5), Qt.MouseButton.NoButton
    phase, keys = Qt.ScrollPhase.NoScrollPhase, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(
        combo, QWheelEvent(at, at, QPoint(), QPoint(0, -120), none, keys, phase, False)
    )
    assert not session.dirty


def test_units_follow_the_currency_as_plain_text(session, make_form):
    form = make_form("costs")
    session.edit({"costs.currency": "<b>€"})
    row = form.row("costs.panel_per_m2")
    (unit,) = [label for label in row.findChildren(QLabel) if label.text() == "<b>€/m²"]
    assert unit.textFormat() == Qt.TextFormat.PlainText
    assert row.about.help in QTextDocumentFragment.fromHtml(row.toolTip()).toPlainText()


def test_german_locale_shows_and_reads_decimal_commas(session, make_form):
    QLocale.setDefault(QLocale("de_DE"))
    form = make_form("plot")
    box = form.editor("plot.width_m").boxes[0]
    assert box.text() == "7,5"
    type_into(box, "8,125")
    assert session.project.plot.width_m == 8.125
