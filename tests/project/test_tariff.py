import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import parse_project, project_text
from pvdesigner.project.model import Project


def test_periods_are_saved_and_opened_unchanged():
    project = parse_project(
        '[[tariff.periods]]\ndays = "Weekends"\nmonths = 7\nhours = [22, 6.5]\nsell_per_kwh = -0.1'
    )

    assert project.tariff.periods[0].when_text == "Saturday and Sunday, 22:00 to 06:30, in Jul"
    assert parse_project(project_text(project)) == project


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("tariff.periods", [{"buy_per_kwh": 1}, {"hours": [1, 2]}], r"periods\[2\]: .* no price"),
        ("tariff.periods", [{"buy_per_kwh": 1, "months": [13]}], r"\[1\].months: 13 is out of"),
        ("tariff.periods", [{"buy_per_kwh": 1, "hours": 5}], "ends when it starts"),
        ("tariff.periods", [{"buy_per_kwh": 1, "hours": [16.3, 20]}], "Write 16:30 as 16.5"),
        ("tariff.periods", [{"buy_per_kw": 1}], "Did you mean “buy_per_kwh”"),
        ("tariff.periods", "evening", "must be a list"),
        ("site.time_zone", "Europe/Madird", "Did you mean “Europe/Madrid”"),
        ("costs.inverter_replacement_year", 25, "before the last"),
    ],
)
def test_a_fault_names_its_place_and_remedy(key, value, message):
    with pytest.raises(InputError, match=message):
        Project().with_values({key: value})
