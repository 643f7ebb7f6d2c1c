"""A supermarket beside a taller building, with a demand charge: to the installer's files."""

import ezdxf
import pytest

from tests.gui.driving import dismiss_message, notes_of, settle
from tests.gui.layout.tab import records
from tests.gui.report.pdf import Pdf, needs_poppler


def supermarket_job(user, data_dir, folder, scale=1):
    width_m, depth_m = round(80 * scale**0.5), round(50 * scale**0.5)
    with user.step("Weather file"):
        new = user.start("New roof", data_dir / "weather/long_beach_tmyx.epw")
    with user.step("Roof and module"):
        user.set("plot.width_m", str(width_m), new.form)
        new.form.editor("plot.depth_m").boxes[0].selectAll()
        user.type(str(depth_m))  # Enter has moved the keyboard on.
        user.will_pick(data_dir / "equipment/et_550.pan")
        user.press("Import PAN…", new)
    with user.step("Create"):
        user.create(new, "Create and draw")
        settle(user.qtbot, user.workspace)
    with user.step("Parapet and neighbour"):
        user.press("Parapet")
        user.type("0.9")
        user.press("Obstacle")
        east_m, south_m = -width_m / 2 - 3, -depth_m / 2 - 10
        user.type(f"{east_m}; {south_m}", f"{east_m - 23}; {south_m + depth_m}", "", "14")
        user.press("Done")
        settle(user.qtbot, user.workspace)
    with user.step("Inverter"):
        user.open_step("Equipment")
        user.will_pick(data_dir / "equipment/sma_60.ond")
        user.press("Import OND…")
        user.clicks += 1
        assert "combiner boxes" in dismiss_message(user.window)
        settle(user.qtbot, user.workspace)
    with user.step("Meter file"):
        user.import_meter(data_dir / "tariffs/load_supermarket_losangeles.csv")
        if scale > 1:
            user.set("load.yearly_kwh", str(1_935_886 * scale))
        settle(user.qtbot, user.workspace)
    with user.step("Tariff"):
        user.will_pick(data_dir / "tariffs/sce_gs2_tou_b.json")
        user.press("Import a US tariff…")
        settle(user.qtbot, user.workspace)
        assert "more than the buying price" in notes_of(user.window)
        user.set("costs.price_per_kwh", "0.04")
        settle(user.qtbot, user.workspace)
    with user.step("Run"):
        user.search()
    with user.step("Proposal"):
        user.propose("Harbor Market", folder / "proposal.pdf")
    with user.step("DXF and parts list"):
        user.save("Files for the installer", folder / "installer")


@needs_poppler
def test_a_supermarket_from_nothing_to_the_installers_files(user, data_dir, tmp_path):
    supermarket_job(user, data_dir, tmp_path)

    best, proposal = user.selection.score.values, Pdf(tmp_path / "proposal.pdf")
    assert "with a battery" in user.workspace.front.advice.text()
    assert best["npv"] == pytest.approx(user.front["npv"].max())
    assert 350 < best["capacity_kwp"] < 620 and 1 < best["obstacle_loss_pct"] < 8
    assert 50 < best["battery_kwh"] <= 300 and 4 < best["payback_years"] < 7
    drawn = ezdxf.readfile(tmp_path / "installer/plan.dxf").modelspace()
    parts = records((tmp_path / "installer/parts.csv").read_text("utf-8-sig"))
    quantity = {line["part"]: line["quantity"] for line in parts}
    assert len(drawn.query("*[layer=='MODULES']")) == int(quantity["Modules"]) == best["modules"]
    assert float(quantity["Battery"]) == round(best["battery_kwh"], 1)
    assert {
        f"Inverters {quantity['Inverters']} SMA Sunny Tripower 60-10_APP02, 60 kW",
        f"Cost to build {best['cost']:,.0f} $",
        f"With the plant {best['bill_after']:,.0f} $",
    } <= set(proposal.lines)
    assert 0 < best["demand_charge_after"] < best["demand_charge_before"] < best["bill_before"]
    assert f"to {best['demand_charge_after']:,.0f} $" in proposal.text
    for words in (f"battery of {quantity['Battery']} kWh", "“East-west”", "“Fixed tilt”"):
        assert words in proposal.text
    assert (
        len(proposal.pages) <= 4 and "demand charge" in proposal.text and "P90" not in proposal.text
    )
    assert (user.clicks, user.values) == (37, 8)
