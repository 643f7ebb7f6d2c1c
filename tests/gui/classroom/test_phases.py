"""Each phase's picture, against what pymoo itself held."""

import numpy as np
import pytest
from pymoo.core.algorithm import Algorithm
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from pvdesigner.studies.layout.search.encoding import Encoding
from pvdesigner.studies.layout.search.runs import search
from pvdesigner.studies.layout.study import Study


class Members:
    """Some of pymoo's individuals, in the units of the two plots."""

    def __init__(self, population, study, names):
        designs = Encoding(study.variables).decode(population.get("X"))
        self.variables = np.column_stack([designs[name] for name in names])
        self.minimised = population.get("F")
        self.objectives = self.minimised[:, ::-1] * (1, -1)
        self.violation = np.maximum(population.get("G")[:, 0], 0)

    def beats(self, place, other, its_place):
        mine, its = self.minimised[place], other.minimised[its_place]
        if self.violation[place] or other.violation[its_place]:
            return self.violation[place] < other.violation[its_place]
        return (mine <= its).all() and (mine < its).any()


@pytest.fixture
def told(monkeypatch):
    """For each generation: pymoo's population before it, its offspring, and the one after."""
    steps, tell = [], Algorithm.tell

    def watched(algorithm, infills):
        before = algorithm.pop
        tell(algorithm, infills=infills)
        steps.append((before, infills, algorithm.pop))

    monkeypatch.setattr(Algorithm, "tell", watched)
    return steps


def drawn(plot, *names):
    marks = zip(plot.groups, plot.dots, strict=False)
    return np.concatenate(
        [np.column_stack(dots.getData()) for it, dots in marks if it.name in names]
    )


def same(first, second):
    first, second = (it[np.lexsort(it.round(6).T)] for it in (first, second))
    return first.shape == second.shape and np.allclose(first, second)


@pytest.mark.parametrize("algorithm", ["nsga2", "gde3"])
def test_every_phase_draws_pymoos_own_population_and_the_run_ends_as_a_plain_one(
    tab, told, algorithm
):
    tab.session.edit(
        {"search.algorithm": algorithm, "search.textbook": True, "search.evaluations": 400}
    )
    tab.session.edit({"mounting.tilt_deg": (50, 90), "mounting.rows": (1, 7)})  # Several ranks.
    front = tab.workspace.front
    front.show_classroom.setChecked(True)
    tab.tick(front.classroom.phases)
    tab.step()
    view = tab.workspace.parts.inside
    assert view.title.text().endswith("The start") and not tab.plot.isVisible()
    for _ in range(2):
        view.turn(len(view.phases) - 1 - view.place)
        tab.step()
    study, names = tab.selection.result.study, view.variables.names
    before, infills, after = told[-1]
    parents, offspring, survivors = (Members(it, study, names) for it in told[-1])
    tab.click(view.another)

    def shows(members, *groups, which=slice(None)):
        return same(drawn(view.variables, *groups), members.variables[which]) and same(
            drawn(view.objectives, *groups), members.objectives[which]
        )

    def go_to(title):
        tab.tool("step")
        assert view.title.text().endswith(title) and len(view.variables.keys) <= 4

    assert view.title.text().startswith("Generation 3, phase 1") and shows(parents, "Population")
    family = [
        np.abs(parents.variables - it).sum(axis=1).argmin()
        for it in drawn(view.variables, "Parents")
    ]
    assert shows(parents, "Parents", which=family)
    child, contenders = offspring.variables[view.child], [*before, *infills]
    if algorithm == "gde3":
        target, base, head, tail = parents.variables[family]
        go_to("Adding a difference")
        (donor,) = drawn(view.variables, "Donor")
        low, high = np.transpose(
            [(it.low, it.high) for name in names for it in study.variables if it.name == name]
        )
        wanted = base + 0.5 * (head - tail)
        inside = (low <= wanted) & (wanted <= high)
        assert inside.any() and np.allclose(donor[inside], wanted[inside])
        go_to("Crossing")
        assert family[0] == view.child
        assert (np.isclose(child, donor) | np.isclose(child, target)).all()
    else:
        go_to("Crossing")
        assert not len(drawn(view.objectives, "After crossing"))  # It was never scored.
        (blend,) = drawn(view.variables, "After crossing")
        go_to("Mutating")
        assert np.allclose(view.variables.points(view.variables.arrows[0].start), blend)
    assert np.allclose(drawn(view.variables, "Offspring"), child)
    go_to("Scoring")
    assert shows(offspring, "Offspring", "Other offspring")
    assert shows(offspring, "Offspring", which=[view.child])
    if algorithm == "gde3":
        contenders = [it for n, it in enumerate(before) if not offspring.beats(n, parents, n)]
        contenders += [it for n, it in enumerate(infills) if not parents.beats(n, offspring, n)]
        go_to("The duel")
        assert shows(Members(before.create(*contenders), study, names), "Stays")

    sound = Members(before.create(*(it for it in contenders if it.G[0] <= 0)), study, names)
    ranks = NonDominatedSorting().do(sound.minimised, n_stop_if_ranked=100)
    go_to("Sorting into ranks")
    assert shows(sound, "Rank 1", which=ranks[0]) and shows(sound, "Rank 2", which=ranks[1])
    go_to("Crowding")
    last, stays = ranks[-1], f"Rank {len(ranks)}, stays"
    assert shows(sound, stays, "Crowded out", which=last)
    assert shows(survivors, stays, "Other survivors")
    room = calc_crowding_distance(sound.minimised[last])
    lost = last[np.argsort(room)[: sum(map(len, ranks)) - len(after)]]
    assert len(lost) and shows(sound, "Crowded out", which=lost)
    go_to("The new population")
    assert shows(survivors, "Parents", "Offspring")

    tab.run()
    *_, plain = search(Study(tab.session.project))
    assert tab.plot.isVisible() and tab.workspace.parts.inside is None
    for name, values in plain.front.items():
        np.testing.assert_array_equal(tab.front[name], values)


@pytest.mark.parametrize(
    ("changes", "title"),
    [
        ({"search.algorithm": "reference"}, "No breeding"),
        ({"mounting.azimuth_deg": (340, 20), "search.population": 4}, "Choosing parents"),
    ],
)
def test_any_search_can_be_stepped_there_and_back(tab, changes, title):
    tab.session.edit(changes)
    tab.workspace.front.show_classroom.setChecked(True)
    tab.workspace.front.classroom.phases.setChecked(True)
    tab.step()
    tab.step()
    view = tab.workspace.parts.inside

    assert view.title.text().endswith(title)
    while view.turn(1):
        view.grab()
    for _ in view.phases:
        tab.workspace.step_back()
    assert tab.workspace.front.classroom.replay.value() == view.place == 0
