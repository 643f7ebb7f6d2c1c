"""``pvdesigner.optimize``, ``evaluate`` and ``sensitivity``, and the tables of one design."""

from collections import deque
from itertools import repeat
from typing import Any

import pandas as pd

from pvdesigner.api.projects import ProjectLike, as_project, with_options
from pvdesigner.base.arrays import Array, Columns, count
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import column_key
from pvdesigner.base.version import __version__
from pvdesigner.files.designs import check_mounting, design_table, is_ours, replaced_columns
from pvdesigner.project.alternatives import BASE, COLUMN
from pvdesigner.simulation.edits import EDITS
from pvdesigner.studies.layout import parts, worth
from pvdesigner.studies.layout.by_hand import SPACINGS
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.no_yield import no_yield_notes
from pvdesigner.studies.layout.problem import EXTRAS, LayoutProblem
from pvdesigner.studies.layout.search.runs import remarks, search, verdict_of
from pvdesigner.studies.layout.study import Study
from pvdesigner.studies.layout.what_if import Sensitivity, check_priced, what_if


def optimize(
    project: ProjectLike,
    algorithm: str | None = None,
    evaluations: int | str | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Search for the Pareto front, and return it with the columns of the design CSV.

    ``algorithm`` is "nsga2", "gde3" or "reference". ``evaluations`` is a number, or "auto" to end
    when the front stops improving. Options default to the project's.
    """
    options = {"algorithm": algorithm, "evaluations": evaluations, "seed": seed}
    study = Study(with_options(project, {f"search.{k}": v for k, v in options.items()}))
    last = deque(search(study), maxlen=1)[0]
    front = _frame(study, last.front)
    front.attrs |= {"algorithm": study.project.search.algorithm, "evaluations": last.evaluations}
    front.attrs["warnings"] += remarks(study, last)
    if verdict := verdict_of(study, last):
        front.attrs["verdict"] = verdict
    return front


def evaluate(project: ProjectLike, designs: Any, *, traced: bool = False) -> pd.DataFrame:
    """Score designs, given as a DataFrame or as anything that builds one. They keep their order.

    Result columns are computed anew, and unknown columns are passed through. A design outside the
    bounds or limits is scored and marked; an impossible one raises InputError. ``traced`` scores
    with rays from every cell in every weather record, which is slow.
    """
    study = Study(as_project(project))
    given = designs if isinstance(designs, pd.DataFrame) else _as_frame(designs)
    ours = [str(name) for name in given.columns if is_ours(study, str(name))]
    columns = {column_key(name): name for name in ours}
    if len(columns) < len(ours):
        raise InputError("The designs have two columns of one name. Rename or remove one.")
    variables = _variables(study, given, columns)
    if COLUMN in columns:
        variables[COLUMN] = _texts(given[columns[COLUMN]])
    if "mounting" in columns:
        kinds = _texts(given[columns["mounting"]])
        check_mounting(study, kinds, variables.get(COLUMN, repeat(BASE)), "The designs")
    extras = columns.keys() & EXTRAS
    results = study.score(variables, extras, traced=traced)
    scored = _frame(study, results, given.index)
    for position, name in enumerate(given.columns):
        if str(name) not in ours:
            column = given.iloc[:, position].array
            scored.insert(scored.shape[1], name, column, allow_duplicates=True)
    scored.attrs["warnings"] += [
        *replaced_columns(study, ours),
        *no_yield_notes(study.member, results),
    ]
    return scored


def cash_flow(project: ProjectLike, design: Any, *, traced: bool = False) -> pd.DataFrame:
    """Return one design's cash flow, with a row for each year from 0.

    ``design`` is a row of a front, or anything else that ``evaluate`` takes, and so is ``traced``.
    """
    study, variables = _one_design(project, design)
    return _table(study, worth.cash_flow(study, variables, traced=traced).table)


def parts_list(project: ProjectLike, design: Any) -> pd.DataFrame:
    """Return the modules, strings, inverters and rack area of one design with whole inverters."""
    study, variables = _one_design(project, design)
    return _table(study, parts.parts_list(study, variables)).astype({"quantity": float})


def typical_year(project: ProjectLike, design: Any, *, traced: bool = False) -> pd.DataFrame:
    """Return one design's light and power for 8,760 hours that sum to its mean year.

    Each month is taken whole from one of the weather's years. The arguments are ``cash_flow``'s.
    """
    study, variables = _one_design(project, design)
    if (number := count(study.validate(variables))) != 1:
        raise InputError(f"A typical year is for one design, and there are {number:,}. Keep one.")
    return _table(study, explain(study, variables, traced=traced).typical_year())


def sensitivity(
    project: ProjectLike,
    design: Any = None,
    *,
    algorithm: str | None = None,
    evaluations: int | str | None = None,
    seed: int | None = None,
) -> Sensitivity:
    """Search, and say what a design is worth if prices, costs, the rate or the yield were other.

    ``design`` is as for ``cash_flow``. Without it, the front's highest NPV is chosen.
    """
    options = {"algorithm": algorithm, "evaluations": evaluations, "seed": seed}
    study = Study(with_options(project, {f"search.{k}": v for k, v in options.items()}))
    check_priced(study.project)
    if design is not None:
        if len(scored := evaluate(study.project, design)) != 1:
            raise InputError(
                f"A what-if is for one design, and there are {len(scored):,}. Keep one."
            )
        design = scored.iloc[0].to_dict()
    return what_if(study, deque(search(study), maxlen=1)[0], design)


def _one_design(project: ProjectLike, design: Any) -> tuple[LayoutProblem, Columns]:
    whole = Study(as_project(project))
    given = design if isinstance(design, pd.DataFrame) else _as_frame(design)
    names = {column_key(str(name)): name for name in given.columns}
    named = _texts(given[names[COLUMN]]) if COLUMN in names else []
    study = whole.member({COLUMN: named[0]} if named else {})
    return study, _variables(study, given, names)


def _variables(
    study: Study | LayoutProblem, given: pd.DataFrame, columns: dict[str, Any]
) -> dict[str, Any]:
    """``columns`` are the frame's, by their keys."""
    names = [variable.name for variable in study.variables if variable.name in columns]
    variables: dict[str, Any] = {name: _numbers(given[columns[name]]) for name in names}
    for name in columns.keys() & SPACINGS:  # They may be a user's notes, where there is a gap.
        variables[name] = _numbers(pd.to_numeric(given[columns[name]], errors="coerce"))
    if EDITS in columns:
        variables[EDITS] = _texts(given[columns[EDITS]])
    return variables


def _table(study: LayoutProblem, columns: Columns) -> pd.DataFrame:
    table = pd.DataFrame(columns)
    table.attrs = {"version": __version__, "warnings": list(study.warnings)}
    return table


def _as_frame(designs: Any) -> pd.DataFrame:
    one = isinstance(designs, dict | pd.Series) and all(
        map(pd.api.types.is_scalar, dict(designs).values())
    )
    try:
        return pd.DataFrame([designs] if one else designs)
    except (TypeError, ValueError) as error:
        raise InputError(f"The designs are not a table ({error}). Give a DataFrame.") from None


def _numbers(column: pd.Series) -> Array:
    try:
        return column.to_numpy(dtype=float, na_value=float("nan"), copy=True)
    except (TypeError, ValueError) as error:
        raise InputError(f"The designs' {column.name} must hold numbers: {error}.") from None


def _texts(column: pd.Series) -> list[str]:
    return column.astype("string").fillna("").tolist()


def _frame(study: Study, scored: Columns, index: Any = None) -> pd.DataFrame:
    frame = pd.DataFrame(design_table(study, scored), index=index)
    frame.attrs = {
        "version": __version__,
        "seed": study.project.search.seed,
        "warnings": list(study.warnings),
    }
    return frame
