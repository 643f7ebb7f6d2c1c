"""The report from first page to last."""

from collections.abc import Callable, Iterable

from pvdesigner.base.interrupts import allow_interrupt
from pvdesigner.base.version import __version__
from pvdesigner.gui.report import typeset
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import Strip, paginate, write_pdf
from pvdesigner.gui.report.sections import designs, wiring
from pvdesigner.gui.report.sections.energy import energy
from pvdesigner.gui.report.sections.inputs import inputs
from pvdesigner.gui.report.sections.method import method
from pvdesigner.gui.report.sections.money import money
from pvdesigner.gui.report.sections.opening import first_page, holds_remarks, remarks
from pvdesigner.gui.report.sections.reproduction import reproduction
from pvdesigner.gui.report.sections.site import site
from pvdesigner.gui.report.subject import Subject


def compose(subject: Subject) -> bytes:
    """Return the report as PDF. Needs an application with the light theme."""
    findings = Findings(subject)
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
    }
    present = {title: section for title, section in sections.items() if section}
    strips: list[Strip] = []
    for place, (title, section) in enumerate(present.items()):
        strips += typeset.heading(f"{chr(ord('A') + place)}  {title}")
        for strip in section(findings):
            allow_interrupt()
            strips.append(strip)
    body = paginate(strips)
    starts = [(it.section, n) for n, page in enumerate(body, 1) for it in page if it.section]
    # The contents take the same room whatever their numbers are.
    before = len(paginate(first_page(findings, starts)))
    opening = paginate(first_page(findings, [(title, before + n) for title, n in starts]))
    return write_pdf(
        opening + body,
        findings.title,
        lambda page, count: typeset.footer(
            findings.title, f"pvdesigner {__version__}  ·  Page {page} of {count}"
        ),
    )
