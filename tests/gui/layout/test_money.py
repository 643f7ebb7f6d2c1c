"""A tariff, a battery, a loan and the what-if, entered and read in the window."""

import json

import pytest
from PySide6.QtWidgets import QAbstractButton, QDialogButtonBox

from pvdesigner.gui.forms.periods import EntriesDialog
from tests.economics.test_bill import own_rate
from tests.gui.driving import pick_file, type_into
from tests.gui.layout.test_wiring import offered

OFFICE = {"load__source": "office", "load__yearly_kwh": 150_000, "search__first_objective": "npv"}


def edit_entries(tab, key):
    form = tab.workspace.form
    form.reveal(key)
    tab.click(form.editor(key).button)
    dialog = next(it for it in form.findChildren(EntriesDialog) if it.isVisible())
    return dialog, dialog.answers.button(QDialogButtonBox.StandardButton.Ok)


def test_an_imported_tariff_is_edited_and_billed(open_tab, monkeypatch, tmp_path):
    tab = open_tab("flat-roof", **OFFICE)
    form = tab.workspace.form
    (path := tmp_path / "rate.json").write_text(json.dumps(own_rate()), "utf-8")
    pick_file(monkeypatch, path)
    form.reveal("load.source")
    tab.click(next(it for it in form.findChildren(QAbstractButton) if "US tariff" in it.text()))
    tab.settle()
    imported = tab.session.project.tariff.periods

    dialog, ok = edit_entries(tab, "tariff.periods")
    first = next(iter(dialog.lines))
    first.days.combo.setCurrentText("These days:")
    type_into(first.listed, "Tue, sat", enter=False)
    tab.click(ok)
    dialog, ok = edit_entries(tab, "tariff.tiers")
    type_into(next(iter(dialog.lines)).extra, "0.02", enter=False)
    tab.click(ok)
    tab.settle()

    tariff = tab.session.project.tariff
    assert tariff.periods[0].days == ("tue", "sat")
    assert tariff.periods[1:] == imported[1:]
    assert any(period.name for period in tariff.periods)
    assert tariff.tiers[0].extra_per_kwh == 0.02
    page = tab.open_page("Bill")
    tab.wait(lambda: page.tables)
    assert page.tables[0].rows[0][1] == f"{tab.selection.score.values['bill_before']:,.0f}"


def test_a_battery_and_a_loan_appear_only_once_they_are_asked_for(open_tab):
    tab = open_tab("flat-roof", **OFFICE, costs__battery_per_kwh=50, costs__price_per_kwh=0.02)
    form = tab.workspace.form
    assert "Loan and tax" not in offered(tab)
    assert not any(map(form.has, ("battery.hours", "costs.battery_fixed", "limits.dscr")))

    form.reveal("battery.kwh")
    type_into(form.editor("battery.kwh").boxes[1], "150")
    tab.set_field("finance.debt_pct", "60")
    tab.set_field("finance.tax_pct", "20")
    tab.set_field("finance.depreciation_years", "50; 50")
    assert tab.session.project.finance.written_off == (0.5, 0.5)
    tab.set_field("finance.depreciation_years", "10")
    assert tab.session.project.finance.written_off == (0.1,) * 10
    tab.run()

    front = tab.workspace.front
    assert front.battery.isVisible()
    assert front.battery.text().startswith("A battery pays")
    assert "With a battery" in tab.legend()
    assert {"o", "+"} == set(tab.plot.dots.data["symbol"])
    day = tab.open_page("Typical day").chart
    tab.wait(lambda: day.days)
    assert day.days["Summer"]["battery_kw"].min() < 0
    owner = tab.open_page("Loan and tax").chart
    tab.wait(lambda: owner.table)
    assert owner.table["equity_flow"][0] == pytest.approx(-0.4 * tab.selection.score.values["cost"])


def test_the_what_if_follows_the_chosen_design(open_tab):
    tab = open_tab("flat-roof", **OFFICE)
    page = tab.open_page("What if")
    assert "Press Run" in page.notice.text()

    tab.run()
    tab.wait(lambda: page.chart.isVisible())

    assert page.chart.result.npv == pytest.approx(tab.front["npv"].max())
    assert page.chart.pairs[0][0].name == "price"
    tab.selection.select_on_front(0)
    tab.wait(lambda: page.verdict.text().startswith("The choice does not hold"))
    assert page.chart.result.npv == pytest.approx(tab.front["npv"][0])
