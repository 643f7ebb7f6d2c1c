"""What a module, an inverter and a climate allow."""

import pandas as pd
import pytest

import pvdesigner
from pvdesigner import InputError
from pvdesigner.simulation.climate import load_weather
from pvdesigner.simulation.wiring.rules import StringRules
from pvdesigner.weather.formats.epw import _design_minimum_c
from tests.wiring.equipment import (
    CANADIAN_330,
    CPS_250,
    ET_550,
    HUAWEI_40,
    SMA_60,
    SUNGROW_125,
    TRINA_375,
    inputs,
    rules_of,
)


@pytest.mark.parametrize(
    ("module", "inverter", "changes", "lengths"),
    [
        (ET_550, SUNGROW_125, {}, (25, 26)),
        (ET_550, CPS_250, {}, (15, 26)),
        (ET_550, CPS_250, {"strings.max_v": 1000}, (15, 17)),
        (ET_550, HUAWEI_40, {}, (6, 17)),
        (TRINA_375, SMA_60, {}, (18, 18)),
        (ET_550, {"inverter.ac_kw": 6}, {}, (4, 17)),  # The preset of 5 kW: 120 and 1,000 V.
        (ET_550, {"inverter.ac_kw": [6, 20]}, {}, (6, 17)),
        (ET_550, {"inverter.ac_kw": 300}, {}, (15, 26)),
        (TRINA_375, {"inverter.ac_kw": 25}, {"inverter.kind": "optimisers"}, (8, 16)),
    ],
)
def test_lengths_worked_out_by_hand(module, inverter, changes, lengths):
    rules = rules_of(module, inverter, changes)

    assert (rules.shortest, rules.longest) == lengths


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (6, 1, 6)),
        (inputs(4, 2, 22), (4, 1, 4)),
        (inputs(4, 2, 27), (4, 2, 6)),
        (inputs(4, 2, 27) | {"inverter.max_dc_a": "auto"}, (4, 2, 8)),
        (inputs(4, 2, 27) | {"module.bifaciality": 0.7}, (4, 1, 4)),  # 14.03 A
        ({"inverter.mppts": 2}, (2, 3, 6)),
    ],
)
def test_the_strings_that_an_inverter_takes(changes, expected):
    (size,) = rules_of(ET_550, HUAWEI_40, changes).sizes

    assert (size.mppts, size.strings_per_mppt, size.strings) == expected


@pytest.mark.parametrize(
    ("extremes", "expected"),
    [
        ("9,8,7,25,-12.5,35,3,1,-15,36,-17,37,-19,38,-21,39", -12.5),
        ("9,8,7,2.5,35,1,2,1.5,36,1,37,0,38,-1,39,,,", 2.5),
        ("9,8,7,,-12.5,35,3,1,-15,36,-17,37,-19,38,-21,39", -12.5),
        ("9,8,7,N/A,N/A,N/A,N/A,N/A,N/A", None),
        ("0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0", None),
    ],
)
def test_the_design_minimum_in_each_edition_of_the_epw_header(extremes, expected):
    assert _design_minimum_c(f"DESIGN CONDITIONS,1,Extremes,{extremes}".split(",")) == expected


@pytest.mark.parametrize(
    ("name", "coldest_c"),
    [("golden_724666_tmy3.epw", -22.9), ("long_beach_tmyx.epw", 2.9), ("sydney_iwec.epw", 4)],
)
def test_an_epw_header_gives_the_lowest_temperature(weather_dir, name, coldest_c):
    project = pvdesigner.load_project("warehouse-roof", weather=weather_dir / name)

    assert StringRules.of(project, load_weather(project)).coldest_c == coldest_c


def _field(data_dir, design, inverter, **more):
    sheets = {"module": "et_550.pan", "inverter": inverter}
    files = {part: data_dir / "equipment" / name for part, name in sheets.items()}
    project = pvdesigner.load_project("ground-mount", **files, **more)
    return pvdesigner.evaluate(project, pd.read_csv(data_dir / "faults/projects" / design)).iloc[0]


def test_satellite_weather_is_given_a_margin_that_reaches_the_design_minimum(data_dir, weather_dir):
    denver = weather_dir / "denver_nsrdb_psm3_tmy.csv"

    assert _field(data_dir, "field16.csv", "cps_250.ond", weather=denver)["string_modules"] <= 26


def test_an_input_of_22_amperes_takes_one_string(data_dir):
    scored = _field(data_dir, "field15.csv", "huawei_40.ond")

    assert scored["feasible"]
    assert scored["strings"] <= 4 * scored["inverters"]


@pytest.mark.parametrize(
    ("module", "inverter", "volts"),
    [(ET_550, SUNGROW_125, (55.66, 35.54)), (TRINA_375, SMA_60, (54.83, 32.98))],
)
def test_voltages_at_both_extremes(module, inverter, volts):
    rules = rules_of(module, inverter)

    assert (rules.voc_cold_v, rules.vmp_hot_v) == pytest.approx(volts, abs=0.005)


@pytest.mark.parametrize(
    ("module", "changes", "message"),
    [
        (CANADIAN_330, {}, "no string length.*30.41 V.*at least 29.*52.34 V.*at most 19.*Choose"),
        (ET_550, {"strings.modules": 27}, "strings.modules: .*from 25 to 26"),
        (ET_550, {"inverter.max_dc_a": 12}, "inverter.max_dc_a: .*one string gives 13.11 A"),
        (ET_550, inputs(4, 2, 12), "inverter.max_mppt_a: an input takes 12 A"),
        (ET_550, {"inverter.kind": "micro"}, "inverter.kind: one module does not suit"),
        (ET_550, {"inverter.kind": "optimisers", "inverter.string_kw": 4}, "at most 7 keep"),
        (ET_550, {"inverter.mppts": [2, 3]}, "inverter.mppts: has 2 entries"),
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
        (ET_550, SUNGROW_125, {"strings.coldest_c": "auto"}, ["sized for -24.7 °C"]),
        (TRINA_375, SMA_60, {}, ["846 V, above the inverter's highest MPP voltage of 800 V"]),
        (ET_550, SUNGROW_125, {"inverter.max_dc_a": 120}, ["cannot exceed 1.03"]),
        (ET_550, SUNGROW_125, {"module.power_wp": 430}, ["give 550 W, but its power is 430"]),
        ({}, SUNGROW_125, {}, []),
        ({}, SUNGROW_125, {"module.power_wp": 590}, ["generic preset"]),
    ],
)
def test_what_deserves_a_look_is_said(module, inverter, changes, expected):
    warnings = rules_of(module, inverter, changes).warnings(1.2)

    assert all(part in warning for part, warning in zip(expected, warnings, strict=True))
