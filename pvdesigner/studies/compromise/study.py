"""The compromise study from start to finish, as a generator of snapshots."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.project.model import Project
from pvdesigner.studies.compromise.chance import SIGNS, InfeasibleError, Request, three_losses
from pvdesigner.studies.compromise.field import (
    DEPTH,
    MONTHS,
    TOP,
    VARIABLES,
    Field,
    objective_columns,
)
from pvdesigner.studies.compromise.game import Game, set_up_game
from pvdesigner.studies.compromise.monte_carlo import monte_carlo
from pvdesigner.studies.compromise.results import (
    COMPROMISE,
    DESIGNS,
    OBJECTIVES,
    CompromiseResult,
    CompromiseSnapshot,
    FrozenDict,
    Payoff,
    Solution,
    SweepPoint,
    by_objective,
    percent,
)
from pvdesigner.studies.compromise.sensitivity import sensitivity
from pvdesigner.studies.compromise.skies import project_sky
from pvdesigner.studies.compromise.solver import Result, Steps
from pvdesigner.studies.compromise.trade_off import trade_off
from pvdesigner.studies.steps import meanwhile

_SWEEP_CV_WITHOUT_UNCERTAINTY = 0.01
_NAMES = tuple(OBJECTIVES)


class _Stages:
    """Turns the pauses of each stage into snapshots of the result so far."""

    def __init__(self, count: int) -> None:
        self._count, self._done = count, 0
        self.result: CompromiseResult | None = None

    def run(self, stage: str, steps: Steps[Result]) -> Generator[CompromiseSnapshot, None, Result]:
        snapshot = CompromiseSnapshot(self._done / self._count, stage, self.result)
        self._done += 1
        yield snapshot
        return (yield from meanwhile(snapshot, steps))


def run_compromise(
    project: Project, *, with_trade_off: bool = False, with_sweeps: bool = False
) -> Iterator[CompromiseSnapshot]:
    """Find the compromise, then add the Monte Carlo check, the trade-off and the sweeps to it.

    An infeasible request raises InputError. An infeasible point of a sweep is only recorded.
    """
    settings = project.compromise
    field = Field(settings, project_sky(project))
    request = Request(field, settings.cv, settings.probability, settings.whole_rows)
    sweep = _sweep_requests(request) if with_sweeps else []
    stages = _Stages(2 + (request.cv > 0) + with_trade_off + len(sweep))

    game = yield from stages.run("Pay-off table", set_up_game(field))
    designs, refusals = yield from stages.run("Compromise", _solve_all(game, request))
    if COMPROMISE in refusals:
        raise refusals[COMPROMISE]
    solutions = {name: _solution(game, request, design) for name, design in designs.items()}
    stages.result = result = CompromiseResult(
        **vars(solutions.pop(COMPROMISE)),
        title=project.title,
        sky=field.sky.description,
        latitude_deg=field.sky.location.latitude_deg,
        currency=project.costs.currency,
        cv=request.cv,
        probability=request.probability,
        seed=settings.seed,
        warnings=(
            *field.sky.warnings,
            *_dropped(game),
            *(error.notice.within(DESIGNS[name]) for name, error in refusals.items()),
        ),
        optima=FrozenDict(solutions),
        payoff=_payoff(game),
        sensitivity=sensitivity(field, designs[COMPROMISE]),
    )
    if request.cv > 0:
        steps = monte_carlo(request, designs[COMPROMISE], game.floors)
        check = yield from stages.run("Monte Carlo check", steps)
        stages.result = result = replace(result, monte_carlo=check)
    if with_trade_off:
        known = np.array(list(designs.values()))
        front = yield from stages.run("Trade-off", trade_off(game, request, known))
        surface = tuple(_solution(game, request, design) for design in front)
        stages.result = result = replace(result, trade_off=surface)
    solved = {request: (designs, refusals)}
    for varied, case in sweep:
        if case not in solved:
            stage = f"Sweep: cv {percent(case.cv)}, probability {percent(case.probability)}"
            solved[case] = yield from stages.run(stage, _solve_all(game, case))
        designs, refusals = solved[case]
        point = SweepPoint(
            varied,
            case.cv,
            case.probability,
            FrozenDict({name: _solution(game, case, design) for name, design in designs.items()}),
            FrozenDict({name: error.reason for name, error in refusals.items()}),
        )
        stages.result = result = replace(result, sweeps=(*result.sweeps, point))
    yield CompromiseSnapshot(1.0, "Finished", result)


def _sweep_requests(request: Request) -> list[tuple[str, Request]]:
    settings = request.field.settings
    scattered = replace(request, cv=request.cv or _SWEEP_CV_WITHOUT_UNCERTAINTY)
    return [("cv", replace(request, cv=cv)) for cv in sorted(set(settings.sweep_cv))] + [
        ("probability", replace(scattered, probability=probability))
        for probability in sorted(set(settings.sweep_probability))
    ]


def _solve_all(
    game: Game, request: Request
) -> Steps[tuple[dict[str, Array], dict[str, InfeasibleError]]]:
    """Return the compromise and the single optima that exist, and why the others do not."""
    searches = {_NAMES[index]: partial(game.optimum, objective=index) for index in game.anchors}
    designs: dict[str, Array] = {}
    refusals = {}
    for name, search in {**searches, COMPROMISE: partial(game.compromise)}.items():
        try:
            designs[name] = yield from search(request, known=list(designs.values()))
        except InfeasibleError as error:
            refusals[name] = error
    # A later search may have passed an earlier optimum by a hair.
    for name in [name for name in designs if name != COMPROMISE]:
        designs[name] = game.best_of(request, _NAMES.index(name), list(designs.values()))
    return designs, refusals


def _solution(game: Game, request: Request, design: Array) -> Solution:
    (means,), (deviations,) = game.field.moments(design[None], request.cv)
    columns = objective_columns(means)
    losses = three_losses(request.assess(design[None], game.floors)[0])[0]
    shortfalls = (losses - game.best) / game.unit
    weights = game.weights(shortfalls)
    playing = np.flatnonzero(game.playing)
    variables = dict(zip(VARIABLES, design.tolist(), strict=True))
    if request.whole_rows:
        variables["rows"] = round(variables["rows"])
    return Solution(
        design=FrozenDict(
            variables, azimuth_deg=game.field.sky.location.equator_deg, clearance_m=0.0
        ),
        **by_objective(means[columns]),
        depth_m=float(means[DEPTH]),
        top_height_m=float(means[TOP]),
        lowest_month=columns[1] + 1,
        monthly_power_mw=tuple(means[MONTHS].tolist()),
        standard_deviations=by_objective(deviations[columns]),
        shortfalls=FrozenDict({_NAMES[index]: float(shortfalls[index]) for index in playing}),
        weights=FrozenDict({_NAMES[index]: round(float(weights[index]), 12) for index in playing}),
        game_score=float(game.score(shortfalls, weights)) if len(playing) else None,
    )


def _payoff(game: Game) -> Payoff:
    certain = Request(game.field)
    return Payoff(
        FrozenDict({_NAMES[i]: _solution(game, certain, x) for i, x in game.anchors.items()}),
        by_objective(SIGNS * game.best),
        by_objective(SIGNS * game.worst),
        FrozenDict(zip(_NAMES, game.floors.tolist(), strict=False)),
        tuple(_NAMES[index] for index in np.flatnonzero(~game.playing)),
    )


def _dropped(game: Game) -> Iterator[Notice]:
    if not game.playing.any():
        yield Notice(
            "no-trade-off",
            "Every objective is dropped, because its best value equals its worst. One design is "
            "best in all three, so there is nothing to trade.",
        )
        return
    for index in np.flatnonzero(~game.playing):
        why = " It is zero for every design." if game.worst[index] == 0 else ""
        yield Notice(
            "objective-dropped",
            f"The objective “{OBJECTIVES[_NAMES[index]].label}” is dropped from the game, "
            f"because its best value equals its worst.{why}",
        )
