"""Energy by month, from P50 to P99, and loss by loss."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from pvdesigner.base.months import MONTHS
from pvdesigner.gui.layout.design.tables import p90_tables
from pvdesigner.gui.report import charts
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.fitting import Extra, if_room
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.tables import fitted_table, side_by_side, text_table, with_note
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import SMALL, kept, paragraph, space, subheading
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout.explanation import Explanation


def energy(findings: Findings) -> Iterator[Strip]:
    """The losses of one design are a chart, and those of several a table."""
    project, year = findings.study.project, findings.years[findings.recommended]
    several = len(findings.detailed) > 1
    title = findings.title_of(findings.recommended)
    yield replace(charts.months_chart(year, f"{title}: {findings.yield_label}"), keep=False)
    yield space(4)
    if several:
        yield from if_room(Extra.OTHER_MONTHS, _months(findings))
    if project.uncertain:
        yield from _exceedance(findings)
    yield from subheading("Losses")
    yield from kept(paragraph(text(f"{project.model.kind}.losses")))
    if several:
        yield from with_note(_losses(findings), text("losses.totals"))
    else:
        yield charts.losses_chart(year, findings.yield_label)
        yield from paragraph(text("losses.totals"), SMALL)


def _months(findings: Findings) -> list[Strip]:
    months = [year.monthly_mwh for year in findings.years.values()]
    decimals = 2 if max(map(max, months)) < 10 else 1
    columns = [[number(float(it[month]), decimals) for it in months] for month in range(12)]
    titles = [findings.title_of(index) for index in findings.detailed]
    return fitted_table(["MWh", *(name[:3] for name in MONTHS)], [titles, *columns])


def _losses(findings: Findings) -> list[Strip]:
    years = list(findings.years.values())
    steps = [_changes(year) for year in years]
    labels: list[str] = []
    for own in steps:  # A step that only some designs have goes behind the one before it.
        for before, label in pairwise(["", *own]):
            if label not in labels:
                labels.insert(labels.index(before) + 1 if before else 0, label)

    def totals(place: int) -> list[str]:
        return [number(year.stages[place].remaining_mwh, 2) for year in years]

    lines = {f"{years[0].stages[0].label} (MWh/year)": totals(0)}
    lines |= {label: [own.get(label, "–") for own in steps] for label in labels}
    lines[f"{findings.yield_label} (MWh/year)"] = totals(-1)
    return side_by_side(findings.heads, lines, bold=(0, len(lines) - 1))


def _changes(year: Explanation) -> dict[str, str]:
    changes = {
        after.label: 100 * (after.remaining_mwh / before.remaining_mwh - 1)
        for before, after in pairwise(year.stages)
        if before.remaining_mwh > 0
    }
    return {label: "+" * (it >= 0.05) + number(it, 1, "%") for label, it in changes.items()}


def _exceedance(findings: Findings) -> Iterator[Strip]:
    given, first = findings.study.project.uncertainty, findings.recommended
    errors = {"model": f"{given.model_pct:g}", "data": f"{given.data_pct:g}"}
    tables = {n: p90_tables(findings.members[n], findings.values(n)) for n in findings.detailed}
    levels, *measured = tables[first]
    rows = [
        (f"{findings.title_of(index)}, {label.lower()}" if len(tables) > 1 else label, *cells)
        for index, (table, *_) in tables.items()
        for label, *cells in table.rows
    ]
    yield from subheading("P50 to P99")
    yield from kept(paragraph(text("exceedance.about", **errors)))
    yield from text_table(
        replace(
            levels,
            rows=rows,
            note=levels.note.replace("the NPV", f"the NPV of {findings.title_of(first)}"),
        )
    )
    for table in measured:
        head = (f"{findings.title_of(first)} in the weather of", *table.head[1:])
        yield from text_table(replace(table, head=head))
