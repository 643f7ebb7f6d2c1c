import csv
import random
import re

import pytest

import pvdesigner
from pvdesigner import InputError
from pvdesigner.files.equipment import read_inverter, read_module
from pvdesigner.project.wiring import CURVES
from tests.wiring.equipment import OND, PAN

PROJECT = pvdesigner.load_project("ground-mount")
READERS = {PAN: read_module, OND: read_inverter}
MODULE = {
    "module.name": "Sölar Co., Ltd A=0550",
    "module.power_wp": 520,
    "module.length_m": 2.2,
    "module.width_m": 1.1,
    "module.voc_v": 48,
    "module.vmp_v": 40,
    "module.imp_a": 13,
    "module.temperature_coefficient_pct_k": -0.35,
    "module.voc_coefficient_pct_k": -0.25,
    "module.max_system_v": 1500,
    "module.bifaciality": 0.75,
    "module.cells": "half-cut",
    "module.cells_long": 11,
    "module.low_light_pct": -3,
    "module.glass_angles_deg": (),
    "module.glass_factors": (),
}
INVERTER = {
    "inverter.name": "Wandler W 50",
    "inverter.ac_kw": 50,
    "inverter.max_dc_v": 1100,
    "inverter.mpp_v": (500, 1000),
    "inverter.max_dc_a": 120,
    "inverter.mppts": 4,
    "inverter.strings_per_mppt": 2,
    "inverter.max_mppt_a": 30,
    "model.inverter_efficiency_pct": 98.25,
    **{f"inverter.{name}": () for name in CURVES},
}
AS_SAVED = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "decimal commas": lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text).encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "lower case": lambda text: re.sub(r"(?m)^[^=\n]*", lambda it: it[0].lower(), text).encode(),
    "spaces": lambda text: ("\n" + re.sub(r"(?m)^ *(\w+)=", r"\1 = ", text)).encode(),
}


@pytest.fixture
def read(tmp_path):
    def run(kind, content):
        path = tmp_path / "part.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return READERS[kind](PROJECT, path)

    return run


@pytest.mark.parametrize("saved", AS_SAVED)
def test_a_file_gives_its_values_however_it_was_saved(read, saved):
    assert read(PAN, AS_SAVED[saved](PAN)) == (MODULE, [])
    assert read(OND, AS_SAVED[saved](OND)) == (INVERTER, [])


@pytest.mark.parametrize(
    ("kind", "old", "new", "key", "value", "warning"),
    [
        (PAN, "=-120.0", "=0", "module.voc_coefficient_pct_k", -0.35, "muVocSpec"),
        (PAN, "=-120.0", "=-43.2", "module.voc_coefficient_pct_k", -0.35, "muVocSpec"),
        (PAN, "VMaxUL=1500", "VMaxUL=1000", "module.max_system_v", 1500, "1,000 V under UL"),
        (PAN, "mtSiMono", "mtOther", "module.cells_long", None, "12 cells long"),
        (PAN, "NCelS=66", "NCelS=96", "module.cells_long", None, "12 cells long"),
        (OND, "NbInputs=8", "NbInputs=1", "inverter.strings_per_mppt", "auto", "combiner boxes"),
        (OND, "98.250", "0", "model.inverter_efficiency_pct", 95, "placeholder"),
    ],
    ids=lambda value: "" if value in READERS else None,
)
def test_a_doubtful_value_is_named(read, kind, old, new, key, value, warning):
    changes, notes = read(kind, kind.replace(old, new))

    assert changes.get(key) == value
    assert [warning in note for note in notes] == [True]


@pytest.mark.parametrize(
    ("kind", "content", "message"),
    [
        (PAN, b"\x09PVObject_\x00\x00\x83\x01;\x0d\xa6", "binary file.*6.40.*type the datasheet"),
        (PAN, "Voc=48\n", "not PVsyst's text file of a module"),
        (PAN, OND, "describes an inverter"),
        (OND, OND[: OND.index("EfficEuroV")], "cut off"),
        (PAN, PAN.replace("Imp=", "Isc="), "no value for Imp"),
        (PAN, PAN.replace("48.00", "high"), "line 15, Voc: “high” is not a number"),
        (PAN, PAN.replace("48.00", "0"), "line 15, Voc: .*out of range"),
        (PAN, PAN.replace("2.200", "2200"), "line 7, Height: .*0.1 to 8 m"),
        (OND, OND.replace("=500", "=1200"), "VMppMin: .*above the highest"),
        (OND, OND.replace("98.500,", ""), "three efficiencies"),
        (PAN, PAN * 3000, "larger than the limit"),
    ],
    ids=lambda value: "",
)
def test_a_bad_file_is_refused_with_its_place_and_a_remedy(read, kind, content, message):
    with pytest.raises(InputError, match=f"part.txt.*{message}"):
        read(kind, content)


@pytest.mark.parametrize("kind", READERS, ids=["PAN", "OND"])
def test_a_damaged_file_gives_a_valid_project_or_a_message(read, kind):
    chance = random.Random(1)
    junk = [b"", b"-", b",", b"=", b"\n", b"\0", b"\xff", b"0", b"1e308", b"nan", b"9" * 400]
    refused = 0
    for _ in range(200):
        content = bytearray(kind.encode())
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(content))
            content[at : at + chance.randrange(4)] = chance.choice(junk)
        try:
            changes, _ = read(kind, bytes(content))
        except InputError as error:
            assert "part.txt" in str(error)
            refused += 1
        else:
            PROJECT.with_values(changes)
    assert 20 < refused < 180


def test_real_files_give_the_values_of_their_index(data_dir):
    folder = data_dir / "equipment"
    with (folder / "index.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["file"].endswith((".pan", ".ond"))]
    assert rows
    for row in rows:
        section = "module" if row["file"].endswith(".pan") else "inverter"
        project = pvdesigner.load_project("ground-mount", **{section: folder / row["file"]})
        expected = dict(part.split("=") for part in row["expected"].split("; ") if "=" in part)
        name = f"{expected.pop('maker')} {expected.pop('model')}"
        assert project.value(f"{section}.name") == name
        for key, text in expected.items():
            value = project.value(f"{'model' if key.startswith('inverter_') else section}.{key}")
            if key == "cells":
                assert value == text
            else:
                numbers = [float(part) for part in text.split(" to ")]
                assert value == pytest.approx(numbers if key == "mpp_v" else numbers[0], abs=5e-5)


@pytest.mark.parametrize("saved", AS_SAVED)
@pytest.mark.parametrize(
    ("kind", "name"), [(PAN, "et_550.pan"), (OND, "cps_250.ond")], ids=["PAN", "OND"]
)
def test_a_real_file_gives_its_curves_however_it_was_saved(read, data_dir, kind, name, saved):
    text = (data_dir / "equipment" / name).read_text("utf-8-sig")

    assert read(kind, AS_SAVED[saved](text)) == read(kind, text)
