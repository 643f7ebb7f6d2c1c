"""MATPOWER cases and pandapower files. tests/pandapower_checks compares their power flows."""

import contextlib
import json
import math
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pvdesigner.base.errors import InputError
from pvdesigner.files.networks.matlab import run_statements
from pvdesigner.files.networks.reading import read_network
from pvdesigner.physics.power_flow.flow import PowerFlow

CASE = """function mpc = tiny
%TINY  Loads in kW; impedances in ohms. It's 100% invented.
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [
    1  3  0    0   0  0  1  1  0  20  1  1.1  0.9;
    2  1  500  100 0  0  1  1  0  20  1  1.1  0.9;  % a town
    3  1  250  50  0  0  1  1  0  20  1  1.1  0.9;
];
mpc.gen = [1, 0, 0, 10, -10, 1.02, 100, 1, 10, 0];
mpc.branch = [
    1  2  4  2  0  5  0  0  0  0  1  -360  360;
    2  3  8  4  0  0  0  0  0  0  1  -360  360;
];
mpc.bus_name = {'a;'; 'b%'; 'c'};
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
[F_BUS, T_BUS, BR_R, BR_X] = idx_brch;
Vbase = mpc.bus(1, BASE_KV) * 1e3;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / (mpc.baseMVA * 1e6));
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
"""
LINE = {"from_bus": 0, "to_bus": 1, "length_km": 2.0, "r_ohm_per_km": 0.4, "x_ohm_per_km": 0.2}
NET = {
    "bus": [{"vn_kv": 20.0, "name": "<b>x</b>"}, {"vn_kv": 20.0, "name": None}],
    "ext_grid": [{"bus": 0, "vm_pu": 1.02}],
    "line": [LINE | {"max_i_ka": 0.2, "parallel": 2}],
    "load": [{"bus": 1, "p_mw": 1.0, "q_mvar": 0.2, "scaling": 1.0}],
    "sgen": [{"bus": 1, "p_mw": 0.3, "type": "PV"}, {"bus": 1, "p_mw": 0.1, "type": "CHP"}],
}


def as_json(tables, module="pandas.core.frame"):
    def frame(rows):
        split = {"columns": list(rows[0]), "index": list(range(len(rows)))}
        split["data"] = [list(row.values()) for row in rows]
        return {"_module": module, "_class": "DataFrame", "_object": json.dumps(split)}

    content = {name: frame(rows) for name, rows in tables.items()}
    return json.dumps({"_module": module, "_class": "pandapowerNet", "_object": content}, indent=1)


def read(name, text, encoding="utf-8"):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(text.encode(encoding))
        return read_network(Path(folder, name))


@pytest.mark.parametrize(
    ("newline", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r", "utf-16")]
)
def test_a_cases_closing_statements_convert_its_units(newline, encoding):
    network = read("tiny.m", CASE.replace("\n", newline), encoding)

    assert [load.p_mw for load in network.loads] == approx([0.5, 0.25])
    assert [line.r_ohm_per_km * line.length_km for line in network.lines] == approx([4, 8])
    assert network.lines[0].rating_a == approx(5000 / 20 / math.sqrt(3))
    assert network.slacks[0].voltage_pu == 1.02
    assert network.warnings == (
        "The rating of line 2 is unknown, so no current limit applies there.",
    )


@pytest.mark.parametrize(
    ("formula", "value"),
    [("-2^2", -4), ("2^-1", 0.5), ("2^3^2", 64), ("8/4/2", 1), ("1-2-3", -4), ("sqrt(9)*2", 6)],
)
def test_arithmetic_follows_matlab(formula, value):
    assert run_statements("x.m", f"x = {formula};")["x"].item() == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CASE + "mpc = scale_load(2, mpc);", "line 22: cannot work out “mpc = scale_load"),
        (CASE + "if fixed\n mpc.baseMVA = 1;\nend", "line 22: .*only assignments"),
        (CASE + "system('ls');", "line 22: cannot work out"),
        (CASE + "mpc.bus(9, PD) = 1;", "row or column that does not exist"),
        (CASE + "mpc.bus(2, PD) = 1/0;", "“bus”, row 2, column 3: cannot use inf"),
        (CASE + "mpc.bus(1, BUS_TYPE) = PV;", "control the voltage at bus 1"),
        (CASE + "mpc.bus(1, BUS_TYPE) = PQ;", "no slack bus"),
        (CASE + "mpc.branch(2, 11) = 0;", "island.*bus 3"),
        (CASE + "mpc.dcline = [1 2];", "“dcline” is not modelled"),
        (CASE.replace("500  100", "500"), "row 2 has 12 numbers, but row 1 has 13"),
        (CASE[:250], "a bracket has no partner"),
        ("x = 1;", "no matrix “baseMVA”"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_case_is_refused_rather_than_misread(text, words):
    with pytest.raises(InputError, match=words):
        read("tiny.m", text)


def test_a_reference_bus_without_a_running_generator_is_a_load_bus():
    network = read("tiny.m", CASE + "mpc.bus(3, BUS_TYPE) = REF;")

    assert [slack.bus for slack in network.slacks] == [1]
    assert network.warnings[0].code == "idle-reference" and "bus 3" in network.warnings[0].fact


def test_a_files_own_limits_are_kept():
    buses = [{"vn_kv": 20.0, "min_vm_pu": 0.92, "max_vm_pu": 1.03}] * 2
    line = LINE | {"max_i_ka": 0.2, "max_loading_percent": 50}

    case, net = read("tiny.m", CASE), read("n.json", as_json(NET | {"bus": buses, "line": [line]}))

    assert (case.buses[1].min_voltage_pu, case.buses[1].max_voltage_pu) == (0.9, 1.1)
    assert (net.buses[1].min_voltage_pu, net.buses[1].max_voltage_pu) == (0.92, 1.03)
    assert net.lines[0].max_load_pct == 50


@pytest.mark.parametrize(
    ("neutral", "options", "tap_pct", "shift_deg"),
    [(0, {}, 5, 150), (None, {}, 0, 150), (0, {"calculate_voltage_angles": False}, 5, 0)],
    ids=["plain", "no-neutral", "no-angles"],
)
def test_a_transformer_follows_pandapower(neutral, options, tap_pct, shift_deg):
    unit = {"hv_bus": 0, "lv_bus": 1, "sn_mva": 5, "vn_hv_kv": 20, "vn_lv_kv": 20}
    unit |= {"vk_percent": 4, "vkr_percent": 1, "shift_degree": 150, "tap_side": "hv"}
    unit |= {"tap_pos": 2, "tap_neutral": neutral, "tap_step_percent": 2.5}
    content = json.loads(as_json({"bus": NET["bus"], "ext_grid": NET["ext_grid"], "trafo": [unit]}))
    content["_object"]["user_pf_options"] = options | {"trafo_model": "pi"}

    network = read("net.json", json.dumps(content))

    assert network.transformers[0].hv_tap_pct == tap_pct
    assert network.transformers[0].shift_deg == shift_deg
    assert "saved power flow option trafo_model" in network.warnings[0]


def test_the_format_of_pandapower_1_is_named():
    with pytest.raises(InputError, match="old format of pandapower 1"):
        read("net.json", json.dumps({"bus": {"vn_kv": {"0": 20}}, "sn_kva": 1000}))


def test_a_pandapower_file_is_plain_data():
    network = read("net.json", as_json(NET, module="tabnanny"))

    assert "tabnanny" not in sys.modules
    assert network.buses[0].name == "<b>x</b>"
    assert (network.lines[0].r_ohm_per_km, network.lines[0].rating_a) == (0.2, 400)
    assert [unit.kind for unit in network.generators] == ["pv", "constant"]
    assert not network.warnings


def test_a_placeholder_rating_is_unknown():
    network = read("net.json", as_json(NET | {"line": [LINE | {"max_i_ka": 99999}]}))

    assert network.lines[0].rating_a is None and network.warnings[0].code == "rating-unknown"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"trafo3w": [{"hv_bus": 0, "in_service": True}]}, "trafo3w 0: this kind .* not modelled"),
        ({"gen": [{"bus": 1, "vm_pu": 1.0, "slack": False}]}, "controls the voltage of bus 1"),
        ({"load": [{"bus": 1, "p_mw": 1, "const_z_p_percent": 30}]}, "only constant power"),
        ({"load": [{"bus": 1, "p_kw": 1}]}, "load 0: “p_mw” has no value"),
        ({"load": [{"bus": 1, "p_mw": "much"}]}, "cannot use much for “p_mw”"),
        ({"ext_grid": [{"bus": 0, "vm_pu": 1, "in_service": False}]}, "no slack bus"),
        ({"switch": [{"bus": 1, "element": 0, "et": "l", "closed": False}]}, "island.*bus 1"),
        ({"line": [LINE | {"length_km": -2}]}, r"line 0 \(bus 0 to 1\) has a negative length"),
    ],
)
def test_a_pandapower_file_is_refused_by_element(tables, words):
    with pytest.raises(InputError, match=words):
        read("net.json", as_json(NET | tables))


@pytest.mark.parametrize("text", ["{", "[1]", "{}", '{"_object": 3}', "[" * 100_000], ids=len)
def test_other_json_is_refused(text):
    with pytest.raises(InputError, match="to_json"):
        read("net.json", text)


@settings(max_examples=150)
@given(st.sampled_from([("tiny.m", CASE), ("net.json", as_json(NET))]), st.data())
def test_a_damaged_file_gives_a_network_that_can_be_solved_or_a_message(sample, data):
    name, text = sample
    tokens = re.findall(r"[\w.]+|\s+|.", text)
    numbers = [place for place, token in enumerate(tokens) if token[0].isdigit()]
    for _ in range(data.draw(st.integers(1, 3))):
        place = data.draw(st.sampled_from(numbers) | st.integers(0, len(tokens) - 1))
        strays = ["", "0", "-1", "1e-300", "1e300", "NaN", "null", "true", "[]", "(", ":", "2.5"]
        tokens[place] = data.draw(st.sampled_from(strays))

    with contextlib.suppress(InputError):
        network = read(name, "".join(tokens))
        flow = PowerFlow(network).solve(np.zeros((1, len(network.buses)), dtype=complex))
        assert flow.voltage_pu.shape[1] >= len(network.buses) >= 2
