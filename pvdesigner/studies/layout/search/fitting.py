"""Find spacings and offsets at which whole tables fill a plot unusually well.

Such places are narrow, and the best designs lie in them. Counting tables is about thirty times as
fast as scoring them, so many are counted for each one that is scored.
"""

import numpy as np

from pvdesigner.base.arrays import Columns, count, take
from pvdesigner.base.variables import Role, Variable
from pvdesigner.simulation.placing import Racks
from pvdesigner.studies.layout.problem import LayoutProblem

_ROUNDS = ((48, 0.02, 0.5), (12, 0.0015, 0.02))
"""How many are tried, and their reach as shares of the pitch and of the offset's range."""


def can_be_fitted(study: LayoutProblem) -> bool:
    return _free(study, Role.OFFSET) is not None


def well_fitted(study: LayoutProblem, designs: Columns, random: np.random.Generator) -> Columns:
    """Return each design with the nearby gap and the offset that cover most of the plot."""
    gap, offset = _free(study, Role.GAP), _free(study, Role.OFFSET)
    assert offset is not None
    mounting = study.layout.mounting
    designs, number = {v.name: designs[v.name] for v in study.variables}, count(designs)
    for is_later, (tries, of_pitch, of_offsets) in enumerate(_ROUNDS):
        tried = take(designs, np.repeat(np.arange(number), tries))
        steps = random.uniform(-1, 1, (2, number * tries))
        if is_later:
            steps[:, ::tries] = 0  # The best so far stays in the running.
        span = offset.high - offset.low
        shifted = tried[offset.name] - offset.low + steps[0] * of_offsets * span
        tried[offset.name] = offset.low + shifted % span
        if gap is not None:
            pitch_m = mounting.grid(tried).pitch_m
            tried[gap.name] = gap.nearest(tried[gap.name] + steps[1] * of_pitch * pitch_m)
        racks = Racks(mounting.grid(tried), mounting.faces(tried), tried)
        best = study.layout.placing.covered_m2(racks).reshape(number, tries).argmax(axis=1)
        designs = take(tried, best + tries * np.arange(number))
    return designs


def _free(study: LayoutProblem, role: Role) -> Variable | None:
    return next((v for v in study.variables if v.role is role and v.high > v.low), None)
