"""The record of who was bred from whom, and who survived."""

from itertools import pairwise

import numpy as np
import pytest

from pvdesigner.files.project_file import read_project
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.runs import search_member


def generations(**settings):
    short = {"population": 21, "evaluations": 84, "repair": False}
    changes = {f"search.{name}": value for name, value in (short | settings).items()}
    return list(search_member(LayoutProblem(read_project("toronto").with_values(changes))))


@pytest.mark.parametrize("algorithm", ["nsga2", "gde3"])
def test_the_survivors_are_the_next_population(algorithm):
    run = generations(algorithm=algorithm)

    assert run[0].breeding is None
    for before, after in pairwise(run):
        step = after.breeding
        assert step.parents is before.population
        old, new = step.parents["cost"], step.offspring["cost"]
        survivors = [*old[step.parents_survive], *new[step.offspring_survive]]
        assert sorted(survivors) == sorted(after.population["cost"])


def test_without_crossover_and_mutation_an_offspring_copies_one_of_its_two_parents():
    step = generations(crossover_probability=0, mutation_probability=0)[1].breeding

    copies = step.parents["tilt_deg"][step.bred_from] == step.offspring["tilt_deg"][:, None]
    assert step.bred_from.shape == (21, 2) and copies.any(axis=1).all()


def test_a_differential_offspring_is_one_parent_plus_half_the_difference_of_two_others():
    step = generations(algorithm="gde3", scale_factor=0.5, crossover_rate=1)[1].breeding

    _, base, first, second = step.parents["tilt_deg"][step.bred_from].T
    donor = base + 0.5 * (first - second)
    inside = (donor > 0) & (donor < 90)
    assert inside.sum() > 10
    np.testing.assert_allclose(step.offspring["tilt_deg"][inside], donor[inside])
