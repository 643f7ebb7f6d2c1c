from dataclasses import replace

import numpy as np
import pytest

from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.land.polygon.sites import HILLS, box
from tests.simulation.surroundings import scenes
from tests.simulation.surroundings.scenes import LARGE, ROWS_ONLY, fixed, ideal, reference, score


@pytest.mark.parametrize("name", "ABCDEF")
def test_the_search_scores_the_reference_scenes(name, weather_dir):
    project, design, (modules, bare_light, light, bare_usable, usable) = reference(
        name, weather_dir
    )
    bare, shaded = score(project.with_values(ROWS_ONLY), design), score(project, design)
    assert bare.modules == shaded.modules == modules
    found = bare.light, bare.usable, shaded.light
    assert found == pytest.approx((bare_light, bare_usable, light), rel=0.003)
    assert shaded.usable == pytest.approx(usable, rel=0.013 if name == "D" else 0.008)
    assert bare.obstacle_loss_pct == 0
    assert shaded.obstacle_loss_pct == pytest.approx(100 - 100 * usable / bare_usable, abs=0.8)


@pytest.mark.parametrize("name", "BDF")
def test_the_trace_scores_the_reference_scenes(name, weather_dir):
    """The benchmark of sites traces all six."""
    project, design, (_, _, light, bare_usable, usable) = reference(name, weather_dir)
    traced = score(project, design, traced=True)
    assert traced.light == pytest.approx(light, rel=0.0015)
    assert traced.usable == pytest.approx(usable, rel=0.003)
    assert traced.obstacle_loss_pct == pytest.approx(100 - 100 * usable / bare_usable, abs=0.1)


def test_a_shade_limit_leaves_out_the_worst_modules_but_not_their_land(weather_dir):
    project, design, _ = reference("A", weather_dir)
    full, thinned = score(project, design), score(project, design | {"max_shade_pct": 25})
    assert 152 <= thinned.modules <= 157
    assert thinned.usable == pytest.approx(1616.2, rel=0.008)
    assert thinned.land_m2 == full.land_m2 == pytest.approx(160 * 1.72 * full.pitch_m)


def light_of(project, weather, design, **options):
    study = LayoutProblem(project, weather)
    scored = study.score(design, **options)
    return 1000 * scored["incident_mwh"][0] / study.layout.field(scored).area_m2[0]


@pytest.mark.parametrize(
    ("file", "beam_loss", "sky_loss"),
    [
        (scenes.GOLDEN, 1 - 1234.4 / 1282.1, 1 - 491.9 / 539.2),
        (scenes.ZURICH, 1 - 679.5 / 703.9, 1 - 509.3 / 558.2),
        (scenes.SYDNEY, 1 - 1087.9 / 1092.3, 1 - 631.3 / 665.9),
    ],
)
@pytest.mark.parametrize("kind", ["incident", "electrical"])
def test_a_lone_row_behind_hills(file, beam_loss, sky_loss, kind, weather_dir):
    """The beam is from pvlib, and the sky from quadrature."""
    project = ideal({}, LARGE, weather_dir / file, HILLS).with_values({"model.kind": kind})
    weather = load_weather(project)
    design = fixed(project, 30, weather.location.equator_deg, 1, 0.5, 0, rows=1)
    for dark, loss, slack in (("dhi", beam_loss, 0.0005), ("dni", sky_loss, 0.002)):
        part = replace(weather, **{dark: 0 * weather.ghi})
        free = project.with_values({"model.horizon_shading": False})
        behind, whole = (light_of(it, part, design) for it in (project, free))
        assert 1 - behind / whole == pytest.approx(loss, abs=slack)


@pytest.mark.parametrize("traced", [False, True])
@pytest.mark.parametrize(
    ("obstacles", "horizon", "view"),
    [
        ([{"line": [(-900, 2.05), (900, 2.05)], "height_m": 2}], (), (1 + np.sqrt(0.5)) / 2),
        ([], [(0, 20)], np.cos(np.radians(20)) ** 2),
    ],
)
def test_a_level_point_beside_an_endless_wall_or_under_an_even_horizon(
    obstacles, horizon, view, traced
):
    plot = {"shape": "polygon", "parts": [{"outline": box(0, 0, 0.1, 0.1)}], "obstacles": obstacles}
    project = ideal(plot, {"length_m": 0.1, "width_m": 0.1}, "toronto-tables", horizon)
    weather = load_weather(project)
    overcast = replace(weather, dni=0 * weather.dni)
    light = light_of(project, overcast, fixed(project, 0, 180, 1, 0, 0), traced=traced)
    assert light / (weather.dhi @ weather.weight_h / 1000) == pytest.approx(view, abs=0.002)
