"""Each loss at its place in the chain. Expected values are by hand, from pvlib or from SAM."""

from dataclasses import replace

import numpy as np
import pvlib
import pytest
from scipy.optimize import brentq

import pvdesigner
from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import read_project
from pvdesigner.physics.electrical.hidden_clipping import swing
from pvdesigner.project.energy_model import ITEMISED_LOSSES
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.layout.problem import EXTRAS, LayoutProblem
from pvdesigner.weather.clear_sky import clear_sky
from pvdesigner.weather.components import complete
from tests.simulation.plants import BARE, field, flickering, greensboro, moment, plant

ROWS = field(slant_m=2.28, rows=10, row_length_m=113)
KWP = 580.0
ONLY_LOSSES = BARE | {"system_losses": True, "lumped_loss_pct": 0}


def energy(model):
    return model.score(ROWS)["energy_mwh"][0]


def typed(**model):
    return Project.from_dict({"model": {"kind": "electrical", **model}})


def test_the_defaults():
    assert [typed().value(key) for key in ITEMISED_LOSSES] == [-3, 2, 5, 1, 1.5, 1, 0.5, 1]
    assert typed().model.lumped_loss_pct == 0


def test_a_lumped_loss_stands_in_for_those_that_are_not_named():
    edited = typed(soiling_loss_pct=4).with_values({"model.lumped_loss_pct": 14})

    for project in (typed(lumped_loss_pct=14, soiling_loss_pct=4), edited):
        assert [project.value(key) for key in ITEMISED_LOSSES] == [0, 4, 0, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("light", "efficiency"), [(1100, 1), (1000, 1), (447.2, 0.985), (200, 0.97), (40, 0.94)]
)
def test_efficiency_follows_the_logarithm_of_low_light(light, efficiency):
    model = plant(moment(60, dni=0, dhi=light), {"module.low_light_pct": -3}, **ONLY_LOSSES)
    level = field(slant_m=2.28, rows=1, row_length_m=1130, tilt_deg=0)

    expected_kw = KWP * light / 1000 * efficiency

    assert 1000 * model.score(level)["energy_mwh"][0] == pytest.approx(expected_kw, rel=2e-5)
    assert model.trace(level).power_kw[0] == pytest.approx(expected_kw, rel=2e-5)


def test_soiling_takes_each_months_own_share():
    soiling_pct = np.array([100, 50, *[0] * 9, 20])
    clean = plant(**ONLY_LOSSES).trace(ROWS).power_kw

    dirty = plant(**ONLY_LOSSES, soiling_loss_pct=soiling_pct)

    expected = clean * (1 - soiling_pct[greensboro().month - 1] / 100)
    np.testing.assert_allclose(dirty.trace(ROWS).power_kw, expected, atol=1e-9)
    assert energy(dirty) == pytest.approx(expected.sum() / 1000, rel=1e-5)
    with pytest.raises(InputError, match=r"has 3 entries. Give one, or twelve"):
        typed(soiling_loss_pct=[1, 2, 3])


def test_the_racks_shade_takes_its_share_of_the_rear_gain():
    front, both, shaded = (
        energy(plant(changes={"module.bifaciality": share}, **ONLY_LOSSES, rear_loss_pct=pct))
        for share, pct in ((0, 0), (0.8, 0), (0.8, 5))
    )

    assert shaded - front == pytest.approx(0.95 * (both - front), rel=1e-3)


def test_dc_losses_come_before_clipping_and_ac_losses_before_the_export_limit():
    ideal = plant(**ONLY_LOSSES).trace(ROWS).power_kw
    losses = {"lid_loss_pct": 1, "mismatch_loss_pct": 2, "wiring_loss_pct": 3, "ac_loss_pct": 4}
    clips = ONLY_LOSSES | losses | {"clipping": True, "dc_ac_ratio": 1.6, "downtime_loss_pct": 5}

    for limit_kw in (400, 340):
        model = plant(**clips, export_limit_kw=limit_kw)

        at_meter = 0.96 * np.minimum(ideal * 0.99 * 0.98 * 0.97, KWP / 1.6)
        expected = 0.95 * np.minimum(at_meter, limit_kw)
        np.testing.assert_allclose(model.trace(ROWS).power_kw, expected, atol=1e-3)
        assert energy(model) == pytest.approx(expected.sum() / 1000, rel=1e-5)


def test_the_loss_chart_lists_each_step_in_its_order():
    study = LayoutProblem(read_project("ground-mount").with_values({"module.bifaciality": 0.8}))

    stages = study.model.trace(ROWS).stages

    labels = [stage.label for stage in stages]
    assert labels[labels.index("Rack's shade on the back") :] == [
        *("Rack's shade on the back", "Glass reflection", "Soiling", "Module efficiency"),
        *("Electrical shading", "Low light", "Cell temperature", "Light-induced degradation"),
        *("Mismatch", "DC wiring", "Inverter efficiency", "Inverter clipping"),
        *("Clipping within the hour", "AC losses", "Downtime"),
    ]
    assert stages[-1].remaining_mwh == pytest.approx(energy(study.model), rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "u_c", "u_v"),
    [
        ({"cooling": "pvsyst"}, 29, 0),
        ({"cooling": "closed-back"}, 15, 0),
        ({"cooling": "pvsyst", "heat_loss_w_m2_k": 25, "wind_heat_loss_w_s_m3_k": 1.2}, 25, 1.2),
    ],
)
def test_pvsysts_heat_losses_give_its_temperatures(changes, u_c, u_v):
    weather, details = greensboro(), plant(**changes).trace(ROWS).details

    expected = pvlib.temperature.pvsyst_cell(
        details["front_w_m2"], weather.temperature_c, weather.wind_m_s, u_c, u_v, 580 / 2576.4
    )

    np.testing.assert_allclose(details["cell_temperature_c"], expected, atol=1e-6)


def test_pvsysts_values_would_cost_several_percent_if_they_were_not_converted():
    weather, plain = greensboro(), {"heat_loss_w_m2_k": 29, "wind_heat_loss_w_s_m3_k": 0}
    light = plant().trace(ROWS).details["front_w_m2"]
    hot, right = (
        pvlib.pvsystem.pvwatts_dc(light, weather.temperature_c + light / u0, 1, -0.0037).sum()
        for u0 in (29, 29 / (0.9 * (1 - 0.2251)))
    )

    actual = energy(plant(**plain, clipping=False)) / energy(
        plant(cooling="pvsyst", clipping=False)
    )

    assert actual == pytest.approx(hot / right, abs=0.001)


def test_a_way_of_cooling_replaces_typed_heat_losses():
    project = typed(heat_loss_w_m2_k=20).with_values({"model.cooling": "closed-back"})

    assert project.model.heat_loss_w_m2_k == "auto"


def test_thin_film_is_shaded_linearly():
    dense = field(gcr=0.8, slant_m=2.28)

    thin, linear, silicon = (
        plant(changes={"module.cells": cells}, shading=shading).score(dense)["energy_mwh"][0]
        for cells, shading in (
            ("thin-film", "electrical"),
            ("full", "linear"),
            ("full", "electrical"),
        )
    )

    assert thin == pytest.approx(linear, rel=1e-6)
    assert silicon < 0.97 * thin


def test_a_glass_curve_acts_on_the_beam():
    angles = np.arange(0, 91, 5)
    curve = {"module.glass_angles_deg": angles, "module.glass_factors": pvlib.iam.ashrae(angles)}
    model = plant(moment(20, dni=1000, dhi=0), curve, **BARE | {"glass_reflection": True})

    details = model.trace(field(rows=1, tilt_deg=0)).details

    passed = details["effective_w_m2"][0] / details["front_w_m2"][0]
    assert passed == pytest.approx(pvlib.iam.ashrae(70), abs=0.004)


def hidden_pct(weather, ratio):
    keys = {"dc_ac_ratio": ratio, "lumped_loss_pct": 8}
    on, off = (energy(plant(weather, **keys, hidden_clipping=it)) for it in (True, False))
    return 100 * (1 - on / off)


@pytest.mark.parametrize("mean", [150.0, 500.0, 950.0])
def test_an_hours_brighter_half_is_that_of_the_duration_curve(mean):
    peak, floor, time = 1000.0, 0.045 * 1000 * 0.8, (np.arange(100_000) + 0.5) / 100_000
    power = brentq(lambda n: np.mean(peak - (peak - floor) * time**n) - mean, 1e-3, 1e3)
    brighter = np.mean((peak - (peak - floor) * time**power)[:50_000])

    actual = swing(np.array([mean, peak]), np.full(2, peak), np.full(2, 0.8))

    assert actual == pytest.approx([brighter / mean - 1, 0], abs=1e-4)


@pytest.mark.parametrize(("ratio", "measured_pct"), [(1.3, 0.5), (1.5, 1.0)])
def test_hidden_clipping_is_that_of_quarter_hour_measurements(data_dir, ratio, measured_pct):
    golden = data_dir / "measured" / "years" / "nrel-best-tracker-2021" / "project.toml"

    actual = hidden_pct(load_weather(pvdesigner.load_project(golden)), ratio)

    assert actual == pytest.approx(measured_pct, abs=0.3)


def test_nothing_is_hidden_in_fine_weather_or_under_a_clear_sky():
    clear = replace(clear_sky(greensboro().location), temperature_c=np.full(8760, 20.0))

    assert hidden_pct(flickering(greensboro(), minutes=30), 1.5) == 0
    assert hidden_pct(replace(clear, wind_m_s=np.ones(8760)), 1.5) == pytest.approx(0, abs=1e-3)


def test_the_shade_of_a_design_includes_obstacles_and_tells_backtracking_apart():
    plot = {"parts": [{"outline": [(0, 0), (30, 0), (30, 20), (0, 20)]}], "shape": "polygon"}
    plot["obstacles"] = [{"line": [(0, -3), (30, -3)], "height_m": 6}]
    tables = {"plot": plot, "mounting": {"kind": "tracker"}, "limits": {"top_height_m": 5}}
    study = LayoutProblem(Project.from_dict(tables), greensboro())
    design = study.layout.typical() | {"max_shade_pct": 100}

    scored = {name: it[0] for name, it in study.score(design, EXTRAS).items()}

    left = {
        name: 1 - scored[f"{name}_loss_pct"] / 100
        for name in ("shading", "obstacle", "all_shade", "backtracking")
    }
    assert min(scored["obstacle_loss_pct"], scored["backtracking_loss_pct"]) > 1
    assert left["all_shade"] * left["backtracking"] == pytest.approx(
        left["shading"] * left["obstacle"]
    )


@pytest.mark.parametrize("given", [{"ghi": 400.0, "dhi": 10.0}, {"ghi": 900.0}])
def test_derived_direct_light_never_exceeds_what_reaches_the_atmosphere(given):
    values = {name: np.array([it]) for name, it in given.items()}

    found = complete(values, np.array([0.2]), np.array(["2021-07-04T06"], "datetime64[s]"))

    assert found["dni"][0] == pytest.approx(1361 / 1.0167**2, abs=2)  # At the aphelion.
