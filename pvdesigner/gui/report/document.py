"""The report from first page to last."""

from collections.abc import Callable, Iterable, Mapping

from pvdesigner.base.interrupts import allow_interrupt
from pvdesigner.gui.report import frame, proposal
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.fitting import Sections, fitted
from pvdesigner.gui.report.pages import Strip, paginate
from pvdesigner.gui.report.sections import designs, wiring
from pvdesigner.gui.report.sections.energy import energy
from pvdesigner.gui.report.sections.inputs import inputs
from pvdesigner.gui.report.sections.method import method
from pvdesigner.gui.report.sections.money import money
from pvdesigner.gui.report.sections.opening import first_page, holds_remarks, remarks
from pvdesigner.gui.report.sections.reproduction import attachments, reproduction
from pvdesigner.gui.report.sections.site import site
from pvdesigner.gui.report.subject import Subject

MOST_PAGES = 10
"""The string plan and a list of the whole front come after these, each on pages of its own."""


def compose(subject: Subject) -> bytes:
    """Return the report as PDF. Needs an application with the light theme."""
    findings = Findings(subject)
    if subject.letterhead:
        return proposal.compose(findings, subject.letterhead)
    sections = _set(
        findings,
        {
            "Notes and warnings": None if holds_remarks(findings) else remarks,
            "The choice": designs.compared,
            "Drawings": designs.drawn,
            "Energy": energy,
            "Economics": money,
            "Strings and inverters": wiring.wiring if wiring.is_wired(findings) else None,
            "Site and weather": site,
            "Method and its limits": method,
            "Inputs": inputs,
            "Reproducing this report": reproduction,
        },
    )
    appendices = _set(
        findings,
        {
            "Designs on the front": designs.whole_front if subject.lists_front else None,
            "String plan": wiring.string_plan if findings.string_plan else None,
        },
    )
    # The contents take the same room whatever their numbers are.
    before = len(paginate(first_page(findings, [(it, 0) for it in (*sections, *appendices)])))
    sections = fitted(sections, lambda it: before + len(paginate(frame.lettered(it))) <= MOST_PAGES)
    body = paginate(frame.lettered({**sections, **appendices}, new_pages=appendices))
    starts = [
        (it.section, n) for n, page in enumerate(body, before + 1) for it in page if it.section
    ]
    opening = paginate(first_page(findings, starts))
    return frame.pdf_of(opening + body, subject.project, attachments(findings))


def _set(
    findings: Findings, sections: Mapping[str, Callable[[Findings], Iterable[Strip]] | None]
) -> Sections:
    present = {}
    for title, section in sections.items():
        allow_interrupt()
        if section:
            present[title] = list(section(findings))
    return present
