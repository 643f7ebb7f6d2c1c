"""Meter and price files, imported and corrected in their dialog."""

import pytest

from pvdesigner.gui.series.dialog import SeriesDialog
from pvdesigner.gui.widgets.controls import Button
from tests.gui.driving import pick_file, type_into
from tests.timeseries.shapes import NEW_YORK, rows, text, year


@pytest.fixture
def tab(open_tab):
    return open_tab("flat-roof")


@pytest.fixture
def file(tmp_path):
    start, _, kwh = year(NEW_YORK)
    path = tmp_path / "meter.csv"
    path.write_text("\n".join(rows("Time,Hall,Shop", "{},{},{}", text(start), kwh, start.day)))
    return path


def opened(tab, qtbot, button):
    tab.click(button)
    (dialog,) = [it for it in tab.workspace.window().findChildren(SeriesDialog) if it.isVisible()]
    answered(dialog, qtbot)
    return dialog


def answered(dialog, qtbot):
    qtbot.waitUntil(lambda: "Reading the file" not in dialog.banner.text(), timeout=30_000)


def choose(dialog, qtbot, key, choice):
    combo = dialog.editors[key].combo
    combo.setCurrentIndex(combo.findText(choice))
    answered(dialog, qtbot)


def test_a_meter_file_is_asked_about_shown_and_corrected(tab, qtbot, monkeypatch, file):
    form, session = tab.workspace.form, tab.workspace.session
    session.edit({"load.source": "file"})
    form.reveal("load.path")
    pick_file(monkeypatch, file)
    dialog = opened(tab, qtbot, form.editor("load.path").browse)

    assert "“Column”" in dialog.banner.text() and not dialog.import_button.isEnabled()
    choose(dialog, qtbot, "load.column", "Hall")
    assert "“Unit”" in dialog.banner.text()
    choose(dialog, qtbot, "load.unit", "kWh")
    assert dialog.facts["Yearly use"].text() == f"{year(NEW_YORK)[2].sum():,.0f} kWh"
    assert dialog.facts["Dates"].text() == "1 January 2023 to 31 December 2023"
    assert dialog.chart.week[2].argmax() == 17
    choose(dialog, qtbot, "load.stamps", "End of the interval")
    assert dialog.chart.week[2].argmax() == 16
    assert session.project.load.path == ""
    tab.click(dialog.import_button)

    load = session.project.load
    assert (load.path, load.column, load.unit, load.stamps) == (str(file), "Hall", "kwh", "end")
    again = opened(tab, qtbot, form.editor("load.path").findChildren(Button)[-1])
    assert again.facts["Column"].text() == "Hall"
    choose(again, qtbot, "load.unit", "Wh")
    again.reject()
    assert session.project.load == load


def test_a_price_file_is_imported_and_can_be_cleared(tab, qtbot, monkeypatch, file):
    form, session = tab.workspace.form, tab.workspace.session
    form.reveal("tariff.sell_path")
    pick_file(monkeypatch, file)
    dialog = opened(tab, qtbot, form.editor("tariff.sell_path").browse)

    choose(dialog, qtbot, "tariff.sell_column", "Hall")
    choose(dialog, qtbot, "tariff.series_unit", "Cents per kWh")
    assert dialog.facts["Peak"].text().startswith("0.024 per kWh")
    tab.click(dialog.import_button)
    assert session.project.tariff.sell_path == str(file)

    type_into(form.editor("tariff.sell_path").boxes[0], "")
    assert session.project.tariff.sell_path == ""
