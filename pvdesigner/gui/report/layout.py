"""The layout study's report, as a document that another process can draw."""

from dataclasses import dataclass

from pvdesigner.gui.report.subject import Subject


@dataclass(frozen=True)
class LayoutReport:
    subject: Subject

    def compose(self) -> bytes:
        from pvdesigner.gui.report.document import compose  # Only the process that draws needs it.

        return compose(self.subject)
