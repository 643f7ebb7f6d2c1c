"""Rows given by pitch or GCR, and rows that are square to the plot."""

import numpy as np
import pytest

import pvdesigner
from pvdesigner.files.project_file import read_project
from pvdesigner.mountings.pitch import COVERAGE, GAP, PITCH, RowPitch
from pvdesigner.studies.layout.problem import LayoutProblem

L_SHAPE = np.array([(0, 0), (60, 0), (60, 20), (35, 20), (35, 35), (0, 35)])
PLOTS = {
    "rectangle": {},
    "polygon": {"plot.shape": "polygon", "plot.parts": [{"outline": L_SHAPE}]},
}


def project_with(changes):
    return read_project("ground-mount").with_values({"mounting.rows": "auto", **changes})


def test_a_gap_is_spelled_as_pitch_and_gcr():
    """One module of 2.28 m at 60° covers 1.14 m, and two at 0° cover 4.56 m."""
    ranges = RowPitch(project_with({"mounting.tilt_deg": (0, 60), GAP: (1, 3)})).ranges()
    assert ranges[PITCH] == pytest.approx((2.14, 7.56))
    assert ranges[COVERAGE] == pytest.approx((2.28 / 5.28, 4.56 / 3.28))


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize("kind", ["fixed", "tracker", "east-west"])
@pytest.mark.parametrize(("key", "bounds"), [(PITCH, (7.5, 7.5)), (COVERAGE, (0.3, 0.4))])
def test_every_repaired_design_keeps_the_pitch_or_gcr(plot, kind, key, bounds):
    study = LayoutProblem(project_with({"mounting.kind": kind, key: bounds, **PLOTS[plot]}))
    random = np.random.default_rng(1)
    designs = study.repair({v.name: random.uniform(v.low, v.high, 200) for v in study.variables})

    tilt = np.radians(designs.get("tilt_deg", 0))
    slant = designs["height_m"] * (2 if kind == "east-west" else 1)
    pitch = slant * np.cos(tilt) + designs.get("ridge_gap_m", 0) + designs["gap_m"]
    held = pitch if key == PITCH else slant / pitch
    assert (held > bounds[0] - 1e-9).all() and (held < bounds[1] + 1e-9).all()
    assert not any(v.outside(designs[v.name]).any() for v in study.variables)
    assert all((it.excess <= 0).all() for it in study.layout.limits(study.layout.field(designs)))


def test_a_pitch_that_is_too_short_is_named():
    project = project_with({PITCH: 1.0, "search.evaluations": 200, "search.population": 20})
    with pytest.raises(ValueError, match=r"Pitch is .* above the limit of 1\.00 m"):
        pvdesigner.optimize(project)


@pytest.mark.parametrize(
    ("latitude_deg", "turn_deg", "fixed_deg", "east_west_deg"),
    [(36, 0, 180, 90), (36, 20, 200, 110), (36, 70, 160, 70), (-34, -10, 350, 80)],
)
def test_rows_follow_the_longest_side(latitude_deg, turn_deg, fixed_deg, east_west_deg):
    sine, cosine = np.sin(np.radians(turn_deg)), np.cos(np.radians(turn_deg))
    outline = L_SHAPE @ [(cosine, -sine), (sine, cosine)]  # Turned clockwise.
    site = {"weather.source": "clear-sky", "site.latitude_deg": latitude_deg}
    plot = {"plot.shape": "polygon", "plot.parts": [{"outline": outline}]}
    for kind, expected in (("fixed", fixed_deg), ("east-west", east_west_deg)):
        rack = {"mounting.kind": kind, "mounting.azimuth_deg": "edge"}
        study = LayoutProblem(project_with(site | plot | rack))
        (azimuth,) = (v for v in study.variables if v.bearing)
        assert (azimuth.low, azimuth.high) == pytest.approx((expected, expected), abs=1e-4)
