import pandas as pd
import pytest

import pvdesigner
from pvdesigner import InputError
from pvdesigner.base.arrays import row
from pvdesigner.files.project_file import write_project
from pvdesigner.studies.layout.parts import string_checks
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.wiring.equipment import DESIGN_C, SMA_60, TRINA_375, wired


def test_the_checks_give_each_value_beside_its_limit():
    study = LayoutProblem(wired(TRINA_375, SMA_60))

    checks = string_checks(study, row(study.score(DESIGN_C), 0))

    # 73 strings of 18 on 7 inverters, so that the fullest has 11.
    expected = [18 * 54.83, 18 * 32.98, 18 * 40 * (1 + 0.0039 * 45), 9.37, 11 * 9.37]
    assert [check.value for check in checks] == pytest.approx(expected, abs=0.1)
    assert [(check.limit, check.passed) for check in checks] == [
        (1000, True),
        (570, True),
        (800, False),
        (150 / 16, True),
        (150, True),
    ]


def test_the_parts_list_has_the_battery_if_the_design_has_one():
    project = wired(changes={"battery.kwh": (0, 500), "battery.hours": 4})

    def batteries(kwh):
        parts = pvdesigner.parts_list(project, {**DESIGN_C, "battery_kwh": kwh})
        return parts[parts["part"] == "Battery"].to_numpy().tolist()

    assert batteries(200) == [["Battery", 200, "kWh", "Usable capacity, at 50.0 kW"]]
    assert batteries(0) == []


def test_the_command_and_the_function_give_the_parts_list(cli, tmp_path):
    project, design, saved = (tmp_path / name for name in ("p.toml", "c.csv", "parts.csv"))
    write_project(wired(changes={"strings.modules": 26}), project)
    pd.DataFrame([DESIGN_C]).to_csv(design, index=False)

    assert cli("evaluate", project, design, "--parts", saved)[0] == 0

    expected = {
        "Modules": 1300,
        "Strings": 50,
        "Inverters": 5,
        "Tables": 15,
        "Rack": 1300 * 2.28 * 1.13,
    }
    for parts in (pd.read_csv(saved), pvdesigner.parts_list(project, DESIGN_C)):
        totals = parts.groupby("part")["quantity"].sum()
        assert totals[list(expected)].to_dict() == pytest.approx(expected, abs=0.05)
    pd.DataFrame([DESIGN_C] * 2).to_csv(design, index=False)
    assert "--parts is for one design" in cli("evaluate", project, design, "--parts", saved)[2]


def test_a_pool_has_no_checks():
    study = LayoutProblem(wired(changes={"inverter.ac_kw": "off"}))

    with pytest.raises(InputError, match=r"inverter\.ac_kw: .*OND file"):
        string_checks(study, row(study.score(DESIGN_C), 0))


def test_the_cable_and_its_loss_worked_out_by_hand():
    one_row = {"plot.width_m": 26 * 1.13 + 0.9, "model.wiring_loss_pct": 1.5}
    project = wired(changes=one_row | {f"plot.setback_{side}_m": 0 for side in ("left", "right")})

    cable = pvdesigner.parts_list(project, DESIGN_C | {"rows": 1}).set_index("part").loc["DC cable"]

    # From both ends to the middle is 25 modules, and twice half the footprint of 2.07 m and 1.5 m.
    assert cable.quantity == pytest.approx(25 * 1.13 + 2 * (1.03 + 1.5), abs=1.3)
    # 0.11 Ω at 13.11 A lose 0.13 % of 14.3 kW, and the year's light comes at about 550 W/m².
    assert "about 0.07 % of the year's energy, and the model assumes 1.5 %" in cable.description
