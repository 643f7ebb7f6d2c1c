from pvdesigner.files.project_file import read_project
from pvdesigner.files.templates import ROOF, sized
from pvdesigner.gui.report.prices import illustrative_prices
from pvdesigner.project.model import Project


def test_a_new_roof_has_illustrative_prices_until_they_are_typed():
    roof = sized(ROOF.project(), ROOF.job, compare=False)
    typed = {"costs.module_per_kwp": Project().costs.module_per_kwp, "costs.price_per_kwh": 0.07}

    before, after = illustrative_prices(roof), illustrative_prices(roof.with_values(typed))

    assert {"costs.fixed", "costs.installation_per_kwp"} <= after.keys()
    assert before.keys() - after.keys() == typed.keys()
    assert "costs.land_per_m2" not in before  # A roof's is nothing.
    assert "costs.panel_per_m2" in illustrative_prices(read_project("toronto"))
