"""The proposal for an owner, and the warning that a chosen design is beaten."""

import subprocess

import pytest
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

import pvdesigner
from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.gui.report.proposal_dialog import ProposalDialog
from tests.gui.driving import answer_next, choose, pick_file
from tests.gui.layout.tab import PATIENCE_MS, Tab
from tests.gui.report.client import KEY_OR_OPTION
from tests.gui.report.pdf import Pdf, needs_poppler

pytestmark = needs_poppler
SHORT = {"search.evaluations": 60, "search.population": 20}


@pytest.fixture
def logo(tmp_path):
    image = QImage(90, 30, QImage.Format.Format_RGB32)
    image.fill("orange")
    image.save(str(tmp_path / "logo.png"))
    return tmp_path / "logo.png"


def has_logo(path):
    listed = subprocess.run(["pdfimages", "-list", path], capture_output=True, text=True).stdout
    return ["90", "30"] in [line.split()[3:5] for line in listed.splitlines()]


def test_a_proposal_has_the_owners_figures_on_four_pages(cli, tmp_path, logo):
    changes = SHORT | {"costs.subsidy_pct": 20, "battery.kwh": 0}
    (tmp_path / "offer.csv").write_text("places\n14")
    words = ["--kind", "proposal", "--client", "<b>Zürich</b> & Co", "--logo", logo]
    words += [f"--set={key}={value}" for key, value in changes.items()]
    words += ["--designs", tmp_path / "offer.csv", "-o", path := tmp_path / "a.pdf"]

    assert cli("report", "house", *words)[0] == 0

    pdf = Pdf(path)
    design = pvdesigner.evaluate(read_project("house").with_values(changes), {"places": 14}).iloc[0]
    assert len(pdf.pages) <= 4 and has_logo(path)
    assert "Solar proposal for <b>Zürich</b> & Co" in pdf.text and "in 3-D" in pdf.pages[0]
    assert {
        "Without the plant 2,500 $",  # 10,000 kWh at 0.25 $.
        f"With the plant {design.bill_after:,.0f} $",
        f"Cost to build {design.cost:,.0f} $",
        f"Cost after subsidy {0.8 * design.cost:,.0f} $",
    } <= set(pdf.lines)
    assert f"paid for itself after {design.payback_years:.1f} years" in pdf.text
    first = " ".join(pdf.pages[0].split())
    assert all(
        it in first for it in ("Subsidy", f"{design.irr_pct:.1f} %", f"{design.ac_kw:.1f} kW")
    )
    assert first.count("$/kWh") == 1 and "Strings are sized" not in pdf.text
    assert "14 modules: 14 on South face" in pdf.text
    assert not KEY_OR_OPTION.findall(pdf.text)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("toronto", "--kind", "proposal"), "Choose the electrical model"),
        (("house", "--client", "A"), "Add --kind proposal"),
        (("house", "--kind", "proposal", "--logo", __file__), "is not a PNG"),
    ],
)
def test_what_no_proposal_can_use_is_refused(cli, tmp_path, words, cause):
    status, _, errors = cli("report", *words, "-o", tmp_path / "a.pdf")
    assert (status, cause in errors, list(tmp_path.iterdir())) == (2, True, [])


def test_a_beaten_offer_is_named_before_printing_and_on_the_first_page(cli, tmp_path):
    header = "name,rows,height_m,tilt_deg,gap_m,azimuth_deg,clearance_m"
    (tmp_path / "offer.csv").write_text(f"{header}\nOffer,3,1,80,1,220,0.5")
    words = "--designs", tmp_path / "offer.csv", "--evaluations", 400, "-o", tmp_path / "a.pdf"

    status, _, errors = cli("report", "toronto", *words)

    assert status == 0 and "“Offer” is beaten" in errors
    first = Pdf(tmp_path / "a.pdf").pages[0]
    assert "“Offer” is beaten" in first and "Chosen design" in first
    assert "Recommended design" not in first


def test_the_window_asks_about_a_beaten_star_and_writes_a_proposal(
    open_window, qtbot, monkeypatch, tmp_path, logo
):
    tab = Tab(open_window("flat-roof", changes=SHORT), qtbot)
    tab.run()
    askew = {**tab.selection.design, "azimuth_deg": 0, "name": "Askew"}
    tab.session.edit({"starred": [askew]})
    pick_file(monkeypatch, path := tmp_path / "a.pdf")

    def propose(answer):
        choose(tab.window.menus.export, "Proposal")
        dialog = next(it for it in tab.window.findChildren(ProposalDialog) if it.isVisible())
        if not dialog.client.text():
            QTest.keyClicks(dialog.client, "Corner shop")
            QTest.keyClicks(dialog.logo.boxes[0], str(logo))
        asked = answer_next(answer)
        dialog.accept()
        assert "“Askew” is beaten" in asked[0] and "shows another design" in asked[0]

    propose(QMessageBox.StandardButton.Cancel)
    assert not tab.window.exports.exports
    with qtbot.waitSignal(tab.window.menus.reporter.written, timeout=PATIENCE_MS):
        propose(QMessageBox.StandardButton.Yes)

    write_project(tab.session.document, tmp_path / "a.toml")
    assert read_project(tmp_path / "a.toml").client == "Corner shop"
    assert "Solar proposal for Corner shop" in Pdf(path).text and has_logo(path)
