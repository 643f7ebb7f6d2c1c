"""Power apart from its value: subarrays, banks of inverters, levels, and one answer a command."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pvdesigner.files.project_file import read_project
from pvdesigner.simulation.wiring.circuits import Banks
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.simulation.plants import field, flickering, greensboro, plant

IDEAL_INVERTER = {"inverter_losses": False, "system_losses": False, "dc_ac_ratio": 1.6}
RATING = 1000 / 1.6


def production(model, rows, banks=None):
    size = model._layout.sizing.size(rows)
    return model.production(rows, replace(size, banks=banks or size.banks))


def power(made, levels=1.0):
    return np.concatenate([ac.copy() for _, ac in made.power(levels)])


def dc(rows):
    return power(production(plant(**IDEAL_INVERTER, clipping=False), rows))[0, 0]


def east_and_west(east_share):
    east, west = (field(rows=3, row_length_m=50, azimuth_deg=it) for it in (90, 270))
    subarrays = (
        replace(east.subarrays[0], share=east_share),
        replace(west.subarrays[0], share=1 - east_share),
    )
    return east, west, replace(east, subarrays=subarrays)


def test_power_comes_in_calendar_order_and_matches_the_hourly_file():
    model, rows = plant(), field(rows=3, row_length_m=50)
    made = production(model, rows)
    timeline, kw = made.timeline, model.trace(rows).power_kw

    assert (np.diff(timeline.indices[timeline.weight_h > 0]) > 0).all()
    actual = (power(made)[0, 0] * made.capacity_kwp / 1000)[timeline.weight_h > 0]
    np.testing.assert_allclose(actual, kw[timeline.indices[timeline.weight_h > 0]], atol=0.02)


def test_a_level_acts_before_clipping():
    rows, levels = field(rows=3, row_length_m=50), np.array([1.0, 0.8])
    made = production(plant(**IDEAL_INVERTER), rows)

    expected = np.minimum(levels[:, None] * dc(rows), RATING)

    np.testing.assert_allclose(power(made, levels)[0], expected, atol=1e-2)
    kwh = expected @ made.timeline.weight_h * made.capacity_kwp / 1000
    assert made.energy_kwh(levels)[0] == pytest.approx(kwh, rel=1e-5)


def test_subarrays_feed_one_pool_by_their_shares():
    east, west, both = east_and_west(0.7)

    actual = power(production(plant(**IDEAL_INVERTER), both))[0, 0]

    expected = np.minimum(0.7 * dc(east) + 0.3 * dc(west), RATING)
    np.testing.assert_allclose(actual, expected, atol=1e-2)


def test_each_bank_clips_at_its_own_rating():
    rows = field(rows=3, row_length_m=50)
    banks = Banks(np.array([[0.5, 0.5, 0]]), np.array([[[0.6], [0.4], [0]]]))

    actual = power(production(plant(**IDEAL_INVERTER), rows, banks))[0, 0]

    expected = sum(np.minimum(share * dc(rows), RATING / 2) for share in (0.6, 0.4))
    np.testing.assert_allclose(actual, expected, atol=1e-2)


@pytest.mark.parametrize("method", [[], ["--traced"]])
def test_one_command_gives_one_answer(cli, tmp_path, method):
    project, designs = tmp_path / "small.toml", tmp_path / "design.csv"
    project.write_text(
        'weather.source = "miami"\nmodel.kind = "electrical"\nmounting.rows = "auto"\n'
        'plot = {shape = "rectangle", width_m = 8, depth_m = 7, row_direction = "turned"}\n'
        'load = {source = "warehouse", yearly_kwh = 5000}\nlimits.top_height_m = 10\n'
    )
    designs.write_text("rows,height_m,tilt_deg,gap_m,azimuth_deg,clearance_m\n3,2.28,70,0.8,150,1")
    files = {name: tmp_path / f"{name}.csv" for name in ("output", "hourly", "cash-flow")}

    cli("evaluate", project, designs, *method, *(f"--{k}={path}" for k, path in files.items()))

    scored, hourly, years = map(pd.read_csv, files.values())
    assert hourly["energy_kwh"].sum() / 1000 == pytest.approx(scored["energy_mwh"][0], rel=1e-5)
    assert years["energy_mwh"][1] == pytest.approx(scored["energy_mwh"][0], rel=1e-5)
    assert years["discounted"].sum() == pytest.approx(scored["npv"][0], rel=1e-5)


def test_the_hourly_file_of_several_years_gives_each_record_its_own_energy():
    study = LayoutProblem(
        read_project("ground-mount"), flickering(greensboro(), minutes=60, years=2)
    )

    hourly = explain(study, study.layout.typical()).hourly()

    np.testing.assert_array_equal(hourly["energy_kwh"], hourly["power_kw"])
