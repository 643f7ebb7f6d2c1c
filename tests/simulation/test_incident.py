"""The paper's model against its check values, its published designs, pvlib and ray tracing."""

import numpy as np
import pandas as pd
import pytest
from pvlib.bifacial.utils import vf_row_sky_2d_integ

import pvdesigner
from pvdesigner.base.assets import asset
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.mountings.ray_tracer import Panels, direction
from tests.simulation.plants import flickering, greensboro

# Worked out from the equations of Ibrahim et al. by a separate program.
CHECKS = pd.DataFrame(
    [
        (1, 2, 27, 1, 176, 21.2994, 9248.85),
        (3, 1.5, 26, 2.2, 176, 47.4667, 20809.91),
        (5, 2, 28.4, 0.8, 176, 98.9444, 46244.25),
        (8, 1.6911, 61.9, 0.8, 164, 94.1778, 62562.92),
        (4, 1, 0, 1, 180, 39.2805, 18497.70),
        (4, 1, 90, 1, 225, 16.5757, 18497.70),
    ],
    columns=["rows", "height_m", "tilt_deg", "gap_m", "azimuth_deg", "mwh", "price"],
).assign(clearance_m=0.5)
DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def test_the_six_check_designs():
    scored = pvdesigner.evaluate("toronto", CHECKS)

    np.testing.assert_allclose(scored.energy_mwh, CHECKS.mwh, rtol=1e-4)
    np.testing.assert_allclose(scored.cost, CHECKS.price, rtol=1e-4)


def test_two_check_designs_on_an_hourly_year(weather_dir):
    project = pvdesigner.load_project("toronto", weather=weather_dir / "toronto_cwec.epw")

    scored = pvdesigner.evaluate(project, CHECKS.iloc[[2, 5]])

    np.testing.assert_allclose(scored.energy_mwh, [99.558, 17.444], rtol=3e-3)


def test_all_published_designs_reproduce():
    published = pd.read_csv(asset("data", "toronto", "published_designs.csv"))

    scored = pvdesigner.evaluate("toronto-published", published)

    assert len(scored) == 198
    beyond_rounding = (scored.energy_mwh - published.published_energy_mwh).abs() - 0.05
    assert (beyond_rounding / published.published_energy_mwh).max() < 0.008
    np.testing.assert_allclose(scored.cost, published.published_cost, rtol=1e-3)


def traced_mwh(design, length_m):
    """Sum Toronto's tables with rays for the beam and pvlib for the sky."""
    climate = pd.read_csv(asset("data", "toronto", "climate.csv"))
    hours, rows = DAYS[climate.month - 1], int(design["rows"])
    shape = [design[name] for name in ("height_m", "tilt_deg", "gap_m", "azimuth_deg")]
    panels = Panels([[0, length_m]] * rows, *shape, clearance_m=0.5)
    beam = 0.0
    for record, weight in zip(climate.itertuples(), hours, strict=True):
        sun = direction(record.sun_elevation_deg, record.sun_azimuth_deg)
        if sun[2] > 0 and sun @ panels.normal > 0:
            lit = 1 - panels.shaded_share(sun)
            beam += weight * record.dni_w_m2 * (sun @ panels.normal) * lit
    slant, tilt, gap, _ = shape
    inner = vf_row_sky_2d_integ(tilt, slant / (gap + slant * np.cos(np.radians(tilt))))
    views = np.cos(np.radians(tilt / 2)) ** 2 + (rows - 1) * inner
    return slant * length_m * (rows * beam + views * (hours * climate.dhi_w_m2).sum()) / 1e6


@pytest.mark.parametrize("seed", range(5))
def test_a_years_energy_agrees_with_ray_tracing(seed):
    low, high = [2, 0.5, 5, 0.1, 100, 2], [7, 3, 90, 1.5, 260, 20]
    rows, *shape, length = np.random.default_rng(seed).uniform(low, high)
    design = dict(zip(CHECKS.columns, [int(rows), *shape], strict=False)) | {"clearance_m": 0.5}
    project = pvdesigner.load_project("toronto").with_values({"plot.width_m": length})

    scored = pvdesigner.evaluate(project, design)

    assert scored.energy_mwh[0] == pytest.approx(traced_mwh(design, length), rel=1e-3)


@pytest.mark.parametrize("example", ["toronto", "toronto-published"])
def test_months_hours_and_losses_sum_to_the_score(example):
    study = LayoutProblem(pvdesigner.load_project(example))
    design = CHECKS.iloc[3].to_dict()

    year, scored = explain(study, design), study.score(design, ["winter_energy_mwh"])

    sums = year.monthly_mwh.sum(), year.hourly()["energy_kwh"].sum() / 1e3
    np.testing.assert_allclose(
        [*sums, year.stages[-1].remaining_mwh], scored["energy_mwh"][0], 1e-5
    )
    assert year.monthly_mwh[[11, 0, 1]].sum() == pytest.approx(scored["winter_energy_mwh"][0], 1e-5)


def test_condensed_weather_scores_as_every_record_does():
    project = pvdesigner.load_project("toronto")
    study = LayoutProblem(project, flickering(greensboro(), minutes=10))
    designs = CHECKS.to_dict("records")

    full = [explain(study, design).monthly_mwh.sum() for design in designs]

    np.testing.assert_allclose(study.score(designs)["energy_mwh"], full, rtol=5e-4)


def test_the_two_constraints_are_judged_at_their_edges():
    # Five flat rows of 1.6 m and four gaps of 1 m are 12 m deep; 2 m at 30° rise by 1 m.
    flat = {"rows": 5, "height_m": 1.6, "tilt_deg": 0, "azimuth_deg": 180, "clearance_m": 0.5}
    tall = {"rows": 1, "height_m": 2, "tilt_deg": 30, "azimuth_deg": 180, "gap_m": 1}
    designs = [flat | {"gap_m": gap} for gap in (1, 1.001)]
    designs += [tall | {"clearance_m": clearance} for clearance in (1, 1.001)]

    scored = pvdesigner.evaluate("toronto", designs)

    assert scored.breaks.tolist() == ["none", "plot.depth_m", "none", "limits.top_height_m"]
    assert scored.feasible.tolist() == [True, False, True, False]
