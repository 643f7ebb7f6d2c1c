"""A range that cuts off the front is found, and widening it delivers what was promised."""

from collections import deque

import pytest

import pvdesigner
from pvdesigner.studies.layout.advice.cut_off import cut_off
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.study import Study

SHORT = {"search.evaluations": 800, "search.population": 40, "search.first_objective": "npv"}
POLYGON = {
    "plot.shape": "polygon",
    "plot.parts": [{"outline": [(0, 0), (40, 0), (40, 15), (20, 15), (20, 25), (0, 25)]}],
    "mounting.azimuth_deg": (180, 180),
}
AMPLE = {"mounting.rows": "auto", "mounting.tilt_deg": (0, 60), "mounting.clearance_m": (0.1, 0.1)}


def checked(project):
    study = Study(project)
    last = deque(search(study), maxlen=1)[0]
    return last.front, deque(cut_off(study, last), maxlen=1)[0]


def roof(changes):
    return pvdesigner.load_project("flat-roof").with_values(SHORT | AMPLE | changes)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"mounting.rows": (2, 8)}, "mounting.rows", "number of rows reaches 8."),
        ({**POLYGON, "mounting.rows": (2, 5)}, "mounting.rows", "number of rows reaches 5."),
        ({"mounting.gap_m": (2, 4)}, "mounting.gap_m", "gap reaches 2 m. Allowing 1.6 m"),
        ({"mounting.tilt_deg": (35, 55)}, "mounting.tilt_deg", "tilt reaches 35°. Allowing 30°"),
        (
            {"mounting.ground_coverage_ratio": (0.2, 0.4)},
            "mounting.ground_coverage_ratio",
            "GCR reaches 0.4. Allowing 0.45",
        ),
    ],
)
def test_the_range_is_named_and_the_promise_is_kept(changes, key, words):
    project = roof(changes)

    front, found = checked(project)

    assert list(found.changes) == [key] and words in found.sentence
    wider = pvdesigner.optimize(project.with_values(found.changes), evaluations=1600)
    promised = float(found.sentence.split("at least ")[1].split()[0].replace(",", ""))
    assert promised > 0.01 * front["npv"].max()
    assert wider.npv.max() >= 0.995 * (front["npv"].max() + promised)


@pytest.mark.parametrize("changes", [{}, {"mounting.rows": (6, 6), "mounting.tilt_deg": (10, 10)}])
def test_ample_ranges_and_fixed_values_cut_off_nothing(changes):
    assert checked(roof({"mounting.gap_m": (0.3, 8), **changes}))[1] is None


def test_an_alternative_that_loses_only_by_its_range_has_that_range_widened():
    cheap = {"name": "Cheap", "mounting": {"rows": (1, 3)}, "costs": {"installation_per_kwp": 300}}
    project = roof({"alternatives": [cheap]})

    _, found = checked(project)

    widened = project.with_values(found.changes)
    assert "rows of “Cheap” reaches 3" in found.sentence
    assert widened.mounting == project.mounting
    assert widened.with_alternative("Cheap").mounting.rows[1] > 15
    assert widened.with_alternative("Cheap").costs.installation_per_kwp == 300
