"""Strings, a load, prices and P90 at once, on each rack and plot."""

import numpy as np
import pytest
import shapely

import pvdesigner
from pvdesigner.base.arrays import row
from pvdesigner.mountings.drawing.plan import plan_shapes
from pvdesigner.mountings.drawing.shapes import ShapeRole
from pvdesigner.studies.layout import worth
from pvdesigner.studies.layout.parts import parts_list
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.economics.terms import REFERENCE, SERIES, column_file
from tests.land.polygon.sites import ROOF
from tests.wiring.equipment import DESIGN_C, HUAWEI_40, SUNGROW_125, wired

PLOTS = {
    "rectangle": {"plot.width_m": 31, "plot.depth_m": 30},
    "turning": {"plot.shape": "turns-with-rows", "plot.width_m": 31, "plot.depth_m": 30},
    "polygon": {f"plot.{key}": value for key, value in ROOF.items()},
}


def area_m2(corners):
    return shapely.union_all(shapely.polygons(corners[..., :2].round(7))).area


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize("rack", ["fixed", "tracker", "east-west"])
def test_the_lists_and_the_money_agree_with_the_score(rack, plot, tmp_path):
    terms = REFERENCE | {
        "mounting.kind": rack,
        "load.yearly_kwh": 30_000,
        "model.export_limit_kw": 10,
        "tariff.sell_path": column_file(tmp_path, "Price per kWh", SERIES),
        "uncertainty.enabled": True,
        "strings.modules": 17,
        "mounting.module_gap_m": 0,  # So that the areas of modules and of their runs are equal.
    }
    study = LayoutProblem(wired(inverter=HUAWEI_40, changes=terms | PLOTS[plot]))
    design = study.layout.typical()

    scored, modules = row(study.score(design), 0), study.modules(design)
    years = worth.cash_flow(study, design).table

    assert len(modules) == scored["modules"] == 17 * scored["strings"] > 0
    assert len(modules.unwired) == scored["unwired_modules"] > 0
    assert parts_list(study, design)["quantity"][0] == len(modules)
    covered = area_m2(modules.corners)
    assert area_m2(modules.runs) == pytest.approx(covered)
    every = area_m2(np.vstack([modules.corners, modules.unwired]))
    assert every / covered == pytest.approx(1 + len(modules.unwired) / len(modules))
    drawn = plan_shapes(study.layout.placement(design), 0, 0).shapes
    assert drawn[ShapeRole.PANEL].cells.prod(axis=1).sum() == len(modules)
    assert len(drawn[ShapeRole.UNWIRED].points) == len(modules.unwired)
    assert area_m2(np.vstack([drawn[ShapeRole.PANEL].points, modules.corners[..., :2]])) == (
        pytest.approx(covered)
    )

    parts = [scored[f"{name}_mwh"] for name in ("own_use", "export", "curtailed")]
    assert min(parts) > 0
    assert sum(parts) == pytest.approx(scored["energy_mwh"])
    assert years["discounted"].sum() == pytest.approx(scored["npv"])
    delivered_mwh = scored["own_use_mwh"] + scored["export_mwh"]
    assert scored["p90_mwh"] / delivered_mwh == pytest.approx(0.9179, abs=1e-4)


def test_among_obstacles_the_most_shaded_modules_are_left_out():
    project = wired(inverter=HUAWEI_40, changes=PLOTS["polygon"] | {"strings.modules": 17})
    pool = LayoutProblem(project.with_values({"inverter.ac_kw": "off"}))
    design = pool.layout.typical()

    every, kept = pool.modules(design), LayoutProblem(project).modules(design)

    assert len(kept) == len(every) // 17 * 17 < len(every)
    assert sorted(kept.shade_loss_pct) == sorted(every.shade_loss_pct)[: len(kept)]


def test_in_the_open_they_are_the_end_of_the_last_rows_lowest_tier():
    study = LayoutProblem(wired(changes={"strings.modules": 26}))

    modules = study.modules(DESIGN_C | {"rows": 10, "height_m": 4.56})

    # Ten rows of 88 × 2 make 67 strings of 26, which leaves 18.
    counts = np.bincount(2 * (modules.row - 1) + modules.tier - 1)
    assert counts.tolist() == [88] * 18 + [70, 88]
    assert np.ptp(modules.unwired[..., 0]) == pytest.approx(18 * 1.13)


def test_each_alternative_has_its_own_inverters_and_cash_flow():
    inverter = {key.removeprefix("inverter."): value for key, value in HUAWEI_40.items()}
    others = [
        {"name": "Small", "inverter": inverter, "costs": {"subsidy": 5000}},
        {"name": "Pool", "inverter": {"ac_kw": "off"}, "model": {"dc_ac_ratio": [1.0, 1.6]}},
    ]
    project = wired(inverter=SUNGROW_125, changes=REFERENCE | {"alternatives": others})
    designs = [DESIGN_C, DESIGN_C | {"alternative": "Small"}]
    designs.append(DESIGN_C | {"alternative": "Pool", "dc_ac_ratio": 1.3})

    scored = pvdesigner.evaluate(project, designs)

    # 1,320 modules are 726 kWp, for which a ratio of 1.2 is nearest with 15 inverters of 40 kW.
    np.testing.assert_array_equal(scored.inverters, [5, 15, np.nan])
    assert scored.modules.tolist() == [1320] * 3
    for (_, design), subsidy in zip(scored.iterrows(), (10_000, 5000, 10_000), strict=True):
        years = pvdesigner.cash_flow(project, design)
        assert (years.discounted.sum(), years.subsidy[0]) == pytest.approx((design.npv, subsidy))
