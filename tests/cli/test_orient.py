import dataclasses
import io
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pvlib
import pytest
from pytest import approx

import pvdesigner

GREENSBORO = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"


def test_json_is_the_beam_only_model_and_the_same_as_the_api(cli):
    status, out, err = cli("orient", GREENSBORO, "--beam-only", "--json")

    assert (status, err) == (0, "")
    given = json.loads(out)
    keys = ("azimuth_deg", "tilt_deg", "mean_power_w", "estimate_w")
    for name, expected in (
        ("sweep", (179.09, 33.91, 66.90, 66.90)),
        ("cve", (180.50, 33.57, 66.89, 66.84)),
        ("spc", (179.58, 30.87, 66.81, 64.25)),
    ):
        assert [given[name][key] for key in keys] == approx(expected, abs=0.01)
    assert "beam only" in given["model"]
    result = pvdesigner.orient(pvdesigner.load_project("toronto", weather=GREENSBORO), sky="beam")
    assert result.to_dict() == given
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.samples = 0


def test_the_table_names_its_model(cli):
    _, beam, _ = cli("orient", "ground-mount", "--beam-only")
    _, whole, _ = cli("orient", "greensboro")

    assert all(text in beam for text in ("Direct beam only", "33.91", "294.16", "Run time"))
    assert all(text in whole for text in ("Whole sky", "28.79", "108.95"))


def test_all_the_light_leads_on_the_projects_module_and_the_papers_plane_stays(cli):
    module = {"module.power_wp": 465, "module.temperature_coefficient_pct_k": -0.41}
    result = pvdesigner.orient(pvdesigner.load_project("ground-mount").with_values(module))

    # This module is the paper's, half as strong again.
    assert (result.sweep.tilt_deg, result.sweep.mean_power_w) == approx((28.79, 163.43), abs=0.02)
    papers = result.beam_only
    assert (papers.tilt_deg, papers.estimate_w) == approx((33.91, 1.5 * 66.90), abs=0.02)
    assert 0 < papers.loss_pct < 1


def test_csv_of_the_methods_and_of_the_map(cli, tmp_path):
    options = ("--beam-only", "--roof", "45,90", "--set", "orientation.rated_power_w=620")
    cli("orient", GREENSBORO, *options, "-o", tmp_path / "a.csv", "--map", tmp_path / "b.csv")

    methods = pd.read_csv(tmp_path / "a.csv", index_col="method")
    nodes = pd.read_csv(tmp_path / "b.csv", index_col=["tilt_deg", "azimuth_deg"])
    assert list(methods.index) == ["sweep", "cve", "spc", "latitude_tilt", "roof"]
    assert methods.loc["roof", "mean_power_w"] == approx(2 * 45.15, abs=0.02)
    assert len(nodes) == 91 * 360
    halves = nodes.loc[(90, 90), ["mean_power_w", "cve_w", "spc_w"]].to_numpy(float) / 2
    assert halves == approx([24.76, -0.32, 0.24], abs=0.01)


@pytest.mark.parametrize(
    ("text", "months"),
    [("11-2", [11, 2]), ("Nov to February", [11, 2]), ("03,09", [3, 9]), ("jun", [6, 6])],
)
def test_months_as_people_write_them(cli, text, months):
    _, out, err = cli("orient", "toronto", "--months", text, "--csv")

    assert pd.read_csv(io.StringIO(out)).loc[0, ["first_month", "last_month"]].tolist() == months
    assert "no air temperature or wind" in err


def test_a_project_file_keeps_its_settings(cli, tmp_path):
    path = tmp_path / "site.toml"
    path.write_text('[weather]\nsource = "greensboro"\n[orientation]\nsky = "beam"\n')
    _, out, _ = cli("orient", path, "--json")
    assert json.loads(out)["sweep"]["mean_power_w"] == approx(66.90, abs=0.01)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.epw"], "absent.epw"),
        (["toronto", "--months", "13"], "--months"),
        (["toronto", "--months", "1,2,3"], "--months"),
        (["toronto", "--roof", "30"], "--roof"),
        (["toronto", "--roof", "95,180"], "orientation.roof_tilt_deg"),
        (["toronto", "--json", "--csv"], "Choose one"),
        (["toronto", "--set", "orientation.wind_cooling=40"], "orientation.wind_cooling"),
        ([GREENSBORO, "--weather", GREENSBORO], "not a project"),
    ],
)
def test_bad_input_gets_one_message(cli, words, cause):
    status, out, err = cli("orient", *words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_the_command_loads_neither_qt_nor_the_compiler():
    script = (
        "import sys; from pvdesigner.cli.main import main; main(['orient', 'toronto']);"
        "sys.exit(bool({'PySide6', 'numba'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
