import json

import pytest

from tests.weather import files
from tests.weather.files import epw, invented, plain

HERE = ("--latitude", "46,5", "--longitude", 7.5, "--utc-offset", "+1:00")


def test_json_has_the_totals(cli, tmp_path):
    (path := tmp_path / "a.txt").write_text(epw(year := invented()))

    status, out, err = cli("weather", path, "--plane", "45,90", "--json")

    result = json.loads(out)
    assert (status, err, result["warnings"]) == (0, "", [])
    assert (result["latitude"], result["longitude"]) == (46.5, 7.5)
    assert result["ghi_kwh_m2"] == pytest.approx(year.ghi.sum() / 1000)
    assert result["plane_kwh_m2"] == pytest.approx(files.plane_kwh(year), rel=1e-3)
    assert result["monthly"]["ghi_kwh_m2"][1] == pytest.approx(year.ghi["2021-02"].sum() / 1000)


def test_options_complete_a_plain_file(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text(plain(invented().shift(30, "min")))

    status, out, err = cli("weather", path, *HERE)

    assert status == 0 and "46.50° N, 7.50° E" in out and "December" in out
    assert err.startswith("warning: The time stamps are 30 minutes late")
    assert cli("weather", path, *HERE, "--stamps", "end")[2] == ""


def test_a_part_year_only_on_request(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text(plain(day := invented(days=1)))

    status, _, err = cli("weather", path, *HERE)
    assert status == 2 and "--part-year" in err
    result = json.loads(cli("weather", path, *HERE, "--part-year", "--json")[1])

    assert result["ghi_kwh_m2"] == pytest.approx(day.ghi.sum() / 1000)
    assert "1 January 2021" in result["warnings"][0]


def test_sites_without_a_file(cli):
    assert "Miami" in cli("weather", "miami")[1]
    assert "upper bound" in cli("weather", "clear-sky", *HERE)[1]
    assert cli("weather", "clear-sky")[0] == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: "", "is empty"),
        (lambda: epw(invented(days=181)), "1 January 2021 to 30 June 2021"),
        (lambda: epw(invented(days=1)).split("\n2021")[0], "no records"),
        (lambda: "time,ghi\n", "no records"),
        (lambda: "Dear reader,\nthe wind is up, and it is time to go.\n", "not a weather file"),
        (lambda: "name,price\nnut,3\nbolt,4\n", "not a weather file"),
        (lambda: '"time;ghi"\n' + '"2021-01-01 12:00;5"\n' * 9, "--latitude"),
        (lambda: '{"outputs": 3}', "no PVGIS typical year"),
        (lambda: files.pvgis_json(invented(days=1))[:-9], "cut short"),
        (lambda: plain(invented(days=1)), "--latitude"),
        (lambda: "time,ghi\n2021-01-01 12:00,5" + "\n1," * 13_000_000, "12,000,000 rows"),
    ],
)
def test_an_unusable_file_gets_one_message(cli, tmp_path, content, message):
    (path := tmp_path / "a.csv").write_text(content())

    status, out, err = cli("weather", path)

    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("plane", ["30", "95,180", "30,-10", "a,b", "nan,0"])
def test_an_impossible_plane(cli, plane):
    status, _, err = cli("weather", "toronto-tables", "--plane", plane)

    assert status == 2 and "--plane 30,180" in err
