"""A design of the layout study on one line of 8 Ω, which carries 21/8 MW at 1.05 pu."""

import json

import pandas as pd
import pytest
from pytest import approx

from pvdesigner.files.networks.tables import network_tables, write_tables
from tests.studies.hosting.feeders import two_buses

DESIGN = (
    "rows,height_m,tilt_deg,gap_m,azimuth_deg,clearance_m,dc_ac_ratio\n30,4.56,25,5,180,0.8,1.2\n"
)
ROOM_KW = 21_000 / 8


@pytest.fixture
def check(cli, tmp_path):
    write_tables(tmp_path / "line", network_tables(two_buses()))
    (tmp_path / "design.csv").write_text(DESIGN)

    def run(*changes):
        words = ["--network", tmp_path / "line", "--design", tmp_path / "design.csv", *changes]
        status, output, errors = cli("hosting", "solar-farm", "--connect", "end", *words, "--json")
        assert status == 0, errors
        return json.loads(output)

    return run


def test_a_design_is_checked_with_its_own_hours_and_gets_its_export_limit(cli, check, tmp_path):
    cli("evaluate", "solar-farm", tmp_path / "design.csv", "--hourly", tmp_path / "hours.csv")
    power_kw = pd.read_csv(tmp_path / "hours.csv")["power_kw"]

    answer = check()

    assert answer["checks"][0]["hours_over_limit"] == (power_kw > ROOM_KW).sum() > 0
    assert answer["checks"][0]["energy_mwh"] == approx(power_kw.sum() / 1000)
    assert ROOM_KW > answer["export_limit_kw"] == approx(ROOM_KW, rel=5e-4)
    limited = check("--set", f"model.export_limit_kw={answer['export_limit_kw']}")
    assert limited["fits"] and limited["export_limit_kw"] is None


def test_a_design_without_real_hours_is_refused(cli, tmp_path):
    (tmp_path / "design.csv").write_text(DESIGN)
    status, _, errors = cli(
        "hosting", "toronto", "--connect", 5, "--design", tmp_path / "design.csv"
    )
    assert status == 2 and "model.kind" in errors
