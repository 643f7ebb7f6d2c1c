"""Two searches of one problem, side by side, each scored by hypervolume as it goes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pvdesigner.project.model import Project
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.evolution import evolve
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.hypervolume import HypervolumeIndicator
from pvdesigner.studies.layout.search.reference import reference_search

_MOST_FRAMES = 100
_TIE = 0.001


@dataclass(frozen=True)
class Runner:
    name: str
    generation: Generation
    evaluations: tuple[int, ...]
    shares: tuple[float, ...]
    """Its hypervolume after each of ``evaluations``, as a share of the best known front's."""


@dataclass(frozen=True)
class Race:
    study: LayoutProblem
    indicator: HypervolumeIndicator
    runners: tuple[Runner, ...]
    budget: int
    progress: float

    @property
    def verdict(self) -> str:
        behind, ahead = sorted(self.runners, key=lambda runner: runner.shares[-1])
        low, high = (f"{100 * runner.shares[-1]:.1f} %" for runner in (behind, ahead))
        if ahead.shares[-1] - behind.shares[-1] < _TIE:
            return f"The two are level, at {high} of the best known hypervolume."
        verb = "leads" if self.progress < 1 else "wins"
        return f"{ahead.name} {verb}, with {high} of the best known hypervolume against {low}."

    def table(self) -> dict[str, list[Any]]:
        return {
            "run": [it.name for it in self.runners for _ in it.shares],
            "evaluations": [count for it in self.runners for count in it.evaluations],
            "hypervolume_pct": [100 * share for it in self.runners for share in it.shares],
        }


def race(project: Project, entrants: Mapping[str, Mapping[str, Any]]) -> Iterator[Race]:
    """Find the best known front, and then yield the race as it stands.

    Each entrant is a name, with the settings of ``search`` in which it differs from the project.
    All score ``compare.evaluations`` designs, and keep pace by designs scored, not by generations.
    """
    study, budget = LayoutProblem(project), project.compare.evaluations
    study.check_room()
    *_, reference = reference_search(study)
    indicator = HypervolumeIndicator.of(study, reference.front)
    searches = {
        name: evolve(study, project.search.model_copy(update={**own, "evaluations": budget}))
        for name, own in entrants.items()
    }

    def advanced(name: str, before: Runner | None, goal: float) -> Runner:
        for generation in searches[name]:
            if generation.evaluations >= goal:
                break
        evaluations, shares = (before.evaluations, before.shares) if before else ((), ())
        share = indicator.share(generation.front)
        return Runner(name, generation, (*evaluations, generation.evaluations), (*shares, share))

    runners = [advanced(name, None, 0) for name in searches]
    while going := [it for it in runners if it.generation.progress < 1]:
        last = min(going, key=lambda runner: runner.generation.evaluations).generation
        yield Race(study, indicator, tuple(runners), budget, last.evaluations / budget)
        goal = last.evaluations + budget / _MOST_FRAMES
        runners = [
            advanced(it.name, it, goal)
            if it.generation.progress < 1 and it.generation.evaluations < goal
            else it
            for it in runners
        ]
    yield Race(study, indicator, tuple(runners), budget, 1.0)
