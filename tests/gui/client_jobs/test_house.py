"""A house with a hip roof, a dormer and a tree: from the start page to a proposal and strings."""

import math

import pytest

from tests.gui.driving import settle
from tests.gui.report.pdf import Pdf, needs_poppler

YEARLY_KWH = 6019.9  # The sum of the meter file.


def house_job(user, data_dir, folder, scale=1):
    length_m, width_m = round(15 * scale**0.5), round(10 * scale**0.5)
    with user.step("Weather file"):
        new = user.start("New house", data_dir / "weather/zurich_kloten_meteonorm.epw")
    with user.step("Roof and module"):
        user.clicks += 2
        new.house.rows["kind"].editor.combo.setCurrentText("Hip")
        for name, size in {"length_m": length_m, "width_m": width_m, "facing_deg": 200}.items():
            user.fill(new.house.rows[name].editor.boxes[0], str(size))
        user.set("tariff.buy_per_kwh", "0.34", new.form)
        user.will_pick(data_dir / "equipment/trina_375.pan")
        user.press("Import PAN…", new)
    with user.step("Create"):
        user.create(new, "Create and draw")
        settle(user.qtbot, user.workspace)
    with user.step("Dormer"):
        canvas, turn = user.workspace.plan.editor.canvas, math.radians(20)
        sin, cos = math.sin(turn), math.cos(turn)
        above_eaves = length_m / 2 * cos + 1.2 * sin, length_m / 2 * sin + 1.2 * cos
        user.press("Dormer")
        user.click(canvas, pos=canvas.current_scale().point(above_eaves).toPoint())
        settle(user.qtbot, user.workspace)
    with user.step("Tree"):
        user.press("Tree")
        user.type("-5; -4", "3", "11")
        user.press("Done")
        settle(user.qtbot, user.workspace)
    with user.step("Meter file"):
        user.import_meter(data_dir / "equipment/home_15min.csv", "kW")
        settle(user.qtbot, user.workspace)
    with user.step("Run"):
        user.search()
    with user.step("Proposal"):
        user.propose("Anna Keller", folder / "proposal.pdf")
    with user.step("String plan"):
        user.save("String plan as PDF", folder / "strings.pdf")


@needs_poppler
def test_a_house_from_nothing_to_its_proposal_and_string_plan(user, data_dir, tmp_path):
    house_job(user, data_dir, tmp_path)
    assert (user.clicks, user.values) == (36, 8)
    user.save("Report as PDF", tmp_path / "report.pdf")

    best, plot = user.selection.score.values, user.session.project.plot
    proposal, report = Pdf(tmp_path / "proposal.pdf"), Pdf(tmp_path / "report.pdf")
    assert (len(plot.parts), len(plot.obstacles)) == (6, 1)  # The dormer has two faces.
    assert best["npv"] == pytest.approx(user.front["npv"].max()) and best["npv"] > 0
    assert best["modules_on_south_face"] > best["modules_on_north_face"] == 0
    assert 850 < best["specific_yield_kwh_kwp"] < 1100 and 2 < best["battery_kwh"] < 15
    assert best["bill_before"] == pytest.approx(0.34 * YEARLY_KWH, rel=1e-4)
    assert "with a battery" in user.workspace.front.advice.text()
    for figure in (
        f"{best['modules_on_south_face']:.0f} on South face",
        f"A battery pays: one of {best['battery_kwh']:.1f} kWh",
        *(f"{best[name]:,.0f}" for name in ("cost", "npv", "bill_before", "bill_after")),
        "TSM-375",
    ):
        assert figure in proposal.text and figure in report.text
    assert "for Anna Keller" in proposal.pages[0] and len(proposal.pages) <= 4
    assert len(report.pages) - 1 == report.pages_before_plans <= 10
    assert "1.1.1" in report.pages[-1] and "Earthworks" not in report.text
    strings = Pdf(tmp_path / "strings.pdf").text
    assert "1.1.1" in strings and f"Modules {best['modules']:.0f} " in strings
