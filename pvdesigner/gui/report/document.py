"""The report from first page to last."""

from collections.abc import Callable, Iterable

from pvdesigner.gui.report import frame, proposal
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import Strip, paginate
from pvdesigner.gui.report.sections import designs, wiring
from pvdesigner.gui.report.sections.energy import energy
from pvdesigner.gui.report.sections.inputs import inputs
from pvdesigner.gui.report.sections.method import method
from pvdesigner.gui.report.sections.money import money
from pvdesigner.gui.report.sections.opening import first_page, holds_remarks, remarks
from pvdesigner.gui.report.sections.reproduction import reproduction
from pvdesigner.gui.report.sections.site import site
from pvdesigner.gui.report.subject import Subject

_STRING_PLAN = "String plan"


def compose(subject: Subject) -> bytes:
    """Return the report as PDF. Needs an application with the light theme."""
    findings = Findings(subject)
    if subject.letterhead:
        return proposal.compose(findings, subject.letterhead)
    sections: dict[str, Callable[[Findings], Iterable[Strip]] | None] = {
        "Notes and warnings": None if holds_remarks(findings) else remarks,
        "The choice": designs.compared,
        "Drawings": designs.drawn,
        "Energy": energy,
        "Economics": money,
        "Strings and inverters": wiring.wiring if wiring.is_wired(findings) else None,
        "Site and weather": site,
        "Method and its limits": method,
        "Inputs": inputs,
        "Designs on the front": designs.whole_front if subject.lists_front else None,
        "Reproducing this report": reproduction,
        _STRING_PLAN: wiring.string_plan if findings.string_plan else None,
    }
    present = {title: section(findings) for title, section in sections.items() if section}
    body = paginate(frame.lettered(present, new_page=_STRING_PLAN))
    starts = [(it.section, n) for n, page in enumerate(body, 1) for it in page if it.section]
    # The contents take the same room whatever their numbers are.
    before = len(paginate(first_page(findings, starts)))
    opening = paginate(first_page(findings, [(title, before + n) for title, n in starts]))
    return frame.pdf_of(opening + body, subject.project)
