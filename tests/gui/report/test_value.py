"""Strings, P90 and the cash flow in the report."""

import pandas as pd

import pvdesigner
from pvdesigner.files.project_file import write_project
from tests.economics.terms import REFERENCE
from tests.gui.report.pdf import Pdf, assert_rounds_to, needs_poppler
from tests.wiring.equipment import DESIGN_C, wired


@needs_poppler
def test_the_report_prints_the_parts_p90_and_every_year(cli, tmp_path):
    changes = {"uncertainty.enabled": True, "strings.equal_lengths": True, "search.population": 20}
    project = wired(changes=REFERENCE | changes)
    write_project(project, path := tmp_path / "farm.toml")
    pd.DataFrame([DESIGN_C]).to_csv(designs := tmp_path / "c.csv", index=False)

    words = "--designs", designs, "--evaluations", 40, "-o", tmp_path / "report.pdf"
    assert cli("report", path, *words)[0] == 0

    pdf, scored = Pdf(tmp_path / "report.pdf"), pvdesigner.evaluate(project, DESIGN_C).iloc[0]
    assert "Strings 50 26 modules each" in pdf.text
    levels = next(line for line in pdf.lines if line.startswith("First year")).split()[2:6]
    assert_rounds_to(levels, scored.energy_mwh * pd.Series([1, 0.95681, 0.91794, 0.85104]))
    for _, year in pvdesigner.cash_flow(project, DESIGN_C).iterrows():
        assert f"{year.cash_flow:,.0f} {year.cumulative:,.0f} {year.discounted:,.0f}" in pdf.text
