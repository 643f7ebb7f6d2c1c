"""Damaged network files give a network or an InputError, and nothing else."""

import contextlib
import json
import random
import re
import tracemalloc

import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.files.networks.lists import read_profiles, read_sites
from pvdesigner.files.networks.reading import project_network, read_network
from pvdesigner.files.networks.tables import network_tables
from pvdesigner.physics.power_flow.circuit import build_circuit
from pvdesigner.project.hosting import Hosting
from pvdesigner.studies.hosting.model.limits import overridden_limits

ROUNDS = 60
MOST_BYTES = 100_000_000
ODD = (
    *("", "0", "-1", "1e308", "-1e-320", "1e999", "nan", "NaN", "Inf", "null", "true", "9" * 400),
    *(
        '"',
        "'",
        "[",
        "]",
        "{}",
        "[]",
        "(",
        ";",
        ",",
        ":",
        "\n",
        "\0",
        "é",
        "\ufeff",
        "=1+1",
        "1:1e9",
    ),
    *("[" * 2000, "25:61", "2023-02-30 00:00", "0001-01-01 00:00", "9999-12-31 23:00"),
)
CASE = """function mpc = feeder
mpc.baseMVA = 10;
mpc.bus = [1 3 0 0 0 0 1 1 0 11 1 1 1; 2 1 900 400 0 0 1 1 0 11 1 1.1 0.9;
           3 1 100 20 0 0.1 1 1 0 0.4 1 1.1 0.9];
mpc.gen = [1 0 0 10 -10 1 10 1 10 0];
mpc.branch = [1 2 0.12 0.08 0 8 0 0 0 0 1; 2 3 0.1 0.6 0 1 0 0 1.02 30 1];
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD] = idx_bus;
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
"""
FRAMES = {
    "bus": [{"vn_kv": kv, "max_vm_pu": 1.1, "min_vm_pu": 0.9} for kv in (20, 20, 0.4)],
    "ext_grid": [{"bus": 0, "vm_pu": 1.0}],
    "load": [{"bus": 2, "p_mw": 0.1, "scaling": 1}],
    "sgen": [{"bus": 2, "p_mw": 0.1, "type": "PV"}],
    "switch": [{"bus": 0, "element": 0, "et": "l", "closed": True}],
    "shunt": [{"bus": 1, "q_mvar": 0.1, "vn_kv": 20, "step": 1}],
    "line": [
        {"from_bus": 0, "to_bus": 1, "length_km": 1, "r_ohm_per_km": 0.3, "x_ohm_per_km": 0.1}
        | {"max_i_ka": 0.2, "max_loading_percent": 80, "parallel": 1}
    ],
    "trafo": [
        {"hv_bus": 1, "lv_bus": 2, "sn_mva": 0.4, "vn_hv_kv": 20, "vn_lv_kv": 0.4, "vk_percent": 4}
        | {"vkr_percent": 1, "tap_side": "hv", "tap_pos": 1, "tap_neutral": 0}
        | {"tap_step_percent": 2.5, "shift_degree": 150}
    ],
}


def pandapower_text():
    content = {"f_hz": 50, "user_pf_options": {"calculate_voltage_angles": False}}
    for name, rows in FRAMES.items():
        data = [list(row.values()) for row in rows]
        frame = {"columns": list(rows[0]), "index": list(range(len(rows))), "data": data}
        content[name] = {"_class": "DataFrame", "_object": frame}
    return json.dumps({"_object": content})


def damaged(text, chance):
    """Replace, drop or repeat a few words, and sometimes cut the file short."""
    words = re.findall(r"[\w.+-]+|\W", text)
    numbers = [place for place, word in enumerate(words) if word[0].isdigit()]
    for _ in range(chance.choice([1, 1, 2, 6])):
        place = chance.choice(numbers) if chance.random() < 0.7 else chance.randrange(len(words))
        words[place] = chance.choice(
            [*chance.sample(ODD, 3), chance.choice(words), words[place] * 2]
        )
    return "".join(words[: chance.randrange(len(words))] if chance.random() < 0.05 else words)


def use_network(path):
    network = read_network(path)
    build_circuit(network)
    overridden_limits(network, Hosting(limits="project"))


def day_of(stamp):
    return "time,all,3\n" + "".join(
        f"{stamp}{n // 4:02}:{n % 4 * 15:02},0.5,1\n" for n in range(96)
    )


SAMPLES = {
    "case.m": (CASE, use_network),
    "net.json": (pandapower_text(), use_network),
    "sites.csv": ("bus,cap_mwp,count,tilt_deg,azimuth_deg\n3,0.5,2,30,200\n4,1,1,,\n", read_sites),
    "profiles.csv": (day_of(""), read_profiles),
    "dated.csv": (day_of("2023-06-21 "), read_profiles),
}
TABLES = network_tables(project_network(Hosting(network="village")))


@pytest.mark.parametrize("name", [*SAMPLES, "buses.csv", "lines.csv", "transformers.csv"])
def test_a_damaged_file_is_read_or_refused(tmp_path, name):
    for table, text in TABLES.items() if name in TABLES else ():
        (tmp_path / table).write_text(text, encoding="utf-8")
    text, read = SAMPLES.get(name) or (TABLES[name], use_network)
    path, chance = tmp_path / name, random.Random(name)
    path.write_text(text, encoding="utf-8")
    read(path)  # Undamaged, it is sound.

    tracemalloc.start()
    try:
        for _ in range(ROUNDS):
            path.write_text(damaged(text, chance), encoding="utf-8")
            with contextlib.suppress(InputError):
                read(path)
        assert tracemalloc.get_traced_memory()[1] < MOST_BYTES
    finally:
        tracemalloc.stop()
