"""The electrical model as the layout study uses it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.simulation.plants import field, flickering, greensboro, moment, plant

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

EXTRAS = ("winter_energy_mwh", "shading_loss_pct")
BIFACIAL = {"module.bifaciality": 0.8}
SETTINGS = [
    {},
    {"model.shading": "electrical", "module.cells": "full", "model.dc_ac_ratio": 1.8},
    {"model.shading": "electrical", "module.orientation": "landscape", **BIFACIAL},
    {"model.sky": "isotropic", "model.export_limit_kw": 100, "model.ground_shading": False},
]


def built(**changes):
    """Return 10 rows of 2 × 40 modules."""
    return field(**{"slant_m": 4.56, "rows": 10, "row_length_m": 45.2} | changes)


def assert_trace_sums_to_score(model, weather, design, rel):
    score, trace = model.score(design, EXTRAS), model.trace(design)
    energy_mwh = trace.power_kw * weather.weight_h / 1000
    winter = np.isin(weather.month, (12, 1, 2))
    area_m2 = score["modules"] * 2.28 * 1.13
    incident_mwh = trace.details["front_w_m2"] @ weather.weight_h * area_m2 / 1e6

    assert score["energy_mwh"] == pytest.approx(energy_mwh.sum(), rel=rel)
    assert score["energy_mwh"] == pytest.approx(trace.stages[-1].remaining_mwh, rel=rel)
    assert score["winter_energy_mwh"] == pytest.approx(energy_mwh[winter].sum(), rel=rel)
    assert score["incident_mwh"] == pytest.approx(incident_mwh, rel=rel)


@pytest.mark.parametrize("changes", SETTINGS)
def test_the_trace_sums_to_the_score(changes):
    design = built(gcr=0.65, azimuth_deg=215, slope_deg=-4)

    assert_trace_sums_to_score(plant(changes=changes), greensboro(), design, rel=2e-6)


@pytest.mark.parametrize(("minutes", "years"), [(3, 1), (60, 20)])
def test_condensed_weather_scores_within_a_thousandth_of_every_record(minutes, years):
    weather = flickering(greensboro(), minutes=minutes, years=years)
    for changes in SETTINGS:
        for design in (built(gcr=0.7, tilt_deg=22), built(gcr=0.4, tilt_deg=42, azimuth_deg=205)):
            assert_trace_sums_to_score(plant(weather, changes), weather, design, rel=1e-3)


def test_the_waterfall_starts_from_horizontal_light_and_lists_the_steps_that_are_on():
    everything = plant(changes=BIFACIAL, shading="electrical", export_limit_kw=250)
    few = plant(shading="none", glass_reflection=False, system_losses=False, clipping=False)

    stages = everything.trace(built()).stages

    assert stages[0].remaining_mwh == pytest.approx(greensboro().ghi.sum() * 452 * 4.56 / 1e6)
    steps = np.diff([stage.remaining_mwh for stage in stages])
    assert len(steps) == 14
    gains = [stage.label for stage, step in zip(stages[1:], steps, strict=True) if step > 0]
    assert gains == ["Tilt and azimuth", "Rear-side gain"]
    assert [stage.label for stage in few.trace(built()).stages[1:]] == [
        "Tilt and azimuth",
        "Module efficiency",
        "Cell temperature",
        "Inverter efficiency",
    ]


@pytest.mark.parametrize(
    "switch",
    [
        "beam_shading",
        "sky_shading",
        "ground_shading",
        "glass_reflection",
        "cell_temperature",
        "system_losses",
        "inverter_losses",
        "clipping",
    ],
)
def test_turning_a_loss_off_gains_energy(switch):
    on, off = (plant(dc_ac_ratio=1.5, **{switch: it}).score(built()) for it in (True, False))

    assert off["energy_mwh"] > 1.001 * on["energy_mwh"]


def test_the_export_limit_caps_power():
    assert plant(export_limit_kw=200).trace(built()).power_kw.max() == pytest.approx(200)


def test_shading_loss_is_against_the_same_design_without_row_shading():
    shaded = plant(shading="electrical", clipping=False).score(built(), EXTRAS)
    unshaded = plant(shading="none", clipping=False).score(built(), EXTRAS)

    kept = shaded["energy_mwh"] / unshaded["energy_mwh"]
    assert shaded["shading_loss_pct"] == pytest.approx(100 * (1 - kept))
    assert unshaded["shading_loss_pct"] == 0


def test_the_performance_ratio_is_against_the_unshaded_plane():
    in_plane_kwh_m2 = plant().trace(built(rows=1)).details["front_w_m2"].sum() / 1000

    score = plant().score(built())

    expected = score["specific_yield_kwh_kwp"] / in_plane_kwh_m2
    assert score["performance_ratio"] == pytest.approx(expected, rel=1e-5)


def test_the_best_tilt_falls_from_no_shading_to_linear_to_electrical():
    tilts = np.arange(0, 45, 0.25)
    dense = field(slant_m=2.28, gcr=0.7, tilt_deg=tilts)
    models = (
        plant(changes={"module.cells": "full"}, shading=shading)
        for shading in ("none", "linear", "electrical")
    )

    none, linear, electrical = (tilts[it.score(dense)["energy_mwh"].argmax()] for it in models)

    assert none > linear > electrical
    assert (none, linear, electrical) == pytest.approx((32, 18, 14), abs=3)  # SAM's.


@pytest.mark.parametrize("changes", SETTINGS[::2])
def test_a_score_is_smooth_and_does_not_depend_on_its_batch(changes):
    model = plant(changes=changes)
    tilts = 27 + 1e-4 * np.arange(101)

    batch = model.score(built(tilt_deg=tilts), EXTRAS)

    for index in (0, 37, 100):
        alone = model.score(built(tilt_deg=tilts[index]), EXTRAS)
        assert {name: it[index] for name, it in batch.items()} == {
            name: it[0] for name, it in alone.items()
        }
    energy = batch["energy_mwh"] / batch["energy_mwh"][0]
    assert np.abs(energy - np.polyval(np.polyfit(tilts, energy, 1), tilts)).max() < 1e-6


def test_only_the_rear_side_gains_from_clearance():
    raised = built(clearance_m=np.array([0.3, 1, 2]))
    for model in (plant(), plant(changes=BIFACIAL, rear_gain=False)):
        assert not model.clearance_has_gain
        assert np.ptp(model.score(raised)["energy_mwh"]) == 0
    assert plant(changes=BIFACIAL).clearance_has_gain
    assert (np.diff(plant(changes=BIFACIAL).score(raised)["energy_mwh"]) > 0).all()


def test_the_gap_means_nothing_to_a_single_row():
    alone = built(rows=1, gap_m=np.array([0, 1, 500]))

    assert np.ptp(plant(changes=BIFACIAL).score(alone)["energy_mwh"]) < 1e-4


@given(
    rows=st.sampled_from([1, 2, 50]),
    modules=st.sampled_from([0, 1, 80]),
    tilt_deg=st.floats(0, 90),
    gap_m=st.floats(0, 1000),
    azimuth_deg=st.floats(0, 360),
    clearance_m=st.floats(0, 20),
    slope_deg=st.floats(-30, 30),
)
def test_any_field_gets_a_sane_score(modules, **layout):
    design = built(row_length_m=1.13 * modules, **layout)

    score = plant(changes=BIFACIAL, shading="electrical").score(design, EXTRAS)

    del score["irr_pct"]  # A plant that earns nothing has no rate of return.
    assert not np.isnan(list(score.values())).any()
    assert 0 <= score["specific_yield_kwh_kwp"] < 1900
    assert -1 < score["shading_loss_pct"] <= 100
    assert (score["energy_mwh"] > 0) == (modules > 0) == np.isfinite(score["lcoe"])


@pytest.mark.parametrize(
    ("area", "tenure", "capital", "rent", "gap_has_price"),
    [
        ("plot", "bought", 4 * 10_000, 0, False),
        ("plot", "rented", 0, 0.25 * 10_000, False),
        ("occupied", "bought", 4 * 45.2 * 49.8, 0, True),
        ("occupied", "rented", 0, 0.25 * 45.2 * 49.8, True),
    ],
)
def test_costs_follow_the_geometry(area, tenure, capital, rent, gap_has_price):
    land = {"costs.land_area": area, "costs.land_tenure": tenure}
    land |= {"costs.land_per_m2": 4, "costs.fixed": 60_000}
    model = plant(changes=land, inverter_losses=False, clipping=False)
    kwp = 800 * 0.58
    capital += 60_000 + kwp * (250 + 300 + 70 / 1.2) + 452 * 4.56 * (25 + 0.3 * 60 + 6 * 1.5)
    years = np.arange(1, 26)
    present_cost = capital + np.sum((15 * kwp + rent) / 1.06**years)

    score = model.score(built(tilt_deg=60, gap_m=3, clearance_m=1.5))  # 49.8 m deep.

    present_kwh = 1000 * score["energy_mwh"] * np.sum((1 - 0.005 * (years - 1)) / 1.06**years)
    assert (score["modules"], score["capacity_kwp"]) == (800, pytest.approx(kwp))
    assert score["cost"] == pytest.approx(capital)
    assert score["lcoe"] == pytest.approx(present_cost / present_kwh)
    assert score["npv"] == pytest.approx(0.08 * present_kwh - present_cost)
    assert model.gap_has_price == gap_has_price


@pytest.mark.parametrize("missing", ["temperature_c", "wind_m_s"])
def test_missing_temperature_or_wind_is_asked_for(missing):
    weather = replace(greensboro(), **{missing: None})

    with pytest.raises(InputError, match="Enter a typical") as caught:
        plant(weather)

    assert caught.value.key == f"weather.{missing}"
    assert plant(weather, cell_temperature=False).score(built())["energy_mwh"] > 0


def test_the_weathers_albedo_is_used_only_on_request():
    snowy = replace(greensboro(), albedo=np.full(8760, 0.7))

    def energy(weather, **model):
        return plant(weather, **model).score(built())["energy_mwh"]

    assert energy(snowy) == energy(greensboro())
    assert energy(snowy, weather_albedo=True) == energy(greensboro(), albedo=0.7)


def test_doubtful_input_is_reported():
    weather = replace(moment(30), tabulated=True)

    model = plant(weather, {"module.power_wp": 58}, weather_albedo=True, cell_temperature=False)

    assert plant().warnings == ()
    for words, warning in zip(("mean day", "no albedo", "2.25 %"), model.warnings, strict=True):
        assert words in warning


@pytest.mark.parametrize("example", ["ground-mount", "flat-roof"])
def test_waterfall_months_and_hourly_file_sum_to_the_figure_of_the_search(example):
    project = pvdesigner.load_project(example)
    front = pvdesigner.optimize(project, evaluations=500, seed=1)
    design = front.iloc[len(front) // 2].to_dict()

    explained = explain(LayoutProblem(project), design)

    sums = (
        explained.stages[-1].remaining_mwh,
        explained.monthly_mwh.sum(),
        explained.hourly()["energy_kwh"].sum() / 1000,
    )
    assert sums == pytest.approx([design["energy_mwh"]] * 3, rel=1e-5)
