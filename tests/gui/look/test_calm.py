"""What the window promises the eye: few controls, whole text, and nothing that jumps."""

import pytest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QSlider,
    QTabBar,
    QWidget,
)

from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.gui.shell.tabs import tab_for
from pvdesigner.gui.state.notes import Note
from pvdesigner.gui.widgets.theme import theme
from tests.gui.driving import SMALL, looks_stale, settle, type_into
from tests.gui.look.texts import text_faults

# The second is 1920 × 1080 at 150 %, less a task bar and the window's own title.
SIZES = ((1366, 768), (1280, 660))
QUICK_GRID = {"hosting.days": "seasons", "hosting.per_bus": False, "hosting.sites_per_bus": 1}


def controls(window):
    """Return what can be clicked or typed in. Each tab counts, and a box's inner parts do not."""
    found = []
    for widget in window.findChildren(QWidget):
        is_part = isinstance(widget.parentWidget(), QAbstractSpinBox | QComboBox | QTabBar)
        if is_part or not widget.isVisible():
            continue
        if isinstance(widget, QTabBar):
            found += [widget] * widget.count()
        elif isinstance(
            widget, QAbstractButton | QAbstractSpinBox | QComboBox | QLineEdit | QSlider
        ):
            found.append(widget)
    return found


def faults_at_every_size(qtbot, window):
    faults = []
    for size in SIZES:
        window.resize(*size)
        for _ in range(2):  # An axis learns the room that its numbers take only by being painted.
            window.repaint()
            QApplication.processEvents()
        assert window.size().toTuple() == size
        faults += [f"{size}: {fault}" for fault in text_faults(window)]
    return faults


@pytest.fixture
def run_example(qtbot, open_window):
    def run(name, tab="", **changes):
        tab = tab or tab_for(read_project(name))
        window = open_window(name, tab, SMALL | (QUICK_GRID if tab == "grid" else {}) | changes)
        if tab == "layout":
            window.workspace.cut_off.muted = True
        if tab == "compare":
            window.workspace.jobs.setValue(1)
        window.workspace.run()
        settle(qtbot, window.workspace)
        assert window.workspace.status.startswith("Finished")
        return window

    return run


def test_the_check_finds_each_kind_of_fault(qtbot):
    qtbot.addWidget(window := QWidget())
    window.resize(300, 200)
    for text, place in (
        ("Too long for its label", (0, 0, 60, 20)),
        ("Under", (0, 50, 100, 20)),
        ("Over", (10, 52, 100, 20)),
        ("Beyond the edge", (250, 100, 200, 20)),
        ("Whole", (0, 150, 100, 20)),
    ):
        QLabel(text, window).setGeometry(*place)
    window.show()
    assert text_faults(window) == [
        "“Too long for its label” is cut off",
        "“Beyond the edge” is cut off",
        "“Under” lies on “Over”",
    ]


@pytest.mark.parametrize(
    ("name", "tab"),
    [
        *((name, "") for name in example_names()),
        ("flat-roof", "orientation"),
        ("toronto", "compare"),
    ],
)
def test_after_a_run_there_are_few_controls_and_no_text_is_cut(qtbot, run_example, name, tab):
    window = run_example(name, tab)
    assert len(controls(window)) <= 35

    for mode in ("light", "dark"):
        theme().set_mode(mode)
        assert faults_at_every_size(qtbot, window) == []


def test_no_text_is_cut_in_any_step_page_or_enlargement(qtbot, run_example):
    window = run_example("warehouse-roof")
    tab, faults = window.workspace, []

    def check():
        settle(qtbot, tab)
        faults.extend(text_faults(window))

    window.resize(*SIZES[1])
    for step in tab.form.groups:
        step.heading.setChecked(True)
        step.more.setChecked(True)
        QApplication.processEvents()
        bar = tab.form.verticalScrollBar()
        for top in range(0, bar.maximum() + bar.pageStep(), bar.pageStep()):
            bar.setValue(top)
            faults.extend(text_faults(window, tab.sidebar))
    for page in tab.drawer.offered:
        if page.tab != "Advice":  # Those pages are plain labels, and take seconds to fill.
            tab.drawer.open(page.title)
            check()
    for large in ("plan", "front", "side", "editor"):
        tab.parts.enlarge(large)
        check()
    window.show_start_page()
    check()
    assert list(dict.fromkeys(faults)) == []


def test_nothing_moves_for_a_note_an_error_a_run_or_a_stale_result(qtbot, open_window):
    window = open_window(changes=SMALL)
    tab = window.workspace
    parts = (tab.front, tab.plan, tab.side, tab.chosen.figures, window.notes, window.run_controls)

    def places():
        settle(qtbot, tab)
        return [(it.mapTo(window, it.rect().topLeft()), it.size()) for it in parts]

    before = places()
    tab.run()
    assert places() == before
    tab.set_notes("test", [Note(f"Remark {n}. " * 30, alarm=True) for n in range(12)])
    tab.show_problem("Something that belongs to no field. " * 9)
    assert tab.problem_banner.isVisible() and places() == before
    type_into(tab.form.editor("mounting.tilt_deg").boxes[1], "40")
    assert looks_stale(tab) and places() == before
    assert window.run_controls.status.text().startswith("Inputs changed")
