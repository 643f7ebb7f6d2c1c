"""A network as CSV tables."""

import tempfile
import unicodedata
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pvdesigner.base.errors import InputError
from pvdesigner.files.networks.reading import read_network
from pvdesigner.files.networks.tables import network_tables, write_tables
from pvdesigner.physics.power_flow.network import Bus, BusLoad, Line, Network, Slack, Transformer

LINE_HEADER = "id,from_bus,to_bus,length_km,r_ohm_per_km,x_ohm_per_km,rating_a\n"
UNIT_HEADER = "id,hv_bus,lv_bus,power_mva,hv_kv,lv_kv,vk_pct,vkr_pct\n"
TABLES = {
    "buses": "id,voltage_kv\n1,20\n2,20\nZürich,0.4\n",
    "slacks": "bus,voltage_pu\n1,1.02\n",
    "lines": LINE_HEADER + "a,1,2,2.5,0.31,0.12,250\n",
    "transformers": UNIT_HEADER + "1,2,Zürich,0.63,20,0.4,4,1.1\n",
    "loads": "bus,p_mw,q_mvar\nZürich,0.25,-0.05\n",
}
EXPECTED = Network(
    "",
    (Bus(1, 20), Bus(2, 20), Bus("Zürich", 0.4)),
    (Slack(1, 1.02),),
    (Line("a", 1, 2, 2.5, 0.31, 0.12, rating_a=250),),
    (Transformer(1, 2, "Zürich", 0.63, 20, 0.4, 4, 1.1),),
    (BusLoad("Zürich", 0.25, -0.05),),
)


def read(folder, save=str.encode, **changes):
    for name, text in (TABLES | changes).items():
        if text is not None:
            (folder / f"{name}.csv").write_bytes(save(text))
    return replace(read_network(folder / "buses.csv"), name="")


def shouting(text):
    header, _, rows = text.partition("\n")
    return f"{header.upper().replace('_', ' ')}\n{rows}".encode()


@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        shouting,
        lambda text: (
            text.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252")
        ),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: f"Our network\n\n{text},,\n\n".encode("utf-8-sig"),
        lambda text: text.replace("\n1,", "\n1.0,").replace(",", " , ").encode(),
    ],
    ids=["plain", "headings", "german-excel", "unicode-text", "title", "padding-and-float-ids"],
)
def test_tables_read_the_same_however_they_were_saved(tmp_path, save):
    assert read(tmp_path, save) == EXPECTED


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"slacks": None}, "no slack bus"),
        ({"slacks": "bus,voltage_pu\n1,20\n"}, "slack at bus 1 holds 20 pu"),
        ({"transformers": None}, "island: .* joins bus Zürich to a slack"),
        ({"buses": TABLES["buses"] + "2,20\n"}, "bus 2 is listed 2 times"),
        ({"buses": "id,voltage_kv\n1,20000\n2,20\nZürich,0.4\n"}, "bus 1 is rated 20000 kV"),
        ({"buses": "id,volts\n1,20\n"}, "buses.csv has no column “voltage_kv”"),
        ({"loads": "bus,p_mw\n9,1\n"}, "a load names bus 9"),
        ({"loads": "bus,p_mw\n2,much\n"}, "loads.csv, line 2, column “p_mw”: “much”"),
        ({"loads": "bus,p_mw\n,1\n"}, "line 2, column “bus”: the cell is empty"),
        ({"lines": LINE_HEADER + "a,1,2,-1,1,1,1\n"}, "“length_km”: -1 is out of range"),
        ({"lines": LINE_HEADER + "a,1,2,1,-1,1,1\n"}, "has a negative resistance"),
        ({"lines": LINE_HEADER + "a,2,2,1,1,1,1\n"}, "joins a bus to itself"),
        ({"lines": LINE_HEADER + "a,1,Zürich,1,1,1,1\n"}, "joins 20 kV to 0.4 kV"),
        ({"transformers": UNIT_HEADER + "1,Zürich,2,1,20,0.4,4,1\n"}, "Swap its buses"),
        ({"transformers": UNIT_HEADER + "1,2,Zürich,1,20,0.4,1,4\n"}, "vkr, above"),
        ({"transformers": UNIT_HEADER + "1,2,Zürich,0,20,0.4,4,1\n"}, "rated 0 MVA"),
        ({"transformers": TABLES["transformers"] + "Total,2,Zürich,1,20,0.4,4,1\n"}, "of totals"),
        ({"generators": "bus,p_mw,kind\n2,1,wind\n"}, "“wind” is not known. Use constant or pv"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, changes, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, **changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lines": LINE_HEADER + "a,1,2,1,1,1,0\n"}, "rating of line a is unknown"),
        ({"lines": LINE_HEADER + "a,1,2,1,1,1,99999000\n"}, "rating of line a is unknown"),
        ({"loads": "bus,p_mw,q_kvar\n2,1,300\n"}, "not used: column “q_kvar”"),
        ({"buses": TABLES["buses"] + "7,20\n"}, "no path to a slack: bus 7"),
        ({"loads": None}, "no loads.csv"),
        ({"loads": "bus,p_mw\n"}, "loads.csv has no rows"),
        ({"generator": "bus,p_mw\n2,1\n"}, "generator.csv read, rename it generators.csv"),
    ],
)
def test_what_is_left_out_is_said(tmp_path, changes, words):
    (warning,) = read(tmp_path, **changes).warnings

    assert words in warning


def test_a_name_matches_however_its_accents_are_stored(tmp_path):
    assert read(tmp_path, loads=unicodedata.normalize("NFD", TABLES["loads"])) == EXPECTED


def test_paths_that_hold_no_network_are_refused(tmp_path):
    (tmp_path / "net.raw").write_text("x")
    for name, words in (("", "no buses.csv"), ("net.raw", "not a known kind"), ("x.m", "x.m")):
        with pytest.raises(InputError, match=words):
            read_network(tmp_path / name)


def test_the_template_overwrites_nothing(tmp_path):
    (tmp_path / "lines.csv").write_text("mine")

    with pytest.raises(InputError, match=r"already holds lines\.csv"):
        write_tables(tmp_path, network_tables(EXPECTED))

    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


@st.composite
def trees(draw):
    words = st.sampled_from(
        ["=1+1", "<b>x</b>", "Zürich 東", "a;b", 'say "x", y', "#3", "-x", "id"]
    )
    ids = draw(st.lists(st.integers(0, 10**9) | words, min_size=2, max_size=6, unique=True))
    size = st.floats(1e-6, 1e4)
    lines = tuple(
        Line(bus, draw(st.sampled_from(ids[:n])), bus, *(draw(size) for _ in range(6)))
        for n, bus in enumerate(ids[1:], 1)
    )
    buses = tuple(
        Bus(bus, 20, draw(words), candidate=draw(st.none() | st.booleans())) for bus in ids
    )
    loads = tuple(BusLoad(bus, draw(size), -draw(size)) for bus in ids)
    return Network("tree", buses, (Slack(ids[0], 1.0),), lines, loads=loads)


@settings(max_examples=30)
@given(trees())
def test_any_network_survives_the_template(network):
    with tempfile.TemporaryDirectory() as folder:
        write_tables(Path(folder, "tree"), network_tables(network))

        assert replace(read_network(Path(folder, "tree")), warnings=()) == network
