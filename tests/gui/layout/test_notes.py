import pytest

import pvdesigner
from tests.gui.driving import follow_note, notes_of

SHORT = {"search.evaluations": 60, "search.population": 20}
WALLS = [[0, 90], [120, 90], [240, 90]]


def test_rows_that_face_the_pole_are_warned_of_before_any_other_note(open_tab):
    tab = open_tab("flat-roof", uncertainty__enabled=True, plot__bearing_deg=180)
    notes = tab.window.notes
    assert notes.notes and not any(note.alarm for note in notes.notes)

    sydney = {"weather.source": "clear-sky", "site.latitude_deg": -33.9}
    tab.session.edit(sydney | {"model.cell_temperature": False})
    tab.wait(lambda: tab.selection.alarms)

    first, *others = notes.texts()
    assert notes.notes[0].alarm and first.startswith("The rows can only face away from the equator")
    assert any("clear sky" in text for text in others)
    follow_note(tab.window, "Go to Area > Front faces")
    assert tab.workspace.form.editor("plot.bearing_deg").boxes[0].hasFocus()


def test_the_window_says_that_nothing_is_produced_until_that_is_mended(open_tab):
    tab = open_tab("ground-mount", model__export_limit_kw=0)
    assert "No energy is produced" in notes_of(tab.window)
    assert "“Export limit”" in notes_of(tab.window)
    tab.set_field("model.export_limit_kw", "500")
    assert "No energy" not in notes_of(tab.window)


@pytest.mark.parametrize(
    ("example", "changes", "step"),
    [
        ("ground-mount", {"model.export_limit_kw": 0}, "Export limit"),
        ("ground-mount", {"horizon.points": WALLS}, "Far horizon"),
        ("toronto", {"horizon.points": WALLS}, "Far horizon"),
    ],
)
def test_a_search_and_a_score_name_the_step_that_takes_everything(example, changes, step):
    project = pvdesigner.load_project(example).with_values(SHORT | changes)
    front = pvdesigner.optimize(project)
    for table in (front, pvdesigner.evaluate(project, front)):
        assert f"lost in the step “{step}”" in table.attrs["warnings"][-1]
