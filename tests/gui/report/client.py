"""What a client must find in the report of a job with alternatives."""

import re

from tests.gui.report.pdf import assert_rounds_to

KEY_OR_OPTION = re.compile(r"\b[a-z]{3,}\.[a-z][a-z_]+|\b[a-z]+_[a-z]+|--[a-z]+")
_KEY_FIGURES = (
    *("capacity_kwp", "ac_kw", "energy_mwh", "specific_yield_kwh_kwp", "p90_mwh"),
    *("cost", "payback_years", "irr_pct", "npv", "lcoe"),
)
_LINES = {
    "Capacity (kWp)": "capacity_kwp",
    "Performance ratio": "performance_ratio",
    "LCOE* ($/kWh)": "lcoe",
    "NPV* ($)": "npv",
    "P90 energy (MWh/year)": "p90_mwh",
    "Cost ($)": "cost",
    "Modules": "modules",
    "Strings": "strings",
    "IRR* (%)": "irr_pct",
}


def assert_is_for_a_client(pdf, front, racks):
    """``front`` holds the records of the design CSV."""
    best = max(front, key=lambda design: float(design["npv"]))
    first = " ".join(pdf.pages[0].split())
    tiles = first[first.index("Capacity") : first.index("AC energy is that")]
    assert_rounds_to(re.findall(r"(?<!\S)-?[\d,.]+", tiles), [best[name] for name in _KEY_FIGURES])
    assert f"{int(float(best['modules'])):,} modules" in first and "Plan, to scale" in first
    assert f"the highest NPV ({pdf.cells('NPV* ($)')[0]} $)" in first
    for label, name in _LINES.items():
        assert len(pdf.cells(label)) == len(racks)
        assert_rounds_to(pdf.cells(label)[:1], [best[name]])
    for rack in racks:
        assert f"“{rack}”" in first and re.search(rf"Design \d: {rack} · ", pdf.text)
    assert not KEY_OR_OPTION.findall(pdf.for_the_client())
    assert len(re.findall(r"0\.\d{4} \$/kWh", first)) == 1  # One LCOE.
    plans = pdf.pages_before_plans
    assert plans <= 10 and "Reproducing this report" in pdf.pages[plans - 1]
    assert "The design in 3-D" in pdf.text
