"""Why this design: the limits that bind it, and how far it can move at little loss."""

from functools import partial

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from pvdesigner.gui.jobs.worker import Job
from pvdesigner.gui.layout.panels import CHANGED_FILES, AnswerPanel, prose
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.text import heading, localized, plain_label
from pvdesigner.studies.layout.advice.binding import Why, why
from pvdesigner.studies.layout.advice.choosing import in_sentence


class WhyPanel(AnswerPanel):
    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(
            selection, selection.design_changed, selection.result_changed, selection.stale_changed
        )
        self.job = Job(self)
        self.basis, self.bindings = plain_label(muted=True), prose()
        self.tolerance_heading, self.tolerances = heading(), prose()
        content = QWidget()
        lines = QVBoxLayout(content)
        lines.setSpacing(3)
        lines.addWidget(
            heading("Limits that hold this design back, and what easing each would bring")
        )
        lines.addWidget(self.basis)
        lines.addWidget(self.bindings)
        lines.addSpacing(6)
        lines.addWidget(self.tolerance_heading)
        lines.addWidget(self.tolerances)
        lines.addStretch()
        self._add_answer(content)
        self.job.advanced.connect(self._show)
        self.job.failed.connect(self._failed)

    def refresh(self) -> None:
        self.job.discard()
        selection = self._selection
        study, design = selection.study, selection.design
        is_racing = selection.result is not None and not selection.result.settled
        self._say("This page fills when the run is over." if is_racing else selection.waiting_text)
        if selection.changed_files:
            self._say(CHANGED_FILES)
        elif study and design and not is_racing:
            yearly = in_sentence(study.quantities["energy_mwh"].label)
            self.tolerance_heading.setText(f"Room to move for under 1 % less {yearly}")
            self.job.start(partial(why, study, selection.front_in_hand(design), design))

    def hideEvent(self, event: QHideEvent) -> None:
        self.job.discard()
        self.outdate()

    def _show(self, answer: Why) -> None:
        lines = [f"• {localized(binding.sentence)}" for binding in answer.bindings]
        if answer.progress < 1:
            lines.append("Solving the problem again with each limit relaxed…")
        self.basis.setText(localized(answer.basis))
        self.basis.setVisible(bool(answer.basis))
        self.bindings.setText("\n".join(lines) or "This design touches no limit.")
        self.tolerance_heading.setVisible(bool(answer.tolerances))
        self.tolerances.setText(
            "\n".join(f"• {localized(tolerance.sentence)}" for tolerance in answer.tolerances)
        )
        self._say("")
