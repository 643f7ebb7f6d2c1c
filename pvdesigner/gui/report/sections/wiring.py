"""Strings and inverters, with the recommended design's parts and checks."""

from collections.abc import Iterator

from pvdesigner.base.arrays import take
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.design.tables import wiring_tables
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.tables import side_by_side, spelled, text_table
from pvdesigner.gui.report.typeset import subheading
from pvdesigner.studies.layout.quantities import WIRING


def is_wired(findings: Findings) -> bool:
    return any(findings.members[index].project.wired for index in findings.detailed)


def wiring(findings: Findings) -> Iterator[Strip]:
    study, first = findings.study, findings.recommended
    if len(findings.detailed) > 1:
        scored, shown = take(findings.scored, findings.detailed), (it.name for it in WIRING)
        quantities = map(study.quantities.__getitem__, shown)
        lines = {wording.with_unit(it): spelled(it, scored[it.name]) for it in quantities}
        yield from side_by_side(findings.heads, lines)
    if findings.members[first].project.wired:
        yield from subheading(f"Parts and checks of {findings.title_of(first)}")
        for table in wiring_tables(findings.members[first], findings.values(first)):
            yield from text_table(table)
