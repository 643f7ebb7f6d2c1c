"""A load, price periods and the cash flow, entered and read in the Layout tab."""

import pytest
from PySide6.QtWidgets import QDialogButtonBox

from pvdesigner.gui.forms.periods import EntriesDialog
from pvdesigner.gui.series.dialog import SeriesDialog
from tests.economics.terms import A, column_file, office
from tests.gui.driving import pick_file, type_into
from tests.gui.layout.tab import records
from tests.gui.layout.test_wiring import offered
from tests.reference import reference_project


def test_the_reference_terms_typed_into_the_form_give_the_check_values(
    open_tab, monkeypatch, tmp_path, qtbot
):
    tab = open_tab("flat-roof")
    tab.workspace.session.apply(reference_project("flat-roof"))
    tab.settle()
    form = tab.workspace.form
    assert offered(tab).isdisjoint({"Typical day"})
    assert not form.has("tariff.buy_per_kwh")

    def choose(key, text):
        form.reveal(key)
        form.editor(key).combo.setCurrentText(text)
        tab.settle()

    choose("load.source", "Meter file")
    assert not form.row("load.source").visibleRegion().isEmpty()
    pick_file(monkeypatch, column_file(tmp_path, "Reading", office()[0]))
    tab.click(form.editor("load.path").browse)
    meter = form.window().findChild(SeriesDialog)
    qtbot.waitUntil(lambda: "does not say the unit" in meter.banner.text(), timeout=30_000)
    meter.editors["load.unit"].combo.setCurrentText("kWh")
    qtbot.waitUntil(meter.import_button.isEnabled, timeout=30_000)
    tab.click(meter.import_button)
    tab.settle()

    form.reveal("tariff.periods")
    tab.click(form.editor("tariff.periods").button)
    dialog = form.findChild(EntriesDialog)
    ok = dialog.answers.button(QDialogButtonBox.StandardButton.Ok)
    tab.click(ok)
    assert dialog.isVisible()  # A period needs a price.
    (line,) = dialog.lines
    line.days.set_value("weekdays")
    type_into(line.buy, "0.35", enter=False)
    tab.click(ok)
    typed = {
        "site.time_zone": "New York",
        "tariff.buy_per_kwh": "0.15",
        "tariff.buy_escalation_pct_year": "2",
        "tariff.sell_escalation_pct_year": "-1",
        "costs.price_per_kwh": "0.05",
        "costs.subsidy": "10000",
        "costs.inverter_replacement_year": "13",
    }
    for key, text in typed.items():
        form.reveal(key)
        type_into(form.editor(key).boxes[0], text)
    tab.settle()
    tab.enter(**{name: A[name] for name in ("rows", "tilt_deg", "gap_m")})

    day = tab.open_page("Typical day").chart
    tab.wait(lambda: day.days)
    assert day.days["Winter"]["load_kw"][12] == pytest.approx(office()[0].max())
    years = tab.open_page("Cash flow").chart
    tab.wait(lambda: years.table)
    assert years.table["discounted"].sum() == pytest.approx(119_793, rel=2e-3)
    pick_file(monkeypatch, saved := tmp_path / "years.csv")
    tab.export("cash flow", "chosen")
    assert float(records(saved.read_text("utf-8-sig"))[1]["own_use_mwh"]) == pytest.approx(
        67.114, rel=2e-3
    )
