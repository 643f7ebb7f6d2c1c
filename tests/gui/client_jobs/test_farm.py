"""A solar farm for a lender: from a map file to a report, a DXF and a typical year."""

import ezdxf
import pandas as pd
import pytest
from PySide6.QtWidgets import QAbstractButton

from pvdesigner.gui.series.dialog import SeriesDialog
from pvdesigner.gui.start.new_dialog import NewDialog
from tests.gui.client_jobs.parcels import import_parcel, parcel_file
from tests.gui.driving import settle
from tests.gui.report.pdf import Pdf, needs_poppler

PLACE_DEG = 39.01, -122.14


def import_prices(user, path):
    user.open_step("Use and prices")
    user.will_pick(path)
    user.click(user.workspace.form.editor("tariff.sell_path").findChild(QAbstractButton))
    prices = user.dialog(SeriesDialog)
    user.wait(lambda: "does not say the unit" in prices.banner.text())
    user.clicks += 2
    prices.editors["tariff.series_unit"].combo.setCurrentText("Per MWh")
    user.wait(prices.import_button.isEnabled)
    user.press("Import", prices)


def farm_job(user, data_dir, folder, scale=1):
    years = sorted((data_dir / "weather/california").glob("20*.csv"))
    parcel = parcel_file(data_dir, folder / "Farm.geojson", 40, PLACE_DEG, 30 * scale)
    with user.step("Weather file"):
        new = user.start("New field", *years)
    with user.step("Map and module"):
        import_parcel(user, new, parcel)
        user.will_pick(data_dir / "equipment/et_550.pan")
        user.press("Import PAN…", new)
    with user.step("Create, with six years"):
        user.create(new)
    with user.step("Prices"):
        import_prices(user, data_dir / "equipment/ercot_price.csv")
        settle(user.qtbot, user.workspace)
    with user.step("Loan"):
        user.open_step("Costs")
        user.press("Upkeep, loan, tax and more")
        user.set("finance.debt_pct", "60")
        settle(user.qtbot, user.workspace)
    with user.step("Run"):
        user.search()
    with user.step("What if"):
        user.page("What if")
        settle(user.qtbot, user.workspace)
    with user.step("P90 and debt cover"):
        page = user.page("P90")
        user.wait(lambda: page.tables)
    for entry, name in (
        ("Report as PDF", "report.pdf"),
        ("Plan as DXF", "plan.dxf"),
        ("Typical year", "year.csv"),
    ):
        with user.step(entry):
            user.save(entry, folder / name)
    return page


@needs_poppler
def test_a_farm_from_a_map_to_its_report_and_typical_year(user, data_dir, tmp_path):
    risk = farm_job(user, data_dir, tmp_path, scale=0.1).text.text()

    best, pdf = user.selection.score.values, Pdf(tmp_path / "report.pdf")
    assert set(user.selection.result.generation.own_fronts["alternative"]) == {"base", "Tracker"}
    assert best["npv"] == pytest.approx(user.front["npv"].max())
    assert 1500 < best["specific_yield_kwh_kwp"] < 2400 and 1 < best["min_dscr_p90"] < 2
    assert 0.9 < best["p90_mwh"] / best["p50_mwh"] < 0.95 and "measured on 6 years" in risk
    for figure in (f"{best['p90_mwh']:,.1f}", f"{best['min_dscr_p90']:.2f}"):
        assert figure in risk and figure in pdf.text
    assert "What if" in pdf.text
    assert f"lowest debt cover is {best['min_dscr']:.2f}" in " ".join(pdf.pages[0].split())
    drawn = ezdxf.readfile(tmp_path / "plan.dxf").modelspace().query("*[layer=='MODULES']")
    assert len(drawn) == best["modules"]
    year = pd.read_csv(tmp_path / "year.csv")
    assert len(year) == 8760 and year.weather_year.nunique() > 2
    prices = pd.read_csv(data_dir / "equipment/ercot_price.csv", header=None).iloc[:, -1] / 1000
    assert year.sell_per_kwh.to_numpy() == pytest.approx(prices.to_numpy(), abs=1e-6)
    assert year.energy_kwh.sum() / 1000 == pytest.approx(best["p50_mwh"], rel=1e-3)
    assert year.export_kw @ year.sell_per_kwh == pytest.approx(best["income_per_year"], rel=0.01)
    assert (user.clicks, user.values) == (40, 1)


def test_fixed_or_trackers_needs_no_typing(user):
    user.window.show_start_page()
    user.click(user.window.start_page.cards["New field"])
    user.create(user.dialog(NewDialog))
    user.search()

    assert set(user.selection.result.generation.own_fronts["alternative"]) == {"base", "Tracker"}
    assert "“Tracker” gives" in user.workspace.front.advice.toolTip()
    assert (user.clicks, user.values) == (3, 0)
