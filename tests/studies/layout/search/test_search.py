"""NSGA-II and GDE3: the quality of their fronts, and what they say when nothing fits."""

from collections import deque

import numpy as np
import pandas as pd
import pytest
from pymoo.indicators.hv import HV

import pvdesigner
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.runs import search_member
from tests.studies.layout.toronto import BEST_HYPERVOLUME, hypervolume

ALGORITHMS = ["nsga2", "gde3"]


def changed(example, changes):
    return pvdesigner.load_project(example).with_values(changes)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_seed_finds_the_front(algorithm, seed):
    """The benchmark of the search holds twenty seeds to the same bounds."""
    front = pvdesigner.optimize("toronto", algorithm, 10_000, seed)

    assert hypervolume(front) >= 0.993 * BEST_HYPERVOLUME
    assert front.energy_mwh.max() >= 100.1


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_seed_repeats_exactly_and_another_differs(algorithm):
    first, again, other = (pvdesigner.optimize("toronto", algorithm, 600, s) for s in (7, 7, 8))

    pd.testing.assert_frame_equal(first, again, check_exact=True)
    assert not first.equals(other)


@pytest.mark.parametrize("changes", [{}, {"search.textbook": True}, {"search.repair": False}])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_front_is_feasible_and_non_dominated(algorithm, changes):
    front = pvdesigner.optimize(changed("toronto", changes), algorithm, 1000)

    tilt = np.radians(front.tilt_deg)
    depth = front.rows * front.height_m * np.cos(tilt) + (front.rows - 1) * front.gap_m
    assert depth.max() <= 12 + 1e-7
    assert (front.height_m * np.sin(tilt) + front.clearance_m).max() <= 2 + 1e-7
    assert front.rows.dtype.kind == "i"
    assert (np.diff(front.cost) > 0).all() and (np.diff(front.energy_mwh) > 0).all()
    assert pvdesigner.evaluate("toronto", front).feasible.all()


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, "reference"])
def test_equal_bounds_fix_a_variable(algorithm):
    fixed = {"rows": 3, "tilt_deg": 20, "gap_m": 1.5, "azimuth_deg": 170, "clearance_m": 0.7}
    project = changed("toronto", {f"mounting.{name}": value for name, value in fixed.items()})

    front = pvdesigner.optimize(project, algorithm, 500)

    assert front[list(fixed)].drop_duplicates().to_dict("records") == [fixed]
    assert front.height_m.nunique() > 10


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, "reference"])
def test_with_every_variable_fixed_there_is_one_design(algorithm):
    fixed = {"rows": 3, "height_m": 1, "tilt_deg": 20, "gap_m": 1.5, "azimuth_deg": 170}
    changes = {f"mounting.{name}": value for name, value in fixed.items()}

    front = pvdesigner.optimize(changed("toronto", changes), algorithm, 300)

    assert front[list(fixed)].to_dict("records") == [fixed]
    assert front.attrs["warnings"][-1].code == "no-trade-off"


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, "reference"])
@pytest.mark.parametrize(
    ("example", "changes", "key"),
    [
        ("toronto", {"mounting.rows": (20, 30)}, "plot.depth_m"),
        ("toronto", {"limits.top_height_m": 0.4}, "limits.top_height_m"),
        ("toronto", {"limits.budget": 100}, "limits.budget"),
        ("flat-roof", {"limits.capacity_kwp": (900, 1000)}, "limits.capacity_kwp"),
        ("flat-roof", {"plot.width_m": 3}, "plot.width_m"),
    ],
)
def test_if_nothing_fits_the_limit_is_named(algorithm, example, changes, key):
    with pytest.raises(pvdesigner.InputError, match=rf"No design fits.*Relax the limit \(.*{key}"):
        pvdesigner.optimize(changed(example, changes), algorithm, 300)


@pytest.mark.parametrize("algorithm", [*ALGORITHMS, "reference"])
def test_in_the_south_the_rows_face_north(algorithm):
    south = {"weather.source": "clear-sky", "site.latitude_deg": -34}

    front = pvdesigner.optimize(changed("toronto", south), algorithm, 3000)

    assert front.azimuth_deg.between(0, 360, inclusive="left").all()
    assert np.median(np.abs((front.azimuth_deg + 180) % 360 - 180)) < 3


def test_the_population_is_ranked_with_infeasible_members_apart():
    study = LayoutProblem(changed("toronto", {"search.textbook": True, "search.evaluations": 100}))

    members = deque(search_member(study))[-1].population

    energy, cost, rank = (members[name] for name in ("energy_mwh", "cost", "rank"))
    beats = (energy[:, None] > energy) & (cost[:, None] <= cost) & members["feasible"][:, None]
    assert ((rank == 0) == ~members["feasible"]).all() and (rank == 0).any()
    for member in np.flatnonzero(rank):
        assert rank[member] == 1 + rank[beats[:, member]].max(initial=0)


@pytest.fixture(scope="module")
def dense_scan():
    """Every row count and height of ground-mount, in steps of 1° and 60 gaps up to the widest."""
    grid = np.meshgrid(range(4, 33), [2.28, 4.56], range(5, 46), np.linspace(0, 1, 60))
    rows, height, tilt, share = (axis.ravel() for axis in grid)
    widest = np.minimum((100 - rows * height * np.cos(np.radians(tilt))) / (rows - 1), 12)
    designs = {
        "rows": rows,
        "height_m": height,
        "tilt_deg": tilt,
        "gap_m": 1 + share * (widest - 1),
    }
    designs = pd.DataFrame(designs).assign(azimuth_deg=180, clearance_m=0.5)[widest >= 1]
    return pvdesigner.evaluate("ground-mount", designs).query("feasible")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_ground_mount_front_matches_a_dense_scan(dense_scan, algorithm):
    front = pvdesigner.optimize("ground-mount", algorithm)

    area = HV(ref_point=np.array([0, dense_scan.cost.max()]))
    found, scanned = (area(np.column_stack([-d.energy_mwh, d.cost])) for d in (front, dense_scan))
    assert found >= 0.99 * scanned
    assert front.lcoe.min() <= 1.002 * dense_scan.lcoe.min()
