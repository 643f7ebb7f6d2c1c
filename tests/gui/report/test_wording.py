import pytest

from pvdesigner.files.project_file import read_project
from pvdesigner.files.templates import ROOF, sized
from pvdesigner.gui.report.prices import illustrative_prices
from pvdesigner.gui.report.texts import for_client
from pvdesigner.project.model import Project


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("It is too high (limits.top_height_m).", "It is too high."),
        ("It follows from plot.depth_m alone.", "It follows from “Depth” alone."),
        ("Check the place (--latitude, --longitude).", "Check the place."),
        ("DNI is faulty (as in --dni-column).", "DNI is faulty."),
        ("It is 4.5 %. Enter 1.5 or more. It is a guess.", "It is 4.5 %. It is a guess."),
        ("The file (roof.csv) has 3 gaps (2 %).", "The file (roof.csv) has 3 gaps (2 %)."),
    ],
)
def test_a_message_loses_keys_options_and_orders_but_no_facts(message, expected):
    assert for_client(message, Project()) == expected


def test_a_new_roof_has_illustrative_prices_until_they_are_typed():
    roof = sized(ROOF.project(), ROOF.job, compare=False)
    typed = {"costs.module_per_kwp": Project().costs.module_per_kwp, "costs.price_per_kwh": 0.07}

    before, after = illustrative_prices(roof), illustrative_prices(roof.with_values(typed))

    assert {"costs.fixed", "costs.installation_per_kwp"} <= after.keys()
    assert before.keys() - after.keys() == typed.keys()
    assert "costs.land_per_m2" not in before  # A roof's is nothing.
    assert "costs.panel_per_m2" in illustrative_prices(read_project("toronto"))
