import pytest

import pvdesigner
from tests.gui.driving import dismiss_message

SHORT = {"search.evaluations": 60, "search.population": 20}
WALLS = [[0, 90], [120, 90], [240, 90]]


def test_rows_that_face_the_pole_are_warned_of_before_any_other_note(open_tab):
    tab = open_tab("flat-roof", uncertainty__enabled=True, plot__bearing_deg=180)
    note = tab.workspace.note
    assert note.kind == "info"

    sydney = {"weather.source": "clear-sky", "site.latitude_deg": -33.9}
    tab.session.edit(sydney | {"model.cell_temperature": False})
    tab.wait(lambda: note.kind == "warning")
    assert note.text().startswith("The rows can only face away from the equator")
    assert "Plot > Front faces" in note.text() and "P90" not in note.text()
    tab.click(note.more)
    assert "P90 assumes" in dismiss_message(tab.window)


def test_the_window_says_that_nothing_is_produced_until_that_is_mended(open_tab):
    tab = open_tab("ground-mount", model__export_limit_kw=0)
    assert "No energy is produced" in tab.workspace.note.text()
    assert "“Export limit”" in tab.workspace.note.text()
    tab.set_field("model.export_limit_kw", "500")
    assert tab.workspace.note.isHidden()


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
