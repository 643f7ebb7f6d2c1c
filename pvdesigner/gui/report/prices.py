"""Which of a project's prices are still those that the program supplied."""

from collections.abc import Iterator

from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.files.templates import FIELD, ROOF, fixed_cost
from pvdesigner.project.model import Project


def illustrative_prices(project: Project) -> dict[str, object]:
    """Return the prices that the project shares with what it was started from, by key.

    A project does not record that. It is taken to be the start that shares the most.
    """
    prices = {
        f"{name}.{key}": getattr(section, key)
        for name, section in (("costs", project.costs), ("tariff", project.tariff))
        for key, about in section.settings()
        if "¤" in about.unit
    }
    shared = (
        {key: price for key, price in prices.items() if start.value(key) == price}
        for start in _starts(project)
    )
    return {key: price for key, price in max(shared, key=len).items() if price not in (0, "off")}


def _starts(project: Project) -> Iterator[Project]:
    yield Project()
    yield from map(read_project, example_names())
    for template in (ROOF, FIELD):
        assert template.job is not None
        fixed = fixed_cost(project, template.job)
        yield template.project().with_values({"costs.fixed": fixed})
