import json
import multiprocessing
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import ranksums

import pvdesigner
from pvdesigner.studies.comparison.pool import compare_on_processes
from pvdesigner.studies.comparison.result import AlgorithmRuns, Run
from tests.studies.layout.toronto import hypervolume

SMALL = {"runs": 3, "evaluations": 500}


@pytest.fixture(scope="module")
def result():
    return pvdesigner.compare("toronto", **SMALL)


def with_scores(result, first, second):
    def sample(label, scores):
        runs = (Run(i, np.array([1]), np.array([float(s)]), {}) for i, s in enumerate(scores))
        return AlgorithmRuns(label, tuple(runs))

    samples = {"nsga2": sample("NSGA-II", first), "gde3": sample("GDE3", second)}
    return replace(result, algorithms=samples)


def test_each_run_is_the_search_of_its_seed(result):
    summary = result.to_dict()

    assert summary["reference_point"] == [0, 65_000]
    for name, runs in summary["algorithms"].items():
        expected = [hypervolume(pvdesigner.optimize("toronto", name, 500, s)) for s in (1, 2, 3)]
        assert runs["hypervolumes"] == pytest.approx(expected, rel=1e-12)


def test_the_result_is_the_same_on_any_executor(result, cli):
    with ThreadPoolExecutor(3) as threads:
        on_threads = pvdesigner.compare("toronto", **SMALL, executor=threads)
    status, out, _ = cli(
        "compare", "toronto", "--runs=3", "--evaluations=500", "--jobs=2", "--json"
    )

    assert status == 0
    assert on_threads.to_dict() == json.loads(out) == result.to_dict()


def test_the_reference_point_does_not_depend_on_the_runs(result):
    other = pvdesigner.compare("toronto", runs=2, evaluations=8, seed=50)

    assert other.reference_point == result.reference_point


def test_the_exact_p_value_and_effect_size_of_separate_samples(result):
    compared = with_scores(result, [1, 2, 3, 4], [5, 6, 7, 8])

    assert compared.test.p_value == pytest.approx(2 / 70)  # Two of the 70 ways to pick 4 of 8.
    assert compared.test.effect_size == 0
    assert compared.verdict.startswith("GDE3 beats NSGA-II in 100 % of all pairs")
    statistics = compared.algorithms["nsga2"].statistics
    assert list(statistics.values()) == pytest.approx([2.5, (5 / 3) ** 0.5, 1, 1.75, 2.5, 3.25, 4])


def test_large_samples_agree_with_the_normal_approximation(result):
    first, second = np.random.default_rng(1).normal([[0.2], [0]], size=(2, 60))

    test = with_scores(result, first, second).test

    assert test.p_value == pytest.approx(ranksums(first, second).pvalue, abs=0.003)
    assert test.effect_size == pytest.approx((first[:, None] > second).mean())


def test_equal_samples_show_no_difference(result):
    compared = with_scores(result, [3, 3, 3], [3, 3, 3])

    assert compared.test.p_value == 1
    assert "no clear difference" in compared.verdict


def test_stopping_ends_the_processes():
    project = pvdesigner.load_project("toronto").with_values({"compare.evaluations": 10**7})
    others = set(multiprocessing.active_children())
    snapshots = compare_on_processes(project, 2)
    while not (workers := set(multiprocessing.active_children()) - others):
        next(snapshots)

    snapshots.close()

    deadline = time.monotonic() + 120  # Against a hang: the runs would take hours.
    while workers & set(multiprocessing.active_children()):
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_the_command_gives_a_summary_or_a_row_for_each_run(cli):
    words = ["compare", "toronto", "--runs", "2", "--evaluations", "200", "--jobs", "1"]

    summary, table = cli(*words)[1], cli(*words, "--csv")[1].splitlines()

    assert "Median" in summary and "no clear difference" in summary
    assert table[0] == "algorithm,seed,evaluations,hypervolume,share_of_best" and len(table) == 5
