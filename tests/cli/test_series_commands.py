import json

import pytest

from tests.timeseries.shapes import rows, text, year


@pytest.fixture
def file(tmp_path):
    start, end, kwh = year()
    path = tmp_path / "meter.csv"
    path.write_text(
        "\n".join(rows("Ende;Hall;Shop", "{};{:.3f};{}", text(end), 10 * kwh, start.day))
    )
    return path


def test_each_question_names_the_option_that_answers_it(cli, file):
    answers = {"--column": "hall", "--decimal-mark": "point", "--unit": "kWh"}
    given = ["load", file, "--time-zone", "Europe/Berlin"]
    for option, answer in answers.items():
        status, _, err = cli(*given)
        assert (status, option in err) == (2, True), err
        given += [option, answer]

    status, out, err = cli(*given)

    assert (status, err) == (0, "")
    for fact in ("Hall", "1 January 2023 to 31 December 2023", "their end", "24 kW", "Sun"):
        assert fact in out
    assert json.loads(cli(*given, "--json")[1])["yearly_kwh"] == pytest.approx(10 * year()[2].sum())


def test_prices_may_be_in_cents(cli, file):
    options = "--column", 2, "--decimal-mark", "point", "--time-zone", "Europe/Berlin", "--json"

    assert "cents_per_kwh" in cli("prices", file, *options)[2]
    result = json.loads(cli("prices", file, "--unit", "cents_per_kwh", *options)[1])

    assert result["mean_per_kwh"] == pytest.approx(year()[2].mean() / 10)
    assert result["stamps"] == "end"


def test_an_unknown_zone_is_refused_by_its_option(cli, file):
    status, _, err = cli("load", file, "--time-zone", "Atlantis")

    assert (status, "--time-zone" in err) == (2, True)
