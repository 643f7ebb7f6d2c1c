"""The default losses against measured years, and the chain against SAM's detailed model."""

import json

import numpy as np
import pandas as pd
import pvlib
import pytest

import pvdesigner
from pvdesigner.files.equipment import read_inverter, read_module
from pvdesigner.project.model import Project
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.reference import reference_project
from tests.simulation.losses import detailed
from tests.simulation.plants import field, greensboro


@pytest.mark.parametrize(
    ("name", "column", "measured", "within"),
    [
        ("nist-ground-2017", "power_kw", "measured_ac_kw", 0.02),
        ("pvpmc-s2-canadian", "dc_power_kw", "measured_dc_kw", 0.02),
        ("nrel-best-tracker-2021", "front_w_m2", "measured_poa", 0.035),
    ],
)
def test_the_defaults_meet_a_measured_year(data_dir, name, column, measured, within):
    folder = data_dir / "measured" / "years" / name
    project = pvdesigner.load_project(folder / "project.toml")
    study = LayoutProblem(project.with_values({"model.downtime_loss_pct": 0}))
    design, year = (
        pd.read_csv(folder / "designs.csv").iloc[0].to_dict(),
        pd.read_csv(folder / "hourly.csv"),
    )
    valid = ((year["valid"] == 1) & year[measured].notna()).to_numpy()

    total = explain(study, design).hourly()[column][valid].sum()

    if column.endswith("_kw"):
        kwp = json.loads((folder / "case.json").read_text())["kwp"]
        total *= kwp / study.score(design)["capacity_kwp"][0]
    assert total == pytest.approx(year[measured][valid].sum(), rel=within)


@pytest.mark.parametrize(("place", "rack"), [("Helsinki", "fixed"), ("Miami", "tracker")])
def test_a_real_module_and_inverter_meet_sams_detailed_model(data_dir, place, rack):
    path = data_dir / "weather" / detailed.CLIMATES[place]
    weather = load_weather(pvdesigner.load_project("ground-mount", path))

    actual = detailed.our_yield(data_dir / "equipment", weather, rack, 180)

    assert actual == pytest.approx(detailed.sam_yield(path, rack, 180), rel=0.015)


def test_a_pan_file_gives_its_glass_and_its_low_light(data_dir):
    curve, _ = read_module(Project(), data_dir / "equipment" / "et_550.pan")
    stated, _ = read_module(Project(), data_dir / "equipment" / "canadian_330.pan")

    assert curve["module.glass_angles_deg"] == (0, 20, 30, 40, 50, 60, 70, 80, 90)
    assert curve["module.glass_factors"] == (1, 1, 1, 0.99, 0.98, 0.96, 0.89, 0.66, 0)
    angles = np.array(stated["module.glass_angles_deg"])
    assert stated["module.glass_factors"] == pytest.approx(pvlib.iam.ashrae(angles), abs=1e-4)
    # Its maker also measured the efficiency at 200 W/m², which the diode values only approach.
    assert stated["module.low_light_pct"] == pytest.approx(-2.75, abs=1)


def test_a_long_laminate_is_thin_film(data_dir):
    path = data_dir / "faults" / "projects" / "long_laminate.pan"

    module = pvdesigner.load_project("ground-mount", module=path).module

    assert (module.length_m, module.cells) == (5.7, "thin-film")


def followed(path):
    """Return the hours of a plant that clips, with its DC and AC power as shares of the rating."""
    project = reference_project("ground-mount").with_values({"model.dc_ac_ratio": 1.8})
    study = LayoutProblem(project.with_values(read_inverter(project, path)[0]), greensboro())
    rows = field(slant_m=2.28, rows=1, row_length_m=1.13 * (216 if "pmax" in path.name else 780))
    trace, ac_kw = study.model.trace(rows), study.model.score(rows)["ac_kw"][0]
    assert study.model.score(rows)["energy_mwh"][0] == pytest.approx(
        trace.power_kw.sum() / 1000, 1e-5
    )
    return trace.details["dc_power_kw"] / ac_kw, trace.power_kw / ac_kw


def test_an_inverter_gives_its_higher_power_in_cool_air(data_dir):
    _, ac = followed(data_dir / "faults" / "projects" / "inverter_pmax.ond")

    highest = np.interp(greensboro().temperature_c, [30, 50], [78, 70]) / 70
    assert ac.max() == pytest.approx(78 / 70, rel=1e-5)
    assert (ac <= highest + 1e-5).all()
    assert np.isclose(ac, highest, atol=1e-5)[greensboro().temperature_c > 31].any()


def test_an_ond_file_gives_its_efficiency_curve(data_dir):
    dc, ac = followed(data_dir / "equipment" / "cps_250.ond")

    into = np.array([12850.8, 25401.3, 50581.7, 75795.9, 126211.6, 189623.8, 253138.9]) / 250e3
    between = (dc > into[0]) & (dc < 0.95)
    expected = np.interp(dc[between], into, [0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1])
    np.testing.assert_allclose(ac[between], expected, rtol=2e-3)
