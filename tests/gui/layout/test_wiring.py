"""Equipment, further years, the parts list and P90 in the Layout tab."""

from PySide6.QtWidgets import QFileDialog, QPushButton

from pvdesigner.gui.layout.design.views import ViewCard
from tests.gui.driving import dismiss_message, notes_of, pick_file
from tests.gui.layout.tab import records
from tests.weather.files import epw, invented
from tests.wiring.equipment import OND, PAN


def offered(tab):
    return {page.title for page in tab.workspace.drawer.offered}


def import_file(tab, monkeypatch, path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    pick_file(monkeypatch, path)
    text = f"Import {path.suffix[1:].upper()}…"
    form = tab.workspace.form
    form.reveal("inverter.ac_kw")
    tab.click(next(it for it in form.findChildren(QPushButton) if it.text() == text))
    tab.settle()


def test_imported_equipment_gives_a_parts_list_that_can_be_saved_and_undone(
    open_tab, monkeypatch, tmp_path
):
    tab = open_tab("ground-mount", strings__coldest_c=-15, strings__equal_lengths=True)
    assert offered(tab).isdisjoint({"Parts", "P90"})
    assert not tab.workspace.form.has("module.voc_v")

    import_file(tab, monkeypatch, tmp_path / "old.pan", b"\x01\x00\x00\x83;" * 20)
    assert "6.40" in dismiss_message(tab.window)
    assert not tab.session.dirty
    import_file(tab, monkeypatch, tmp_path / "module.pan", PAN.replace("A=0550", "<b>5</b>"))
    import_file(tab, monkeypatch, tmp_path / "inverter.ond", OND)
    tab.enter(rows=10, height_m=2.2)
    page = tab.open_page("Parts")
    tab.wait(lambda: page.tables)

    # 90 modules of 1.1 m fit a row. 1,100 V takes 20 at 52.8 V, and four inputs take 8 strings.
    listed = [line[:2] for line in page.tables[0].rows]
    assert listed[:3] == [("Modules", "900"), ("Strings", "45"), ("Inverters", "8")]
    assert "&lt;b&gt;5" in page.text.text()
    pick_file(monkeypatch, saved := tmp_path / "parts.csv")
    tab.export("parts", "chosen")
    quantities = [float(line["quantity"]) for line in records(saved.read_text("utf-8-sig"))]
    assert quantities[:5] == [900, 45, 8, 10, 900 * 2.42]
    tab.session.undo()
    assert "Parts" not in offered(tab)


def test_equipment_that_cannot_be_wired_is_explained_in_the_forms_words(open_tab):
    tab = open_tab("ground-mount")

    tab.workspace.form.reveal("inverter.ac_kw")
    tab.set_field("inverter.ac_kw", "100")
    tab.set_field("inverter.max_dc_v", "200")

    assert "MPP voltage: no string length fits" in tab.card.faults.text()


def test_further_years_and_the_switch_give_the_p90_page(open_tab, monkeypatch, tmp_path):
    paths = [tmp_path / f"{year}.epw" for year in (2013, 2014)]
    for path in paths:
        path.write_text(epw(invented(start=path.stem)), encoding="utf-8")
    tab = open_tab("ground-mount", weather__path=str(paths[0]))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(paths[1])], ""))
    form = tab.workspace.form

    tab.click(form.step("Site").heading)
    tab.click(form.editor("weather.more_paths").add)
    form.reveal("uncertainty.enabled")
    tab.tick(form.editor("uncertainty.enabled").check)
    tab.settle()
    page = tab.open_page("P90")
    tab.wait(lambda: page.tables)

    levels, years = page.tables
    assert levels.rows[0][-1] == "7.0\N{NO-BREAK SPACE}%"  # The root of 9 + 16 + 16 + 16 / 2.
    assert [line[0] for line in years.rows] == ["2013", "2014"]
    assert "holds 2 whole years" in notes_of(tab.window)
    tab.click(form.step("Site").heading)
    tab.click(form.editor("weather.more_paths").clear)
    assert tab.session.project.weather.more_paths == ()


def test_the_strings_view_follows_the_design_and_goes_with_the_inverter(open_tab):
    tab = open_tab("ground-mount", inverter__ac_kw=50, strings__coldest_c=-15)
    card = tab.window.findChild(ViewCard)
    tab.enter(rows=4, height_m=2.28)

    tab.click(card.switch.buttons["Strings"])
    view = card.open("Strings").view
    tab.wait(lambda: view.drawing and view.drawing.plan.modules.row.max() == 4)

    scene = view.drawing
    assert scene.module_at(scene.starts[0]).endswith("on input 1 of inverter 1")
    pixel = view.current_scale().point(scene.stretches[0].mean(axis=0)).toPoint()
    assert view.grab().toImage().pixelColor(pixel) != view.grab().toImage().pixelColor(15, 15)
    page = tab.open_page("Inputs")
    tab.wait(lambda: page.tables)
    assert page.tables[0].rows[-1][0] == str(scene.plan.inverters)
    tab.session.edit({"inverter.ac_kw": "off"})
    assert card.switch.buttons["Plan"].isChecked() and card.switch.buttons["Strings"].isHidden()
