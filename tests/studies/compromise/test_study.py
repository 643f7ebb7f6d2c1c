import json
import pickle
from dataclasses import FrozenInstanceError
from itertools import product

import numpy as np
import pytest

import pvdesigner
from pvdesigner.studies.compromise.field import DEPTH, TOP, objectives
from pvdesigner.studies.compromise.study import run_compromise
from tests.studies.compromise.helpers import PHYSICAL, PUBLISHED, field, figures, project, solved

SIGNS = np.array([-1, -1, 1])


@pytest.mark.parametrize(
    ("example", "settings"),
    [
        ("toronto", {}),
        (PHYSICAL, {"latitude_deg": -41.0, "rows": (2, 9), "depth_m": 17.0, "land_per_m2": 5.0}),
        (PHYSICAL, {"latitude_deg": 3.0, "tilt_deg": (0, 90), "top_height_m": 0.6}),
        # Flat rows without gaps form a plateau of local optima here.
        (
            PHYSICAL,
            {"latitude_deg": 27.0, "tilt_deg": (0, 90), "gap_m": (0, 20), "rows": (30, 200)},
        ),
    ],
)
def test_no_design_on_a_grid_beats_the_compromise(example, settings):
    result, model = solved(example, **settings), field(example, **settings)
    low, high = model.bounds
    shares = np.linspace(0, 1, 12) ** 2
    tilts, gaps = (low[i] + (high[i] - low[i]) * shares for i in (4, 3))
    grid = np.array(list(product([0], [1, 1.5, 2], [20, 25, 30], gaps, tilts)))
    _, height, _, gap, tilt = grid.T
    fitting = (model.settings.depth_m + gap) // (gap + height * np.cos(np.radians(tilt)))
    grid[:, 0] = np.clip(fitting, low[0], high[0])
    outputs = model.outputs(model.inputs(grid))
    best, worst = (
        np.array(list(ends.values())) for ends in (result.payoff.best, result.payoff.worst)
    )
    shortfalls = (objectives(outputs) - best) / (worst - best)
    allowed = (
        (outputs[:, DEPTH] <= model.settings.depth_m)
        & (outputs[:, TOP] <= model.settings.top_height_m)
        & (shortfalls <= 1).all(axis=1)
    )
    scores = 0.1 * shortfalls.sum(1) + 0.7 * shortfalls.min(1) - (1 - shortfalls).prod(1)

    assert shortfalls[allowed].min() > -1e-6
    assert result.game_score <= scores[allowed].min() + 1e-6
    for solution in result.solutions.values():
        assert isinstance(solution.design["rows"], int)
        assert solution.depth_m <= model.settings.depth_m
        assert solution.top_height_m <= model.settings.top_height_m


def test_the_south_faces_north_and_is_weakest_in_june():
    result = solved(PHYSICAL, latitude_deg=-34.0)

    assert (result.design["azimuth_deg"], result.lowest_month) == (0, 6)


def test_polar_night_drops_the_weakest_month():
    result = solved(PHYSICAL, latitude_deg=78.0, cv=0.01, whole_rows=False)

    assert result.lowest_month_power_mw == 0
    assert result.payoff.dropped == ("lowest_month_power_mw",)
    assert sorted(result.weights.values()) == [0.1, 0.9]
    assert result.warnings[0].code == "objective-dropped" and "Weakest month" in result.warnings[0]
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    "settings",
    [
        {"land_per_m2": 0, "panel_per_m2": 0},
        {"rows": 60, "height_m": 2, "row_length_m": 30, "gap_m": 1, "tilt_deg": 30, "cv": 0.01},
    ],
)
def test_with_nothing_to_trade_the_most_power_is_returned(settings):
    result = solved(PHYSICAL, trade_off=True, **settings)

    assert result.warnings[0].code == "no-trade-off"
    assert result.game_score is None
    assert result.mean_power_mw == pytest.approx(result.payoff.best["mean_power_mw"], rel=1e-3)
    json.dumps(result.to_dict(), allow_nan=False)


def test_altitude_warning_starts_above_two_and_a_half_kilometres():
    assert not field(PHYSICAL, altitude_km=2.5).sky.warnings
    assert field(PHYSICAL, altitude_km=2.6).sky.warnings[0].code == "above-hottel"


def test_weather_has_one_uncertain_factor_in_place_of_three():
    result = solved("toronto")
    factor = result.sensitivity["irradiance_factor"]

    assert len(result.sensitivity) == 6
    assert list(factor.higher_pct.values()) == pytest.approx([10, 10, 0])
    assert factor.objectives["mean_power_mw"][0] == pytest.approx(result.mean_power_mw / 2)


@pytest.mark.parametrize(
    ("settings", "key", "words"),
    [
        ({"cv": 0.3}, "row_length_m", "at cv 30 % and probability 95 %"),
        ({"cv": 0.1, "probability": 0.999}, "power_floor_pct", "60 % of both best powers"),
        ({"cv": 0.05, "spread_weight": 20}, "spread_weight", "worst value"),
        ({"depth_m": 10}, "depth_m", "do not fit into 10 m"),
        ({"top_height_m": 0.1}, "top_height_m", "higher than 0.1 m"),
    ],
)
def test_an_infeasible_request_names_its_cause(settings, key, words):
    with pytest.raises(pvdesigner.InputError, match=words) as refusal:
        solved(PHYSICAL, **settings)

    assert refusal.value.key == f"compromise.{key}"


def test_a_sweep_records_an_infeasible_point_and_goes_on():
    result = solved(PUBLISHED, sweeps=True, sweep_cv=(0.4,), sweep_probability=(0.9,))

    refused, served = result.sweeps
    assert not refused.solutions
    assert "no design is feasible at cv 40 %" in refused.infeasible["compromise"]
    assert served.solutions.keys() == result.solutions.keys()


def test_each_swept_optimum_is_the_best_at_its_own_objective():
    for point in solved(PUBLISHED, sweeps=True).sweeps:
        for objective in ("mean_power_mw", "lowest_month_power_mw"):
            losses = [solution.shortfalls[objective] for solution in point.solutions.values()]
            assert point.solutions[objective].shortfalls[objective] <= min(losses) + 1e-9
        assert point.solutions["cost"].cost <= point.solutions["compromise"].cost + 1


def test_only_the_ratio_of_the_weights_counts():
    result = solved(PUBLISHED, cv=0.01, mean_weight=2.0, spread_weight=6.0)
    best, worst = result.payoff.best["cost"], result.payoff.worst["cost"]

    penalised = result.cost + 3 * result.standard_deviations["cost"]
    assert result.shortfalls["cost"] == pytest.approx((penalised - best) / (worst - best))


def test_the_trade_off_spans_the_optima_and_holds_no_beaten_design():
    result = solved(PUBLISHED, trade_off=True)
    losses = SIGNS * np.array([figures(solution) for solution in result.trade_off])

    assert len(losses) > 25
    assert not (losses[:, None] > losses + 1e-9).all(axis=2).any()
    assert np.abs(losses.min(axis=0)) == pytest.approx((1.37298, 1.10926, 0.64592), abs=0.0005)
    assert min(solution.game_score for solution in result.trade_off) >= result.game_score - 1e-6


def test_snapshots_are_many_and_the_seed_repeats_them():
    chosen = project(PUBLISHED, cv=0.02, draws=2000)

    snapshots = list(run_compromise(chosen))

    progress = [snapshot.progress for snapshot in snapshots]
    assert len(snapshots) > 30
    assert progress == sorted(progress)
    assert progress[-1] == 1
    assert snapshots[-1].result == pvdesigner.compromise(chosen)
    assert snapshots[-1].result.monte_carlo != pvdesigner.compromise(chosen, seed=2).monte_carlo


def test_the_result_is_frozen_and_can_be_pickled():
    result = solved(PHYSICAL)

    with pytest.raises(FrozenInstanceError):
        result.cost = 0
    with pytest.raises(TypeError):
        result.design["rows"] = 1
    assert pickle.loads(pickle.dumps(result)) == result
