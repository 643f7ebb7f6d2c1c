"""How many strings and inverters a count of modules gets."""

import numpy as np
import pytest

from pvdesigner.simulation.wiring.circuits import wire
from tests.wiring.equipment import (
    CPS_250,
    ET_550,
    HUAWEI_40,
    SMA_60,
    SUNGROW_125,
    TRINA_375,
    inputs,
    rules_of,
)

EQUAL = {"strings.equal_lengths": True}
MICRO = {
    "inverter.kind": "micro",
    "inverter.ac_kw": 0.4,
    "inverter.max_dc_v": 60,
    "inverter.mpp_v": (30, 50),
    "inverter.max_dc_a": 14,
}


def wired(rules, *faces, ratio=1.2):
    circuits = wire(rules, np.array([faces]), ratio)
    return {name: values[0] for name, values in circuits.columns().items()}


def inverters_of(circuits, design):
    """Return a list of (face, strings, length) for each bank."""
    kinds = list(zip(circuits.face, circuits.strings[design], circuits.length[design], strict=True))
    return [
        [kind for kind, count in zip(kinds, held, strict=True) for _ in range(count)]
        for count, held in zip(circuits.inverters[design], circuits.inputs[design], strict=True)
        if count
    ]


@pytest.mark.parametrize(
    ("module", "inverter", "placed", "ratio", "counts"),
    [
        (ET_550, SUNGROW_125, 1320, 1.2, (50, 26, 20, 5)),
        (ET_550, SUNGROW_125, 1320, 1.5, (50, 26, 20, 4)),
        (ET_550, CPS_250, 1320, 1.5, (55, 24, 0, 3)),  # Two would take only 54 strings.
        (ET_550, HUAWEI_40, 168, 1.2, (12, 14, 0, 2)),
        (ET_550, HUAWEI_40, 290, 1.3, (17, 17, 1, 3)),
        (TRINA_375, SMA_60, 294, 1.2, (16, 18, 6, 2)),
    ],
)
def test_equal_strings_worked_out_by_hand(module, inverter, placed, ratio, counts):
    found = wired(rules_of(module, inverter, EQUAL), placed, ratio=ratio)

    names = ("strings", "string_modules", "unwired_modules", "inverters")
    assert tuple(found[name] for name in names) == counts


@pytest.mark.parametrize(
    ("changes", "inverters"),
    [(inputs(4, 2, 28) | {"inverter.max_dc_a": 112}, 3), (inputs(4, 2, 22), 4)],
)
def test_the_ratio_is_an_aim_unless_the_inputs_are_too_few(changes, inverters):
    # 149.6 kWp are 16 strings of 17. An input of 22 A takes one string of 13.11 A.
    found = wired(rules_of(ET_550, HUAWEI_40, changes), 272)

    assert (found["inverters"], found["unwired_modules"]) == (inverters, 0)


def test_a_house_gets_a_string_for_each_face():
    rules = rules_of(ET_550, HUAWEI_40, inputs(2, 1, 20) | {"inverter.ac_kw": 10})

    circuits = wire(rules, np.array([[13, 9, 4]]), 1.2)

    assert inverters_of(circuits, 0) == [[(0, 1, 13), (1, 1, 9)]]
    assert circuits.wired.tolist() == [[13, 9, 0]]  # A string needs six modules.


def test_strings_are_shortened_so_that_inverters_share_them_evenly():
    rules = rules_of(ET_550, HUAWEI_40, inputs(2, 1, 20) | {"inverter.ac_kw": 11})

    circuits = wire(rules, np.array([[48]]), 1.2)

    assert inverters_of(circuits, 0) == [[(0, 1, 12), (0, 1, 12)]]


def test_both_faces_of_a_dome_feed_every_inverter():
    rules = rules_of(ET_550, HUAWEI_40, inputs(4, 2, 28) | {"inverter.max_dc_a": 112})

    banks = wire(rules, np.array([[1000, 1000]]), 1.2).banks

    east_share = banks.feed[0, :, 0] / banks.feed[0].sum(axis=1)
    assert np.abs(east_share - 0.5).max() < 0.17
    assert (banks.feed.sum(), banks.rating_share.sum()) == pytest.approx((1, 1))


@pytest.mark.parametrize("kind", ["micro", "string"])
def test_no_micro_inverter_is_without_a_module(kind):
    found = wired(rules_of(ET_550, MICRO, {"inverter.kind": kind}), 100, 75)

    assert (found["strings"], found["inverters"], found["unwired_modules"]) == (175, 175, 0)


def test_a_micro_inverter_for_two_serves_one_face():
    rules = rules_of(ET_550, MICRO, {"inverter.ac_kw": 0.9, "inverter.max_dc_a": 28})

    circuits = wire(rules, np.array([[5, 4]]), 1.2)

    assert circuits.inverters.sum() == 3 + 2
    assert all(len({face for face, *_ in bank}) == 1 for bank in inverters_of(circuits, 0))


def test_strings_of_optimisers_are_sized_by_power_and_cross_faces():
    held = {"inverter.kind": "optimisers", "inverter.mpp_v": (750, 750), "inverter.ac_kw": 8}

    found = wired(rules_of(ET_550, HUAWEI_40, held), 7, 7, 5)

    # 6 kW are ten modules, and no face alone has the eight that a string needs.
    assert (found["strings"], found["string_modules"], found["unwired_modules"]) == (2, 10, 0)
    assert (found["inverters"], found["string_voc_v"]) == (1, 750)


@pytest.mark.parametrize(
    ("modules", "each", "expected"),
    [(11, 0, (1, 5)), (17, 0, (1, 8)), (21, 0, (3, 9)), (21, 100, (1, 10))],
)
def test_a_family_gives_its_cheapest_size(modules, each, expected):
    family = {"inverter.ac_kw": [3, 5, 8, 10], "costs.inverter_each": each}

    found = wired(rules_of(ET_550, HUAWEI_40, family), modules)

    assert (found["inverters"], found["ac_kw"]) == expected


@pytest.mark.parametrize("seed", range(25))
def test_any_count_on_any_faces_keeps_the_rules(seed):
    chance = np.random.default_rng(seed)
    mppts, each, rating = chance.integers(1, 7), chance.integers(1, 6), chance.uniform(3, 90)
    total = chance.integers(each, mppts * each + 1) if seed % 2 else mppts * each
    sheet = inputs(mppts, each, 100) | {"inverter.max_dc_a": 13.2 * total, "inverter.ac_kw": rating}
    rules = rules_of(ET_550, HUAWEI_40, sheet | {"inverter.mpp_v": (chance.uniform(90, 560), 900)})
    low, high = rules.lengths[0], rules.lengths[-1]
    placed = (10 ** chance.uniform(0, 3.5, (80, chance.integers(1, 6)))).astype(int)
    ratio = chance.uniform(0.9, 1.6, len(placed))

    circuits = wire(rules, placed, ratio)

    possible = np.minimum(placed, placed // low * high)
    assert ((possible - circuits.wired >= 0) & (possible - circuits.wired <= 2 * each)).all()
    for design, modules in enumerate(circuits.wired):
        for bank in inverters_of(circuits, design):
            assert 1 <= len(bank) <= mppts
            assert sum(strings for _, strings, _ in bank) <= total
            assert all(1 <= strings <= each and low <= n <= high for _, strings, n in bank)
        if count := circuits.inverters[design].sum():
            fewest = np.ceil(modules / high)
            least = max(np.ceil(fewest / each).sum() / mppts, fewest.sum() / total)
            allowed = np.arange(np.ceil(least), (modules // low).sum() + 1)
            misses = np.abs(modules.sum() * 0.55 / (allowed * rating) - ratio[design])
            nearest = allowed[misses.argmin()]
            # Where the total current binds too, whole inputs cannot always use it up.
            assert nearest <= count <= (nearest if total == mppts * each else 1.2 * nearest + 1)
