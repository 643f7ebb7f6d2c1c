"""What it takes to write the report again. Only this part may print keys and options."""

import platform
from collections.abc import Iterator
from importlib import import_module

from pvdesigner.base.version import __version__
from pvdesigner.gui.report import typeset
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.shells import SHELL, shell_lines
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import DENSE, PrintedTable, kept, paragraph
from pvdesigner.gui.widgets.text import number
from pvdesigner.project.search import Search

_LIBRARIES = ("numpy", "numba", "pvlib", "pymoo")
_MOST_LINES, _FILE = 12, "command.txt"


def reproduction(findings: Findings) -> Iterator[Strip]:
    search = findings.study.project.search
    seeded = search.algorithm != "reference"
    libraries = [f"{name} {import_module(name).__version__}" for name in _LIBRARIES]
    facts = [
        ("Version", f"pvdesigner {__version__}"),
        ("Libraries", ", ".join([f"Python {platform.python_version()}", *libraries])),
        ("Algorithm", dict(Search.settings())["algorithm"].choices[search.algorithm]),
        ("Seed", str(search.seed) if seeded else text("reproduction.no_seed")),
        ("Designs scored", number(findings.subject.generation.evaluations, 0)),
    ]
    yield from kept(PrintedTable((1, 3), "<<", style=DENSE).strips(facts))
    about = text("reproduction.command", shell=SHELL)
    if attachments(findings):
        yield from paragraph(f"{text('reproduction.attached', name=_FILE)} {about}", DENSE)
    else:
        yield from (*kept(paragraph(about, DENSE)), *typeset.code_box(_command(findings)))


def attachments(findings: Findings) -> dict[str, str]:
    """An unsaved project is spelled out in its command, which is then too long to print."""
    lines = _command(findings)
    return {_FILE: "\n".join([*lines, ""])} if len(lines) > _MOST_LINES else {}


def _command(findings: Findings) -> list[str]:
    return shell_lines(findings.subject.command, typeset.code_columns())
