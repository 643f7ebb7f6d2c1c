"""A project and its alternatives as one study. Ask a design's member about that design."""

from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np

from pvdesigner.base.arrays import Array, Columns, Design, count, row, stack, take
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.variables import Role, Variable
from pvdesigner.project.alternatives import BASE, COLUMN, name_key
from pvdesigner.project.model import Project
from pvdesigner.simulation.edits import EDITS
from pvdesigner.studies.layout.by_hand import SPACINGS, Designs, cells
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.weather.records import Weather


class Study:
    """One or more members, of which the first is the project itself.

    Its tables have the columns of all members, and what a member lacks is NaN. With several
    members, each design names its own in the column ``alternative``.
    """

    def __init__(self, project: Project, weather: Weather | None = None) -> None:
        alone = project.with_alternative(BASE) if project.alternatives else project
        base = self.base = LayoutProblem(alone, weather)
        self.project, self.weather, self.objectives = project, base.weather, base.objectives
        self.members = {BASE: base} | {
            other.name: LayoutProblem(project.with_alternative(other.name), base.weather)
            for other in project.alternatives
        }
        self.objective_values = base.objective_values
        variables: dict[str, Variable] = {}
        results: dict[str, Quantity] = {}
        extras = set().union(*(member.extras for member in self.members.values()))
        for member in self.members.values():
            member.extras = extras  # So that no design of the front lacks a result.
            for variable in member.variables:
                variables.setdefault(variable.name, variable)
            for name, quantity in member.quantities.items():
                results.setdefault(name, quantity)
        self.variables = tuple(variables.values())
        self.quantities = {name: results[name] for name in variables} | results

    @property
    def has_alternatives(self) -> bool:
        return len(self.members) > 1

    def label(self, name: str) -> str:
        """Return what a reader calls a member. The project itself is known by its rack."""
        if name != BASE:
            return name
        racks = [member.project.mounting.label for member in self.members.values()]
        distinct = racks.count(racks[0]) == 1 and racks[0] not in self.members
        return racks[0] if distinct else "Base"

    def name_of(self, given: object) -> str:
        """Return the member that a cell of the column ``alternative`` means."""
        key = "" if given is None or given != given else name_key(given)
        for name in self.members:
            if name_key(name) == (key or BASE):
                return name
        raise InputError(
            f"the project has no alternative “{str(given)[:60]}”. Use one of: "
            f"{', '.join(self.members)}."
        )

    def member(self, design: Design) -> LayoutProblem:
        """Return the problem that one design belongs to."""
        return self.members[self.name_of(design.get(COLUMN))]

    def variables_of(self, design: Design) -> Design:
        """As in a starred design, the name is left out for the project itself."""
        name = self.name_of(design.get(COLUMN))
        return {
            **({} if name == BASE else {COLUMN: name}),
            **self.members[name].variables_of(design),
        }

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Those that do not hold for all members say whom they concern."""
        each = {name: member.warnings for name, member in self.members.items()}
        found = (
            note if all(note in own for own in each.values()) else note.within(self.label(name))
            for name, notes in each.items()
            for note in notes
        )
        return tuple(dict.fromkeys(found))

    def split(self, designs: Columns) -> Iterator[tuple[str, Array, Columns]]:
        """Yield each member's name with the positions of its designs, and those designs."""
        names = designs.get(COLUMN, np.full(count(designs), BASE))
        for name in self.members:
            if len(places := np.flatnonzero(names == name)):
                yield name, places, take(designs, places)

    def gather(
        self, designs: Columns, make: Callable[[LayoutProblem, Columns], Columns]
    ) -> Columns:
        """Make a table of each member's designs, and put the tables together in their order."""
        if not self.has_alternatives:
            return make(self.base, designs)
        parts = [(at, make(self.members[name], own)) for name, at, own in self.split(designs)]
        if not parts:
            return designs
        order = np.argsort(np.concatenate([places for places, _ in parts]))
        return {COLUMN: designs[COLUMN]} | take(stack([table for _, table in parts]), order)

    def validate(
        self, designs: Designs, place: Callable[[int], str] = "design {}".format
    ) -> Columns:
        """As :meth:`LayoutProblem.validate`, but a design needs only its own member's variables."""
        if not self.has_alternatives:
            return self.base.validate(designs, place)
        edits = cells(designs, EDITS)
        if isinstance(designs, Sequence):
            held = [name for name in (COLUMN, *self.quantities) if any(name in d for d in designs)]
            designs = {name: [design.get(name, np.nan) for design in designs] for name in held}
        given = {
            name: np.atleast_1d(np.asarray(designs[name], float))
            for name in (*(variable.name for variable in self.variables), *SPACINGS)
            if name in designs
        }
        number = max(map(len, given.values()), default=1)
        named = np.broadcast_to(np.array(designs.get(COLUMN, BASE), object), number).tolist()
        names = {}
        for cell in dict.fromkeys(map(_text, named)):
            try:
                names[cell] = self.name_of(cell)
            except InputError as error:
                first = list(map(_text, named)).index(cell)
                raise InputError(f"{place(first + 1)}: {error}") from None
        empty = {v.name: np.full(number, np.nan) for v in self.variables if not v.if_missing}
        table = empty | given | {COLUMN: np.array([names[_text(cell)] for cell in named], str)}
        if edits is not None:
            table[EDITS] = np.array(edits, object)
        return self.gather(
            table | {"number": np.arange(1, number + 1)},
            lambda member, own: member.validate(own, lambda at: place(own["number"][at - 1])),
        )

    def score(
        self, designs: Designs, extras: Collection[str] = (), *, traced: bool = False
    ) -> Columns:
        """Score any designs, as :meth:`LayoutProblem.score` does."""
        valid = self.validate(designs)
        return self.gather(valid, lambda member, own: member.judge(own, extras, traced=traced))

    def breaches(self, design: Design) -> list[Notice]:
        return self.member(design).breaches(design)


def deciders(study: Study) -> list[Quantity]:
    """Return the results by which a design is chosen whatever the objectives: NPV, then LCOE."""
    return [study.quantities[name] for name in ("npv", "lcoe") if name in study.quantities]


def as_built(study: Study | LayoutProblem, variable: Variable) -> Quantity:
    """Return what a reader is shown for a variable. On a polygon, ``rows`` is only a limit."""
    built = study.quantities.get("built_rows") if variable.role is Role.ROWS else None
    return built or study.quantities[variable.name]


def checked(study: Study, design: Design) -> Design:
    """Return the variables of a design that may stem from an earlier state of the project."""
    built = study.member(design).validate(design)
    return study.variables_of({**row(built, 0), **design})


def _text(cell: object) -> str:
    return "" if cell is None or cell != cell else str(cell)
