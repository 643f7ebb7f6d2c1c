"""What the PDFs of all studies share: the title, lettered sections, inputs and the footer."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path

from pvdesigner.base.interrupts import allow_interrupt
from pvdesigner.base.months import MONTHS
from pvdesigner.base.version import __version__
from pvdesigner.gui.report import typeset
from pvdesigner.gui.report.pages import WIDTH, Page, Strip, paginate, write_pdf
from pvdesigner.gui.report.tables import fitted_table, in_columns, shortened
from pvdesigner.gui.report.typeset import DENSE, PrintedTable, kept, paragraph, space
from pvdesigner.gui.widgets.text import number
from pvdesigner.project.model import Project


def title_of(project: Project) -> str:
    return shortened(" ".join(project.title.split()), 200) or "Untitled"


def title_block(kind: str, project: Project) -> Iterator[Strip]:
    today, title = date.today(), title_of(project)
    day = f"{today.day} {MONTHS[today.month - 1]} {today.year}"
    fits = len(typeset.TITLE.wrap(title, WIDTH)) <= 1
    yield from paragraph(f"{kind}  ·  {day}", typeset.LEAD)[:-1]
    yield from kept(paragraph(title, typeset.TITLE if fits else typeset.LONG_TITLE))
    yield from (typeset.rule(weight=2), space(6))


def lettered(
    sections: Mapping[str, Iterable[Strip]], new_pages: Collection[str] = ()
) -> list[Strip]:
    """Each section whose title is in ``new_pages`` begins one."""
    strips: list[Strip] = []
    for place, (title, section) in enumerate(sections.items()):
        strips += typeset.heading(f"{chr(ord('A') + place)}  {title}", new_page=title in new_pages)
        for strip in section:
            allow_interrupt()
            strips.append(strip)
    return strips


def pdf_of(
    pages: Sequence[Page], project: Project, attached: Mapping[str, str] | None = None
) -> bytes:
    title = title_of(project)

    def footer(page: int, count: int) -> Strip:
        return typeset.footer(title, f"pvdesigner {__version__}  ·  Page {page} of {count}")

    return write_pdf(pages, title, footer, attached)


def study_pdf(
    kind: str, project: Project, summary: Iterable[Strip], sections: Mapping[str, Iterable[Strip]]
) -> bytes:
    """Return a study's report. Needs an application with the light theme."""
    note = paragraph(project.note.strip()) if project.note.strip() else []
    strips = [*title_block(kind, project), *note, *summary, *lettered(sections)]
    return pdf_of(paginate(strips), project)


def figures_table(
    headers: Sequence[str],
    rows: Sequence[Sequence[str | float | None]],
    decimals: Sequence[int | None],
) -> list[Strip]:
    """Set what a table of the window shows."""
    columns = [
        [it if isinstance(it, str) else number(it, places) for it in column]
        for column, places in zip(zip(*rows, strict=True), decimals, strict=True)
    ]
    return fitted_table([" ".join(it.split()) or "\N{ZERO WIDTH SPACE}" for it in headers], columns)


def settings_table(project: Project, section: str, without: Iterable[str] = ()) -> list[Strip]:
    """List a section's settings that apply, with the form's labels."""
    settings, rows = getattr(project, section), []
    for name, about in settings.settings():
        if project.applies(about) and not about.hidden and name not in without:
            value = getattr(settings, name)
            is_list = "..." in str(type(settings).model_fields[name].annotation)
            spelled = about.spelled(value, project.costs.currency, is_list=is_list)
            rows.append((about.label, Path(value).name if about.path else spelled))
    return PrintedTable((1.2, 1) * 2, "<<" * 2, style=DENSE).strips(in_columns(rows, 2))
