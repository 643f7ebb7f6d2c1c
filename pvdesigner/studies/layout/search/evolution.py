"""Evolve a front with NSGA-II or GDE3, and polish it, one generation at a time."""

from collections.abc import Callable, Iterator

from pvdesigner.base.arrays import Columns, join, row
from pvdesigner.project.search import Search
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.search.breeding import Breeder, ranked
from pvdesigner.studies.layout.search.generation import Generation
from pvdesigner.studies.layout.search.polishing import Polisher, front_of
from pvdesigner.studies.layout.search.schedule import Schedule, Task

_TEXTBOOK = {
    "population": 100,
    "repair": False,
    "crossover_probability": 0.9,
    "crossover_index": 20.0,
    "mutation_probability": 1 / 6,
    "mutation_index": 20.0,
    "scale_factor": 0.5,
    "crossover_rate": 0.9,
}
_FRONT_PER_MEMBER = 2


def evolve(
    study: LayoutProblem, settings: Search | None = None, is_outrun: Callable[[], bool] = bool
) -> Iterator[Generation]:
    """Yield each generation. The same project, seed included, gives the same ones.

    ``is_outrun`` says whether another alternative's front is far ahead of this one.
    """
    settings = settings or study.project.search
    if settings.textbook:
        settings = settings.model_copy(update=_TEXTBOOK)
    schedule = Schedule(
        settings,
        polishes=settings.repair and study.layout.surface.is_stepped,
        free_variables=sum(variable.low < variable.high for variable in study.variables),
    )
    size = schedule.size
    breeder, polisher = Breeder(study, settings, size), Polisher(study, settings.seed)

    front: Columns = {}
    task: Task | None = Task.BREED
    number = 0
    while task:
        number += 1
        if task is Task.BREED:
            scored, population, breeding = breeder.step()
        else:
            scored = polisher.along(front, size)
            population, breeding = ranked(study, scored), None
        # The paper reports its last population. Otherwise no good design is forgotten.
        pool = breeder.survivors if settings.textbook else join(scored, front or scored)
        front = front_of(study, pool, _FRONT_PER_MEMBER * size)
        task = schedule.after(number, study.objective_values(front), outrun=is_outrun())
        total = schedule.total if task else number
        yield Generation(
            number, total, number * size, front, population, breeding, schedule.open_ended
        )
    if not len(front["feasible"]):
        survivors = breeder.survivors
        raise study.nothing_fits(row(survivors, int(survivors["violation"].argmin())))
