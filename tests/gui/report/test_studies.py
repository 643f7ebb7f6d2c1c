"""Report acts on the study that is showing."""

import pytest

from tests.gui.driving import choose, click_tool, dismiss_message, pick_file
from tests.gui.layout.tab import PATIENCE_MS
from tests.gui.report.pdf import Pdf, needs_poppler

QUICK = {
    "compromise.cv": 0.01,
    "compromise.sweep_cv": [0.02],
    "compromise.sweep_probability": [0.95],
    "compromise.draws": 2000,
    "compare.runs": 3,
    "compare.evaluations": 60,
    "search.population": 20,
}


@needs_poppler
@pytest.mark.parametrize(
    ("example", "study", "title"),
    [
        ("toronto", "orientation", "Orientation"),
        ("miami", "compromise", "Compromise"),
        ("toronto", "compare", "Algorithms"),
    ],
)
def test_each_study_prints_the_table_that_it_shows(
    open_window, qtbot, monkeypatch, tmp_path, example, study, title
):
    window = open_window(example, study, QUICK)
    tab = window.workspace
    choose(window.menus.export, "Report as PDF")
    assert "Press Run" in dismiss_message(window) and window.workspace is tab
    assert not window.menus.proposal.isVisible()
    if study == "compare":
        tab.jobs.setValue(1)
    with qtbot.waitSignal(tab.job.ended, timeout=PATIENCE_MS):
        click_tool(window, window.run_controls.run)

    pick_file(monkeypatch, tmp_path / "a.pdf")
    with qtbot.waitSignal(window.menus.reporter.written, timeout=PATIENCE_MS):
        choose(window.menus.export, "Report as PDF")

    pdf, model = (
        Pdf(tmp_path / "a.pdf"),
        (tab.designs if study == "compromise" else tab.table).model(),
    )
    assert window.workspace is tab and pdf.lines[0].startswith(f"{title} study")
    for row in range(model.rowCount()):
        cells = [model.index(row, column).data() for column in range(1, model.columnCount())]
        assert " ".join(cells) in pdf.text
