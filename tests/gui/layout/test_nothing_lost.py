"""No figure is stale while it looks fresh, and no design or export is lost."""

import contextlib
import random
import threading

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QMessageBox

from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import read_project
from pvdesigner.gui.forms.alternatives import RackChoices
from pvdesigner.gui.jobs.export_queue import Export
from pvdesigner.gui.layout import wording
from pvdesigner.gui.shell.autosave import orphans
from tests.gui.driving import choose, dismiss_message, looks_stale, pick_file, settle
from tests.gui.layout.tab import records

SHORT = {"search__evaluations": 60, "search__population": 12}
EAST_WEST = {"name": "East-west", "mounting": {"kind": "east-west"}}
WALK = 30


def write_meter(path, kw):
    """The size changes too, since a coarse clock may give two writes one time."""
    path.write_text("Load (kW)\n" + f"{kw}\n" * 8760 + "\n" * random.Random(kw).randrange(99))


@pytest.fixture
def meter(tmp_path):
    write_meter(path := tmp_path / "meter.csv", 100)
    return path


@pytest.fixture
def metered(open_tab, meter):
    terms = {"tariff__buy_per_kwh": 0.25, "costs__price_per_kwh": 0.07}
    tab = open_tab("flat-roof", load__path=str(meter), **terms, **SHORT)
    tab.workspace.cut_off.muted = True
    return tab


def npvs_on_show(tab, monkeypatch, folder):
    """Return the chosen design's NPV from each place that shows or exports it."""
    selection = tab.selection
    found = {"score": selection.score.values["npv"]}
    if (place := selection.place_on_front()) is not None and not looks_stale(tab.workspace):
        found["front"] = tab.front["npv"][place]
    if selection.design in selection.stars.designs and not selection.is_from_earlier_run:
        found["star"] = selection.stars.scored["npv"][
            selection.stars.designs.index(selection.design)
        ]
    if (page := tab.workspace.drawer.built.get("Cash flow")) and page.chart.isVisible():
        found["page"] = page.chart.table["discounted"].sum()
    pick_file(monkeypatch, path := folder / "export.csv")
    tab.export("save", "chosen")
    found["design file"] = float(records(path.read_text("utf-8-sig"))[0]["npv"])
    tab.export("cash flow", "chosen")
    found["cash flow"] = sum(float(it["discounted"]) for it in records(path.read_text("utf-8-sig")))
    return found


def assert_one_value(found):
    assert list(found.values()) == pytest.approx([found["score"]] * len(found), rel=1e-4, abs=1), (
        found
    )


def test_every_figure_uses_the_meter_file_that_the_run_read(metered, meter, monkeypatch, tmp_path):
    tab = metered
    tab.run()
    before = npvs_on_show(tab, monkeypatch, tmp_path)

    write_meter(meter, 2)
    tab.wait(lambda: tab.workspace.stale)
    assert tab.window.run_controls.status.text().startswith("meter.csv has changed")
    tab.session.edit({"costs.fixed": 1})
    tab.session.undo()
    tab.settle()
    assert tab.selection.score.values["npv"] == pytest.approx(before["score"])
    choose(tab.window.menus.export, "Report as PDF")
    assert "inputs have changed" in dismiss_message(tab.window)

    tab.run()
    after = npvs_on_show(tab, monkeypatch, tmp_path)
    assert "front" in after and after["score"] < 0.5 * before["score"]
    assert_one_value(after)


def test_a_design_edited_by_hand_is_saved_recovered_and_reopened(open_tab, monkeypatch, tmp_path):
    tab = open_tab()
    tab.enter(rows=3, tilt_deg=17.5)
    design = tab.selection.design
    assert tab.session.dirty and not tab.session.can_undo

    autosave = tab.window.documents.autosave
    autosave.flush()
    autosave._lock.unlock()  # As after a crash.
    (orphan,) = orphans()
    assert orphan.project.chosen.variables == design
    orphan.release(delete=False)

    pick_file(monkeypatch, path := tmp_path / "field.toml")
    assert tab.window.documents.save() and not tab.session.dirty
    tab.window.documents.open("miami")
    tab.window.documents.open(path)
    tab.settle()
    assert (tab.selection.design, tab.session.dirty) == (design, False)
    assert read_project(path).starred == ()


def test_exports_wait_their_turn_show_progress_and_can_be_cancelled(
    open_tab, monkeypatch, tmp_path
):
    tab = open_tab()
    queue, bar, go_on = tab.window.exports, tab.window.bar.progress, threading.Event()

    def slowly(name, progress):
        for row in progress.through(range(4), 4):
            assert row < 2 or go_on.wait(30)
        progress.write(tmp_path / name, "whole")

    for name in ("first", "second"):
        queue.add(Export(name, lambda progress, name=name: slowly(name, progress), lambda _: None))
    pick_file(monkeypatch, tmp_path / "hours.csv")
    choose(tab.window.menus.export, "Hour by hour")
    tab.wait(lambda: bar.bar.value() == 50)
    assert bar.isVisible() and bar.name.text() == "Writing (2 waiting): first"

    tab.click(bar.cancel)
    assert tab.workspace.status == "Cancelled first."
    go_on.set()
    tab.wait(lambda: not queue.exports)
    assert {path.name for path in tmp_path.iterdir() if path.is_file()} == {"second", "hours.csv"}
    assert not bar.isVisible()


def test_the_population_is_shown_although_an_alternative_is_left_out(open_tab):
    too_poor = EAST_WEST | {"limits": {"budget": 1000}}
    tab = open_tab("flat-roof", alternatives=[too_poor], **SHORT)
    tab.run()
    choose(tab.window.menus.view, "Whole population")
    tab.click_point(tab.front, 0)
    assert "No design beats the chosen one" in tab.legend()


def test_a_design_of_a_removed_alternative_is_said_to_be_from_an_earlier_run(open_tab):
    tab = open_tab("flat-roof", alternatives=[EAST_WEST], **SHORT)
    tab.run()
    own = tab.selection.result.generation.own_fronts
    tab.session.edit({"alternatives": [], "uncertainty.enabled": True})
    page = tab.open_page("P90")

    tab.click_point(own, int(np.flatnonzero(own["alternative"] == "East-west")[-1]))
    settle(tab.qtbot, tab.workspace)
    assert tab.workspace.chosen.about.text().startswith("From an earlier run")
    assert page.notice.isVisible() and "earlier run" in page.notice.text()


@pytest.mark.parametrize("seed", [1])
def test_a_random_walk_raises_no_error_and_shows_one_value_for_a_design(
    metered, meter, monkeypatch, tmp_path, seed
):
    tab, chance = metered, random.Random(seed)
    workspace, session, selection = tab.workspace, tab.session, tab.selection

    def pick():
        if layers := [it for it in tab.plot.layers if len(it.designs["feasible"])]:
            layer = chance.choice(layers)
            layer.choose(chance.randrange(len(layer.designs["feasible"])))

    def edit():
        key, values = chance.choice(
            [
                ("tariff.buy_per_kwh", (0.2, 0.3)),
                ("plot.depth_m", (15, 25)),
                ("uncertainty.enabled", (True, False)),
                ("search.second_objective", ("cost", "lcoe")),
                ("limits.budget", ("off", 60_000)),
            ]
        )
        with contextlib.suppress(InputError):
            session.edit({key: chance.choice(values)})

    def save_and_reopen():
        design, is_kept = selection.design, not selection.is_from_earlier_run
        pick_file(monkeypatch, tmp_path / "walk.toml")
        assert tab.window.documents.save_as() and tab.window.documents.open(session.path)
        workspace.cut_off.muted = True
        settle(tab.qtbot, workspace)
        assert selection.design == design or not is_kept

    def step_and_stop():
        workspace.step()
        tab.wait(lambda: tab.job.latest)
        tab.job.stop()

    pages = [page.title for page in workspace.drawer.offered if page.tab != "Advice"]
    moves = [
        *[workspace.run, pick, edit, lambda: write_meter(meter, chance.randrange(5, 200))] * 2,
        *[lambda: workspace.form.findChild(RackChoices).checks["east-west"].click()] * 2,
        lambda: tab.enter(gap_m=round(chance.uniform(0.5, 1.5), 2)),
        lambda: workspace.drawer.open(chance.choice([*pages, "Cash flow"])),
        workspace.chosen.adjuster.toggle_star,
        workspace.front.population_action.toggle,
        *(session.undo, session.redo, save_and_reopen, step_and_stop),
    ]
    for move in [workspace.run, *chance.sample(moves * 2, WALK)]:
        move()
        workspace.look_at_files()
        settle(tab.qtbot, workspace)
        assert not [box.text() for box in tab.window.findChildren(QMessageBox) if box.isVisible()]
        assert not workspace.problem and selection.score.values, selection.score.faults
        cost = wording.headline(selection.study.quantities["cost"], selection.score.values["cost"])
        assert workspace.chosen.figures.figures["cost"].amount == cost[0]
        assert_one_value(npvs_on_show(tab, monkeypatch, tmp_path))
        QApplication.processEvents()
