"""Beat my layout: the user's own design against the two best known designs that improve on it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLineEdit, QPushButton, QSpinBox, QWidget

from pvdesigner.base.arrays import Columns, Design, row
from pvdesigner.base.quantity import Quantity
from pvdesigner.base.tables import TABLE_PATTERNS
from pvdesigner.files.designs import read_designs
from pvdesigner.gui.jobs.worker import Background, Job, explain
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.panels import CHANGED_FILES, AnswerPanel, prose
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.state.selection import Score, score_one
from pvdesigner.gui.state.stars import with_stars_named
from pvdesigner.gui.widgets.dialogs import ask_open_path, show_error
from pvdesigner.gui.widgets.text import heading, localized, number
from pvdesigner.studies.layout.advice.beating import Improvements, improvements
from pvdesigner.studies.layout.advice.choosing import in_sentence
from pvdesigner.studies.layout.study import Study, checked

_MINE = "My layout"
_INVITATION = (
    "To check your own layout or a builder's offer, type it under Adjust and press “Use the chosen "
    "design”, or import it from a CSV file or a workbook. It appears on the plot with the best "
    "known designs that beat it."
)


@dataclass(frozen=True)
class _Verdict:
    mine: Score
    improvements: Improvements
    names: tuple[str, ...]
    designs: Columns


class _Entry:
    """One line of the answer: a headline, its details and a button that selects the design."""

    def __init__(self, grid: QGridLayout, place: int) -> None:
        self.headline, self.details, self.show = heading(), prose(), QPushButton("Show")
        self.design: Design | None = None
        self.name = ""
        self.details.setContentsMargins(0, 0, 0, 6)
        grid.addWidget(self.headline, 2 * place, 0)
        grid.addWidget(self.details, 2 * place + 1, 0)
        grid.addWidget(self.show, 2 * place, 1, 2, 1)

    def fill(self, name: str, design: Design | None, headline: str, details: str) -> None:
        self.name, self.design = name, design
        self.headline.setText(headline)
        self.details.setText(details)
        self.show.setAccessibleName(f"Show {name}")
        self.show.setVisible(design is not None)


class BeatPanel(AnswerPanel):
    """Once there is a layout to beat, it follows the form even while out of sight."""

    def __init__(self, selection: SelectionModel) -> None:
        super().__init__(selection)
        self._mine: Design | None = None
        self._imported: Columns = {}
        self.job, self._reader = Job(self), Background(self)
        self.use, self.load = QPushButton("Use the chosen design"), QPushButton("Import CSV…")
        self.forget = QPushButton("Clear")
        self.name = QLineEdit(_MINE, maxLength=100, placeholderText=_MINE)
        self.name.setAccessibleName("What the report calls this layout")
        self.name.setToolTip(self.name.accessibleName())
        self.star = QPushButton("Star these for the report")
        self.line = QSpinBox(prefix="Design ")
        self.line.setKeyboardTracking(False)
        self.line.setAccessibleName("Which of the imported designs")
        self.line.hide()
        top = QHBoxLayout()
        top.setContentsMargins(6, 4, 6, 0)
        for widget in (self.use, self.load, self.line):
            top.addWidget(widget)
        top.addStretch()
        for control in (self.name, self.star, self.forget):
            top.addWidget(control)
        content = QWidget()
        grid = QGridLayout(content)
        grid.setVerticalSpacing(0)
        self.entries = [_Entry(grid, place) for place in range(3)]
        grid.setColumnStretch(0, 1)
        grid.setRowStretch(6, 1)
        self.column.addLayout(top)
        self._add_answer(content)

        for entry in self.entries:
            entry.show.clicked.connect(partial(self._select, entry))
        self.use.clicked.connect(self._use_selection)
        self.load.clicked.connect(self.import_design)
        self.star.clicked.connect(self._star)
        self.forget.clicked.connect(self._clear)
        self.line.valueChanged.connect(self._use_imported)
        self.job.advanced.connect(self._show)
        self.job.failed.connect(self._failed)
        self._reader.done.connect(self._offer)
        self._reader.failed.connect(self._reading_failed)
        selection.study_changed.connect(self.refresh)
        selection.result_changed.connect(self._follow_run)
        selection.session.opened.connect(self._clear)

    def import_design(self) -> None:
        study = self._selection.problem
        if study and (
            path := ask_open_path(self, "Import my layout", f"Designs ({TABLE_PATTERNS})")
        ):
            self._reader.request(partial(_read, path, study))

    def refresh(self) -> None:
        selection, mine = self._selection, self._mine
        self.job.discard()
        self.forget.setEnabled(mine is not None)
        self.name.hide()
        self.star.hide()
        self._say(_INVITATION if mine is None else selection.waiting_text)
        selection.set_challenge(None)
        if selection.changed_files and mine:
            self._say(CHANGED_FILES)
        elif selection.problem and mine:
            last = selection.result.generation if selection.result else None
            fronts = (last.own_fronts or last.front) if last else None
            self.job.start(partial(_judge, selection.problem, fronts, mine))

    def _follow_run(self) -> None:
        """A finished search may know better designs to start from."""
        result = self._selection.result
        if self._mine and result and result.settled and result.generation.progress >= 1:
            self.refresh()

    def _star(self) -> None:
        named = {it.name: it.design for it in self.entries[1:] if it.design}
        if self._mine:
            named = {self.name.text().strip() or _MINE: self._mine} | named
            session = self._selection.session
            session.edit(with_stars_named(session.project, named))
            # The report leads with it, and so should the drawings and lists that are exported.
            self._select(next(it for it in (*self.entries[1:], self.entries[0]) if it.design))

    def _set_mine(self, design: Design | None) -> None:
        self._mine = design
        if design:
            self._selection.select(design, _MINE)
        self.refresh()

    def _use_selection(self) -> None:
        self.line.hide()
        self._set_mine(self._selection.design)

    def _clear(self) -> None:
        self._reader.cancel()
        self.line.hide()
        self._set_mine(None)

    def _offer(self, designs: Columns) -> None:
        self._imported = designs
        count = len(next(iter(designs.values())))
        self.line.blockSignals(True)
        self.line.setRange(1, count)
        self.line.setValue(1)
        self.line.blockSignals(False)
        self.line.setSuffix(f" of {number(count, 0)}")
        self.line.setVisible(count > 1)
        self._use_imported(1)

    def _use_imported(self, line: int) -> None:
        self._set_mine(row(self._imported, line - 1))

    def _select(self, entry: _Entry) -> None:
        if entry.design:
            self._selection.select(entry.design, entry.name)

    def _show(self, verdict: _Verdict | float) -> None:
        if not isinstance(verdict, _Verdict):
            self._say(f"Searching for designs that beat it… {number(100 * verdict, 0, '%')}")
            return
        if (study := self._selection.problem) is None:
            return
        mine = verdict.mine
        results = (
            f"{objective.label} {wording.value(objective, mine.values)}"
            for objective in study.objectives
        )
        details = self._selection.in_words(
            " ".join([", ".join(results) + ".", *map(localized, mine.faults)])
        )
        self.entries[0].fill(_MINE, self._mine, _MINE, details)
        pairs = zip(study.objectives, reversed(study.objectives), strict=True)
        for entry, improvement, (objective, held) in zip(
            self.entries[1:], verdict.improvements, pairs, strict=True
        ):
            if improvement:
                changes = (text.replace(" ", "\N{NO-BREAK SPACE}") for text in improvement.changes)
                entry.fill(
                    _name(objective, held),
                    study.variables_of(improvement.design),
                    localized(improvement.headline),
                    localized(" · ".join(changes)),
                )
                continue
            details = (
                f"No known design that keeps the limits does better at the same "
                f"{in_sentence(held.label)}."
            )
            entry.fill("", None, f"Not beaten in {in_sentence(objective.label)}", details)
        self._say("")
        self.name.show()
        self.star.show()
        self._selection.set_challenge((verdict.names, verdict.designs))

    def _reading_failed(self, error: Exception) -> None:
        show_error(self, "Not imported", explain(error))


def _name(objective: Quantity, held: Quantity) -> str:
    way = "Higher" if objective.maximize else "Lower"
    return f"{way} {in_sentence(objective.label)} for the same {in_sentence(held.label)}"


def _read(path: Path, study: Study) -> Columns:
    return read_designs(path, study).designs


def _judge(study: Study, fronts: Columns | None, mine: Design) -> Iterator[_Verdict | float]:
    mine = checked(study, mine)
    found = yield from improvements(study, fronts, mine)
    pairs = zip(study.objectives, reversed(study.objectives), strict=True)
    designs = {_MINE: mine} | {
        _name(*pair): study.variables_of(improvement.design)
        for pair, improvement in zip(pairs, found, strict=True)
        if improvement
    }
    score = score_one(study.member(mine), mine)
    yield _Verdict(score, found, tuple(designs), study.score([*designs.values()]))
