import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvdesigner import InputError
from pvdesigner.simulation.climate import load_weather
from pvdesigner.simulation.strings import StringRules
from tests.wiring.equipment import (
    CANADIAN_330,
    CPS_250,
    ET_550,
    HUAWEI_40,
    SMA_60,
    SUNGROW_125,
    TRINA_375,
    wired,
)


def rules_of(*parts):
    project = wired(*parts)
    return StringRules.of(project, load_weather(project))


@pytest.mark.parametrize(
    ("module", "inverter", "lengths", "placed", "ratio", "counts", "built"),
    [
        (ET_550, SUNGROW_125, (25, 26), 1320, 1.2, (50, 26, 20, 5), 1.144),
        (ET_550, SUNGROW_125, (25, 26), 1320, 1.5, (50, 26, 20, 4), 1.430),
        (ET_550, SUNGROW_125, (25, 26), 1320, 1.43, (50, 26, 20, 4), 1.430),
        (ET_550, CPS_250, (15, 26), 1320, 1.5, (55, 24, 0, 3), 0.968),
        (ET_550, HUAWEI_40, (6, 17), 168, 1.2, (12, 14, 0, 2), 1.155),
        (ET_550, HUAWEI_40, (6, 17), 290, 1.3, (17, 17, 1, 4), 0.993),
        (TRINA_375, SMA_60, (18, 18), 294, 1.2, (16, 18, 6, 2), 0.900),
    ],
)
def test_counts_worked_out_by_hand(module, inverter, lengths, placed, ratio, counts, built):
    rules = rules_of(module, inverter)

    wiring = rules.wire(np.array([placed]), ratio)

    assert (rules.shortest, rules.longest) == lengths
    names = ("strings", "string_modules", "unwired_modules", "inverters")
    assert tuple(wiring[name][0] for name in names) == counts
    assert wiring["built_dc_ac_ratio"][0] == pytest.approx(built, abs=5e-4)


@pytest.mark.parametrize(
    ("module", "inverter", "volts"),
    [(ET_550, SUNGROW_125, (55.66, 35.54)), (TRINA_375, SMA_60, (54.83, 32.98))],
)
def test_voltages_at_both_extremes(module, inverter, volts):
    rules = rules_of(module, inverter)

    assert (rules.voc_cold_v, rules.vmp_hot_v) == pytest.approx(volts, abs=0.005)


@given(st.lists(st.integers(0, 3000), min_size=1, max_size=20), st.floats(0.5, 3))
def test_any_count_follows_the_rule_as_it_is_worded(counts, ratio):
    wiring = rules_of(ET_550, CPS_250).wire(np.array(counts), ratio)

    for at, placed in enumerate(counts):
        tidy = [n for n in range(15, 27) if 100 * (placed % n) <= placed]
        length = max(tidy) if tidy else min(range(15, 27), key=lambda n: (placed % n, -n))
        strings = placed // length
        needed = max(strings * length * 0.55 / (250 * ratio) - 1e-9, strings / 27)
        assert (wiring["string_modules"][at], wiring["strings"][at]) == (length, strings)
        assert wiring["inverters"][at] == math.ceil(needed)


@pytest.mark.parametrize(
    ("module", "changes", "message"),
    [
        (CANADIAN_330, {}, "no string length.*30.41 V.*at least 29.*52.34 V.*at most 19.*Choose"),
        (ET_550, {"strings.modules": 27}, "strings.modules: .*from 25 to 26"),
        (ET_550, {"inverter.max_dc_a": 12}, "inverter.max_dc_a: .*one string gives 13.11 A"),
        (ET_550, {"module.vmp_v": 50}, "module.vmp_v: .*open-circuit"),
        (
            ET_550,
            {"strings.coldest_c": "auto", "weather.source": "clear-sky"},
            "strings.coldest_c: .*no hourly air temperatures",
        ),
    ],
)
def test_equipment_that_cannot_be_wired_is_refused(module, changes, message):
    with pytest.raises(InputError, match=message):
        rules_of(module, SUNGROW_125, changes)


@pytest.mark.parametrize(
    ("module", "inverter", "changes", "expected"),
    [
        (ET_550, SUNGROW_125, {}, []),
        (ET_550, SUNGROW_125, {"strings.coldest_c": "auto"}, ["sized for -20.7 °C"]),
        (TRINA_375, SMA_60, {}, ["846 V, above the inverter's highest MPP voltage of 800 V"]),
        (ET_550, SUNGROW_125, {"inverter.max_dc_a": 120}, ["cannot exceed 1.03"]),
        (ET_550, SUNGROW_125, {"module.power_wp": 430}, ["give 550 W, but its power is 430"]),
        ({}, SUNGROW_125, {}, ["generic preset"]),
    ],
)
def test_what_deserves_a_look_is_said(module, inverter, changes, expected):
    warnings = rules_of(module, inverter, changes).warnings(1.2)

    assert all(part in warning for part, warning in zip(expected, warnings, strict=True))
