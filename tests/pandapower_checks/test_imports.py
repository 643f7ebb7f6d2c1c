"""Imported networks give pandapower's own power flow."""

import numpy as np
import pytest

pp = pytest.importorskip("pandapower")

import pandapower.networks as pn  # noqa: E402
from pandapower.converter.pypower import from_ppc, to_ppc  # noqa: E402

import pvdesigner  # noqa: E402
from pvdesigner.files.networks.reading import read_network  # noqa: E402
from tests.pandapower_checks.reference import (  # noqa: E402
    FOUR_DAYS,
    differences,
    flows,
    matpower_case,
    matpower_path,
    pv_power_mw,
    run,
)

pytestmark = pytest.mark.filterwarnings("ignore")


def every_element():
    net = pp.create_empty_network(f_hz=60)
    a, b, c, d, e, off, low = (pp.create_bus(net, kv) for kv in (110, 20, 20, 20, 20, 20, 0.4))
    net.bus.loc[off, "in_service"] = False
    pp.create_ext_grid(net, a, vm_pu=1.02, va_degree=10)
    pp.create_transformer(net, a, b, "25 MVA 110/20 kV", tap_pos=-3, parallel=2, df=0.9)
    pp.create_transformer_from_parameters(
        *(net, a, e, 10, 115, 21, 0.5, 9, 20, 0.4, 150),
        **{"tap_side": "lv", "tap_neutral": 0, "tap_pos": 2, "tap_step_percent": 1.5},
        **{"tap_step_degree": 30, "tap_changer_type": "Ratio"},
    )
    pp.create_transformer(net, d, low, "0.4 MVA 20/0.4 kV", tap_pos=1)
    idle = pp.create_transformer(net, c, low, "0.25 MVA 20/0.4 kV")
    pp.create_switch(net, low, idle, "t", closed=False)
    cable = "NA2XS2Y 1x95 RM/25 12/20 kV"
    pp.create_line(net, b, c, 6, cable, parallel=2, df=0.8)
    pp.create_line(net, d, e, 4, cable)
    pp.create_line(net, off, d, 9, cable)
    pp.create_line(net, b, e, 1, cable, in_service=False)
    pp.create_switch(net, b, pp.create_line(net, b, d, 8, cable), "l", closed=False)
    pp.create_switch(net, c, d, "b", z_ohm=0.3)
    pp.create_switch(net, b, e, "b", closed=False)
    pp.create_load(net, c, 5, 2, scaling=0.8)
    pp.create_load(net, c, 50, 20, in_service=False)
    pp.create_load(net, off, 1)
    pp.create_asymmetric_load(net, low, 0.05, 0.1, 0.02, 0.01)
    pp.create_sgen(net, e, 2, -0.3, type="PV")
    pp.create_storage(net, d, 0.5, 1)
    pp.create_shunt(net, d, q_mvar=-0.6, p_mw=0.01, vn_kv=21, step=2, max_step=2)
    return net


@pytest.mark.parametrize(
    "build",
    [
        every_element,
        lambda: pn.create_cigre_network_mv(with_der="all"),
        pn.create_cigre_network_lv,
        pn.lv_schutterwald,
    ],
    ids=["every-element", "cigre-mv-with-der", "cigre-lv", "schutterwald"],
)
def test_a_json_file_gives_the_same_flow(build, tmp_path):
    net = build()
    pp.to_json(net, str(tmp_path / "net.json"))

    voltage_pu, loading_pct = differences(read_network(tmp_path / "net.json"), run(net))

    assert voltage_pu < 1e-5
    assert loading_pct < 0.01


def write_case(path, case, ending=""):
    text = f"function mpc = {path.stem}\nmpc.version = '2';\nmpc.baseMVA = {case['baseMVA']};\n"
    for name in ("bus", "gen", "branch"):
        rows = ("\t".join(map(repr, row)) for row in np.nan_to_num(case[name].real).tolist())
        text += f"mpc.{name} = [\n" + ";\n".join(rows) + ";\n];\n"
    path.write_text(text + ending)
    return path


def test_a_matpower_case_in_ohms_and_kilowatts_gives_the_same_flow(tmp_path):
    net = run(pn.case33bw())
    case = to_ppc(net, init="flat")
    case["branch"][:, 2:4] *= 12.66**2 / case["baseMVA"]
    case["bus"][:, 2:4] *= 1000
    ending = """define_constants;
        Vbase = mpc.bus(1, BASE_KV) * 1e3;
        mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / (mpc.baseMVA * 1e6));
        mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;"""

    network = read_network(write_case(tmp_path / "baran_wu.m", case, ending))

    assert sum(load.p_mw for load in network.loads) == pytest.approx(3.715)
    assert differences(network, net)[0] < 1e-6


def test_a_matpower_case_with_taps_and_shunts_gives_the_same_flow(tmp_path):
    net = pn.case14()
    for unit in run(net).res_gen.itertuples():  # Hold each generator at its solved output.
        pp.create_sgen(net, net.gen.bus[unit.Index], unit.p_mw, unit.q_mvar)
    net.gen = net.gen.iloc[:0]
    net.poly_cost = net.poly_cost.iloc[:0]

    network = read_network(write_case(tmp_path / "ieee14.m", to_ppc(run(net), init="flat")))

    assert network.transformers and network.shunts
    assert differences(network, net)[0] < 1e-6


def test_matpowers_own_case141_gives_the_same_flow():
    path = matpower_path("case141")
    case = matpower_case(path)
    # The file gives ohms, and kVA at a power factor of 0.85.
    case["branch"][:, 2:4] /= case["bus"][0, 9] ** 2 / case["baseMVA"]
    case["bus"][:, 2:4] = case["bus"][:, [2]] / 1000 * [0.85, np.sqrt(1 - 0.85**2)]

    assert differences(read_network(path), run(from_ppc(case)))[0] < 1e-5


def test_pandapower_confirms_a_layout_on_an_imported_low_voltage_network(tmp_path):
    net = pn.create_cigre_network_lv()
    pp.to_json(net, str(tmp_path / "lv.json"))
    changes = {"network": "file", "network_path": str(tmp_path / "lv.json"), "load_scale": 0.6}
    changes |= {"min_voltage_pu": 0.9, "site_cap_mwp": 0.03, "days": "seasons"}
    project = pvdesigner.load_project("cigre-mv")
    result = pvdesigner.hosting(
        project.with_values({f"hosting.{k}": v for k, v in changes.items()})
    )

    power_mw = pv_power_mw(result.optimized.sites, FOUR_DAYS[24:48][5:20])
    peaks = [
        (n.res_bus.vm_pu.max(), n.res_trafo.loading_percent.max()) for n in flows(net, power_mw)
    ]

    voltage_pu, loading_pct = np.max(peaks, axis=0)
    assert voltage_pu == pytest.approx(1.05, abs=1e-4)
    assert loading_pct < 100.02
