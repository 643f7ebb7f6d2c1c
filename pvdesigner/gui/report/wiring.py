"""The sections on strings and inverters, and on P50 to P99."""

from collections.abc import Iterator

from pvdesigner.gui.layout.design.table_panel import Describe
from pvdesigner.gui.layout.design.tables import p90_tables, wiring_tables
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.tables import shortened
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import SMALL, Table, kept, paragraph, subheading
from pvdesigner.studies.layout.problem import row
from pvdesigner.studies.layout.quantities import UNCERTAINTY, WIRING

IN_OWN_SECTION = {quantity.name for quantity in WIRING + UNCERTAINTY} - {"p90_mwh"}
"""The table of the chosen designs leaves these results to the two sections here."""
_SHARES = {"<><": (1, 1, 4.5), "<>>>": (3, 1.2, 1.2, 1), "<>>>>>": (1.6, 1, 1, 1, 1, 1.2)}


def wiring(findings: Findings) -> Iterator[Strip]:
    yield from kept(paragraph(text("wiring.method")))
    yield from _for_each_design(findings, wiring_tables)


def exceedance(findings: Findings) -> Iterator[Strip]:
    given = findings.study.project.uncertainty
    errors = {"model": f"{given.model_pct:g}", "data": f"{given.data_pct:g}"}
    yield from kept(paragraph(text("exceedance.method", **errors)))
    yield from _for_each_design(findings, p90_tables)


def _for_each_design(findings: Findings, describe: Describe) -> Iterator[Strip]:
    for index in findings.detailed:
        yield from subheading(shortened(findings.labels[index], 70))
        for table in describe(findings.members[index], row(findings.scored, index)):
            shares = _SHARES.get(table.align, (1,) * len(table.align))
            strips = Table(shares, table.align, table.head).strips(table.rows)
            yield from kept(strips) if table.note else strips
            if table.note:
                yield from paragraph(table.note, SMALL)
