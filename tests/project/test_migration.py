import pytest

from pvdesigner.files.project_file import parse_project

TORONTO = 'name = "Toronto"\nlatitude_deg = 43.7\nlongitude_deg = -79.4\nutc_offset_h = -5.0'


@pytest.mark.parametrize(
    ("source", "site", "place"),
    [
        ("miami", TORONTO, ("Miami", 25.8, 2, -5)),
        ("miami", "", ("Miami", 25.8, 2, -5)),
        ("clear-sky", "", ("Toronto", 43.7, 76, -5)),
        ("clear-sky", "latitude_deg = -34\nlongitude_deg = 151", ("", -34, 76, 10)),
    ],
)
def test_an_old_file_keeps_its_place(source, site, place):
    found = parse_project(
        f'format_version = 2\nweather.source = "{source}"\n[site]\n{site}'
    ).location

    assert (found.name, found.latitude_deg, found.elevation_m, found.utc_offset_h) == place


@pytest.mark.parametrize(("first_line", "budget"), [("format_version = 1", 10_000), ("", "auto")])
def test_a_key_left_out_has_the_default_of_its_format(first_line, budget):
    assert parse_project(f'{first_line}\ntitle = "Roof"').search.evaluations == budget
