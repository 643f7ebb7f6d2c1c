"""From one click on a rack to a verdict, through the real worker."""

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from pvdesigner.gui.forms.alternatives import AlternativeDialog, AlternativesPanel, RackChoices
from pvdesigner.project.rack_choice import with_rack
from tests.gui.driving import type_into
from tests.gui.layout.tab import records


def panel_of(tab):
    tab.workspace.form.step("Racks").more.setChecked(True)
    return tab.workspace.form.findChild(AlternativesPanel)


def test_one_click_compares_trackers_with_fixed_rows(open_tab):
    tab = open_tab("ground-mount")

    tab.tick(tab.workspace.form.findChild(RackChoices).checks["tracker"])
    tab.run()

    assert "gives the lowest LCOE" in tab.workspace.front.advice.toolTip()
    assert tab.legend().startswith("Fixed tilt Tracker")
    for name, label, variable in (
        ("Tracker", "Tracker", "max_rotation_deg"),
        ("base", "Fixed tilt", "tilt_deg"),
    ):
        tab.selection.select_on_front(int(np.flatnonzero(tab.front["alternative"] == name)[-1]))
        tab.settle()
        assert tab.card.title.text().startswith(f"{label} · ")
        assert variable in tab.card.boxes
        assert len(tab.card.boxes.keys() - {"pitch_m", "ground_coverage_ratio"}) == 6
        assert (
            tab.selection.score.values["cost"] == tab.front["cost"][tab.selection.place_on_front()]
        )
        tab.click(tab.card.star)
    tab.wait(lambda: len(tab.selection.stars.names) == 2)
    tab.export("copy", "starred")
    starred = records(QApplication.clipboard().text(), "\t")
    assert [(it["alternative"], it["mounting"]) for it in starred] == [
        ("Tracker", "tracker"),
        ("base", "fixed"),
    ]

    tab.click(panel_of(tab).remove_buttons["Tracker"])
    tab.settle()
    tab.selection.select_on_front(int(np.flatnonzero(tab.front["alternative"] == "Tracker")[0]))
    tab.settle()

    assert tab.selection.origin == "From an earlier run, with its inputs"
    tab.wait(lambda: "no alternative “Tracker”" in tab.selection.stars.fault)


def test_another_price_is_typed_in_a_dialog(open_tab, qtbot):
    tab = open_tab("ground-mount")

    tab.click(panel_of(tab).add)
    dialog = tab.window.findChild(AlternativeDialog)
    dialog.name.selectAll()
    QTest.keyClicks(dialog.name, "Cheap <b>")
    type_into(dialog.form.editor("costs.module_per_kwp").boxes[0], "180")
    tab.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))

    (added,) = tab.session.project.alternatives
    assert (added.name, added.changes) == ("Cheap <b>", {"costs.module_per_kwp": 180})
    assert tab.session.project.costs.module_per_kwp == 250


def test_choosing_another_rack_in_the_form_shows_a_design_of_that_rack(open_tab):
    tab = open_tab("ground-mount")
    tab.run()

    tab.session.edit(with_rack(tab.session.project, "east-west"))
    tab.settle()

    assert "ridge_gap_m" in tab.card.boxes
    assert tab.selection.score.faults == ()
    assert "domes" in tab.workspace.side.view.drawing.heading
