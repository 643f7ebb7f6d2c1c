import multiprocessing
import subprocess

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QMessageBox

from pvdesigner.files.project_file import write_project
from pvdesigner.gui.jobs.worker import finish_workers
from pvdesigner.gui.widgets.theme import theme
from tests.gui.driving import answer_next, choose, dismiss_message, pick_file
from tests.gui.layout.tab import PATIENCE_MS, Tab
from tests.gui.report.pdf import Pdf, assert_rounds_to, needs_poppler


@pytest.fixture
def tab(open_window, qtbot):
    window = open_window(changes={"search.evaluations": 200, "search.population": 20})
    tab = Tab(window, qtbot)
    tab.settle()
    choose(window.menus.export, "List all designs")
    return tab


def ask(tab):
    choose(tab.window.menus.export, "Report as PDF")


@needs_poppler
def test_dark_german_window_gives_a_light_report_of_the_project_as_it_was(
    tab, qtbot, tmp_path, monkeypatch, cli
):
    theme().set_mode("dark")
    QLocale.setDefault(QLocale("de_DE"))
    tab.run()
    tab.click_point(tab.front, 3)
    front, selected = tab.front, tab.selection.score.values
    pick_file(monkeypatch, path := tmp_path / "Zürich =1+1.pdf")
    with qtbot.waitSignal(tab.window.menus.reporter.written, timeout=PATIENCE_MS):
        ask(tab)
        assert not path.exists()  # The window is back before the work is done.
        tab.set_field("plot.depth_m", "20")

    pdf = Pdf(path)
    assert theme().dark
    assert "Depth 12 m" in pdf.text
    assert_rounds_to([row[-2] for row in pdf.front_rows()], front["energy_mwh"])
    assert_rounds_to(pdf.cells("Cost ($)"), [selected["cost"]])
    plot_page = ["pdftoppm", "-png", "-r", "20", "-f", "2", "-l", "2", path]
    image = QImage.fromData(subprocess.run(plot_page, capture_output=True, check=True).stdout)
    points = [(x, y) for x in range(image.width()) for y in range(image.height())]
    assert sum(image.pixelColor(*point).lightness() < 100 for point in points) < len(points) / 50

    monkeypatch.chdir(tmp_path)
    words = pdf.command()
    path.unlink()
    assert cli(*words[1:])[0] == 0
    again = Pdf(path)
    assert again.front_rows() == pdf.front_rows()
    assert again.cells("Cost ($)") == pdf.cells("Cost ($)")


@needs_poppler
def test_stopped_search_is_reported_with_its_stars_and_its_true_budget(
    tab, qtbot, tmp_path, monkeypatch, cli
):
    tab.workspace.run(paused=True)
    tab.wait(lambda: tab.job.latest)
    ask(tab)
    assert "still running" in dismiss_message(tab.window)
    tab.tool("stop")
    design = {**tab.selection.design}
    tab.session.edit({"starred": [{"name": "<b>x</b>", **design}, design | {"tilt_deg": 5}]})
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Yes)  # If beaten.
    pick_file(monkeypatch, tmp_path / "a.pdf")
    with qtbot.waitSignal(tab.window.menus.reporter.written, timeout=PATIENCE_MS):
        ask(tab)

    pdf = Pdf(tmp_path / "a.pdf")
    assert {"Design 1: <b>x</b>", "Design 2", "Designs scored 20"} <= set(pdf.lines)
    _, front, _ = cli("optimize", *(it for it in pdf.command()[2:-2] if it != "--all-designs"))
    costs = [line.split(",")[8] for line in front.splitlines()[1:]]
    assert_rounds_to([row[-1] for row in pdf.front_rows()], costs)


@needs_poppler
def test_a_reopened_project_is_reported_without_a_run(tab, qtbot, tmp_path, monkeypatch):
    stars = [{"name": f"Design {n}", **tab.selection.design, "rows": n} for n in (3, 2)]
    write_project(tab.session.project.with_values({"starred": stars}), tmp_path / "job.toml")
    pick_file(monkeypatch, tmp_path / "job.toml")
    choose(tab.window.file_menu, "Open")
    tab.settle()
    pick_file(monkeypatch, tmp_path / "a.pdf")
    with qtbot.waitSignal(tab.window.menus.reporter.written, timeout=PATIENCE_MS):
        ask(tab)

    pdf = Pdf(tmp_path / "a.pdf")
    assert "Design 3 Design 2" in pdf.lines and pdf.cells("Rows") == ["3", "2"]
    assert pdf.command()[2] == "job.toml"
    tab.run()
    assert_rounds_to([row[-1] for row in pdf.front_rows()], tab.front["cost"])


def test_stale_front_is_refused_with_the_remedy(tab, tmp_path, monkeypatch):
    pick_file(monkeypatch, tmp_path / "a.pdf")
    tab.run()
    tab.set_field("plot.depth_m", "14")
    ask(tab)
    assert "inputs have changed" in dismiss_message(tab.window)
    assert not list(tmp_path.iterdir())


def test_unwritable_path_is_one_message(tab, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "pvdesigner.gui.report.render.Renderer.draw", lambda *_: (b"%" for _ in "1")
    )
    tab.run()
    pick_file(monkeypatch, tmp_path / "gone" / "a.pdf")
    ask(tab)
    tab.wait(lambda: "not written" in tab.workspace.status)
    assert "Cannot write" in dismiss_message(tab.window)


def test_lost_process_is_one_message_and_closing_leaves_none_behind(tab, tmp_path, monkeypatch):
    def start():
        others = set(multiprocessing.active_children())
        ask(tab)
        tab.wait(lambda: set(multiprocessing.active_children()) - others)
        (process,) = set(multiprocessing.active_children()) - others
        return process

    tab.run()
    pick_file(monkeypatch, tmp_path / "a.pdf")
    start().kill()
    tab.wait(lambda: "not written" in tab.workspace.status)
    assert "nothing was written" in dismiss_message(tab.window)

    process = start()
    tab.window.documents.may_discard = lambda: True
    asked = answer_next(QMessageBox.StandardButton.Cancel)
    assert not tab.window.close()
    assert "still being written" in asked[0]
    answer_next(QMessageBox.StandardButton.Close)
    assert tab.window.close()
    finish_workers()
    assert not process.is_alive()
    assert not list(tmp_path.iterdir())
