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
    np.testing.assert_allclose(step.halfway["tilt_deg"][inside], donor[inside])


def test_mutation_alone_parts_an_offspring_from_its_blend():
    still, moved = (generations(mutation_probability=p)[1].breeding for p in (0, 1))

    assert (still.halfway["tilt_deg"] == still.unrepaired["tilt_deg"]).all()
    assert (moved.halfway["tilt_deg"] == still.halfway["tilt_deg"]).all()
    assert (moved.halfway["tilt_deg"] != moved.unrepaired["tilt_deg"]).all()


@pytest.mark.parametrize("algorithm", ["nsga2", "gde3"])
def test_ranks_and_crowding_decide_who_survives(algorithm):
    step = generations(algorithm=algorithm, repair=True)[-1].breeding
    everyone = {name: np.append(step.parents[name], it) for name, it in step.offspring.items()}
    survives = np.append(step.parents_survive, step.offspring_survive)
    energy, cost = everyone["energy_mwh"], everyone["cost"]
    beats = (energy[:, None] >= energy) & (cost[:, None] <= cost)
    beats &= ~beats.T

    left, last = step.contends & everyone["feasible"], step.rank.max()
    for rank in range(1, last + 1):
        unbeaten = left & ~beats[left].any(axis=0)
        assert (unbeaten == (step.rank == rank)).all()
        left &= ~unbeaten
    assert survives[(step.rank > 0) & (step.rank < last)].all() and not survives[left].any()
    room = [step.crowding[(step.rank == last) & (survives == kept)] for kept in (False, True)]
    assert room[0].max(initial=0) <= room[1].min()
    assert step.contends.all() == (algorithm == "nsga2")
