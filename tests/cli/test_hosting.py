"""``pvdesigner hosting`` and ``pvdesigner.hosting``."""

import dataclasses
import io
import json
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.networks.tables import network_tables, write_tables
from tests.studies.hosting.feeders import two_buses


@pytest.fixture
def small(tmp_path):
    """The words that run the study on one line of 8 Ω, which carries 21/8 MW at 1.05 pu."""
    write_tables(tmp_path / "small", network_tables(two_buses(rating_a=200)))
    return "hosting", "cigre-mv", "--network", tmp_path / "small"


def test_json_is_the_functions_frozen_result(cli):
    status, output, errors = cli("hosting", "cigre-mv", "--days", "seasons", "--json")
    result = pvdesigner.hosting("cigre-mv", days="seasons")

    content = json.loads(output)
    assert status == 0 and content == result.to_dict()
    for name in ("conventional", "optimized"):
        assert {"energy_mwh", "capacity_mwp", "max_voltage_pu"} <= set(content[name])
        assert {"bus", "capacity_mwp", "tilt_deg", "azimuth_deg"} <= set(content[name]["sites"][0])
    assert {site["bus"] for site in content["optimized"]["sites"]} == {*range(3, 12), 13, 14}
    assert "breaks a limit in 40 h" in errors and "--days year" in errors
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.optimized.energy_mwh = 0


def test_the_text_gives_the_extra_capacity_beside_the_gain(cli, small):
    output = cli(*small)[1]

    assert (
        "MWp of new PV fits in every hour of a clear year" in output
        and "% PV energy with +" in output
    )
    assert "No hour of a clear year breaks a limit." in output
    assert "the highest voltage at bus end" in output


@pytest.mark.parametrize(
    ("table", "column", "highest"),
    [
        ("sites", "cap_mwp", 0.5),
        ("buses", "max_voltage_pu", 1.05),
        ("branches", "peak_current_a", 1000 / 8 / 3**0.5),
        ("limits", "value", 1.05),
        ("hours", "conventional_mw", 21 / 8),
    ],
)
def test_each_table_is_csv(cli, small, table, column, highest):
    frame = pd.read_csv(io.StringIO(cli(*small, "--csv", table)[1]))

    assert frame[column].max() == approx(highest, rel=1e-3)
    assert table != "hours" or frame.time[0] == "2023-01-01T00:30:00+01:00"


def test_the_template_read_back_gives_the_examples_result(cli, tmp_path):
    folder = tmp_path / "Zürich 東"
    assert cli("hosting", "cigre-mv", "--template", folder)[0] == 0

    lists = "--sites", folder / "sites.csv", "--profiles", folder / "profiles.csv"
    output = cli("hosting", "cigre-mv", "--network", folder, *lists, "--json")[1]

    assert json.loads(output)["conventional"]["energy_mwh"] == approx(22_886, rel=1e-3)


def test_a_list_beside_the_tables_is_used_unless_the_command_says_otherwise(cli, small):
    (small[-1] / "sites.csv").write_text("bus,cap_mwp\nend,0.1\n")

    _, output, errors = cli(*small, "--json")
    assert json.loads(output)["conventional"]["capacity_mwp"] == 0.1 and "sites.csv" not in errors
    _, output, errors = cli(*small, "--json", "--set", "hosting.site_cap_mwp=0.05")
    assert json.loads(output)["conventional"]["capacity_mwp"] == approx(0.3)
    assert "sites.csv differs" in errors


def test_one_plant_gets_the_capacity_that_per_bus_gives(cli, small):
    (row,) = json.loads(cli(*small, "--per-bus", "--json")[1])["per_bus"]
    plant = "--connect", "end", "--json", "--size-kwp"

    modest, large = (json.loads(cli(*small, *plant, kwp)[1]) for kwp in (2000, 3000))

    assert (row["bus"], row["limit"]) == ("end", "highest voltage at bus end")
    assert modest["fits"] and not large["fits"]
    assert large["checks"][0]["capacity_mwp"] == approx(row["capacity_mwp"], rel=2e-4)


def test_what_compiled_code_prints_stays_out_of_standard_output():
    program = """
import ctypes, sys
from pvdesigner.cli.stray_output import without_stray_output
with without_stray_output():
    ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).puts(b"HiGHS")
print("result")
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "result\n"


def test_the_genetic_algorithm_prints_its_gap(cli, small):
    output = cli(*small, "--method", "ga", "--seed", 3, "--set", "hosting.generations=2")[1]

    assert "Gap to the sequential LP" in output


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--set", "hosting.load_scale=1"], "1 January, 19:30, bus 11 is at 0.92298 pu"),
        (["--set", "hosting.network=file"], "no file is named"),
        (["--network", "absent.json"], "absent.json"),
        (["--sites", "absent.csv"], "absent.csv"),
        (["--connect", "99", "--size-kwp", "30"], "has no bus “99”"),
        (["--connect", "3"], "give both --connect BUS and --size-kwp KWP"),
    ],
)
def test_bad_input_gets_one_message(cli, words, message):
    status, output, errors = cli("hosting", "cigre-mv", *words)

    assert (status, output) == (2, "")
    assert message in errors and "Traceback" not in errors


def test_the_function_refuses_an_unknown_option_value():
    with pytest.raises(InputError, match=r"hosting\.days"):
        pvdesigner.hosting("cigre-mv", days="week")
