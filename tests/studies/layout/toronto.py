"""Toronto's best front, from a dense search over every row count and 361 heights."""

import numpy as np
from pymoo.indicators.hv import HV

BEST_HYPERVOLUME = 4_291_356
BEST_MWH = {10_000: 23.06, 20_000: 45.94, 30_000: 68.55, 40_000: 89.89, 46_244: 99.25}


def hypervolume(front):
    objectives = np.column_stack([-front["energy_mwh"], front["cost"]])
    return HV(ref_point=np.array([0, 65_000]))(objectives)
