"""Which of the rack's rules for setting out hold in a project."""

from pvdesigner.project.fields import Inputs


def is_set_out(project: Inputs) -> bool:
    """Say whether the rules hold at all. The paper's field and its panels of any size have none."""
    return project.model.has_modules and project.plot.is_set_out


def clamp_gap_m(project: Inputs) -> float:
    return project.mounting.module_gap_m if is_set_out(project) else 0.0


def slant_m(project: Inputs, tiers: int) -> float:
    """Return the slant height of so many modules above each other."""
    return round(tiers * project.module.slant_m + (tiers - 1) * clamp_gap_m(project), 10)


def table_strings(project: Inputs) -> tuple[int, ...]:
    """Return the lengths of table in whole strings, longest first, or nothing."""
    listed = project.mounting.table_strings
    if listed == "off" or not (is_set_out(project) and project.wired and project.mounting.has_rows):
        return ()
    return tuple(sorted(set(listed), reverse=True))


def has_tables(project: Inputs) -> bool:
    """Say whether rows are cut into tables. On a rectangle, a row is otherwise one table."""
    return project.plot.has_tables or bool(table_strings(project))


def shadow_reach_m(project: Inputs) -> float:
    """Return how near to a section's middle a shadow must come, along the row, to darken it."""
    module = project.module
    if not project.value("shades_electrically"):
        return 0.0
    if module.orientation == "portrait":
        # Half a block, and as much again because a bypassed block also loses its sky light.
        return module.along_m / 3
    return module.along_m / (4 if module.cells == "half-cut" else 2)
