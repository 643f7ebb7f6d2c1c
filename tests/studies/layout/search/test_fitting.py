import numpy as np

from pvdesigner.base.arrays import row, take
from pvdesigner.files.project_file import read_project
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.fitting import well_fitted


def test_a_fitted_design_covers_more_than_nine_in_ten_of_its_neighbours():
    project = read_project("solar-farm").with_alternative("Tracker")
    study = LayoutProblem(project.with_values({"plot.obstacles": []}))
    random = np.random.default_rng(1)
    start = study.validate(study.layout.typical() | {"rows": 200})
    others = take(start, np.zeros(200, int))
    others |= {"offset": random.random(200), "gap_m": others["gap_m"] + random.normal(0, 0.05, 200)}

    fitted = well_fitted(study, start, random)

    scored, rivals = row(study.evaluate(fitted), 0), study.evaluate(others)
    covered = rivals["modules"] * rivals["pitch_m"]
    assert scored["modules"] * scored["pitch_m"] > np.percentile(covered, 90)
    assert abs(scored["gap_m"] - start["gap_m"][0]) < 0.025 * scored["pitch_m"]
