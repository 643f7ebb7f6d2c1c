"""The controls for teaching: slow motion, the overlays, the textbook switch and replay."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QSlider, QWidget

from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.text import number, tooltip
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.search import Search
from pvdesigner.studies.layout.search.generation import Generation

_DELAYS_S = {
    "Full speed": 0.0,
    "5 steps a second": 0.2,
    "2 steps a second": 0.5,
    "1 step a second": 1.0,
}


def _switch(label: str, help: str) -> QCheckBox:
    box = QCheckBox(label)
    box.setToolTip(tooltip(help))
    return box


class ClassroomBar(QWidget):
    delay_chosen = Signal(float)
    replayed = Signal(Generation)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._frames: list[Generation] = []
        self.step = Button(
            "Step", help="Advance by one generation, or by one phase, and pause (F7)"
        )
        self.speed = ChoiceBox()
        self.speed.setAccessibleName("Speed of the search")
        self.speed.setFixedWidth(theme().px(165))
        for label, delay_s in _DELAYS_S.items():
            self.speed.addItem(label, delay_s)
        self.population = _switch(
            "Whole population",
            "Show dominated and infeasible members too, and click one to see which designs beat "
            "it. Rank 1 is the front, rank 2 would be the front without rank 1, and so on.",
        )
        self.breeding = _switch(
            "Offspring",
            "After each step, show the parents, their offspring and which of them survive. "
            "Click an offspring to see the parents that it was bred from.",
        )
        self.hypervolume = _switch(
            "Hypervolume",
            "Shade the area between the front and a fixed reference point. The better the front, "
            "the larger the area.",
        )
        self.phases = _switch(
            "Phases",
            "Let Step go through a generation phase by phase, and follow the making of one "
            "offspring.",
        )
        self.overlays = (self.population, self.breeding, self.hypervolume)
        about = dict(Search.settings())["textbook"]
        self.textbook = _switch(about.label, about.help)
        self.replay = QSlider(Qt.Orientation.Horizontal)
        self.replay.setAccessibleName("Replay")
        self.replay.setToolTip("Go back to any generation of a run that is paused or over.")
        self.position = QLabel()

        line = QHBoxLayout(self)
        line.setContentsMargins(24, 10, 24, 0)
        line.setSpacing(8)
        for widget in (self.step, self.phases, self.speed, *self.overlays, self.textbook):
            line.addWidget(widget)
        line.addWidget(QLabel("Replay"))
        line.addWidget(self.replay, 1)
        line.addWidget(self.position)
        self.set_frames([])
        self._follow()
        self.speed.currentIndexChanged.connect(self._choose_speed)
        self.textbook.clicked.connect(self._choose_textbook)
        self.replay.valueChanged.connect(self._replay)
        session.project_changed.connect(self._follow)

    def set_frames(self, frames: list[Generation]) -> None:
        """Offer these generations for replay, and go to the last."""
        self._frames = frames
        self.replay.blockSignals(True)
        self.replay.setRange(0, max(len(frames) - 1, 0))
        self.replay.setValue(self.replay.maximum())
        self.replay.blockSignals(False)
        self.replay.setEnabled(len(frames) > 1)
        self._show_position()

    def _show_position(self) -> None:
        widest = number(self._frames[-1].total, 0) if self._frames else "100"
        self.position.setMinimumWidth(self.fontMetrics().horizontalAdvance(f"generation {widest} "))
        shown = self._frames[self.replay.value()].number if self._frames else None
        self.position.setText(f"generation {number(shown, 0)}")

    def _replay(self, place: int) -> None:
        self._show_position()
        self.replayed.emit(self._frames[place])

    def _choose_speed(self) -> None:
        self.delay_chosen.emit(self.speed.currentData())

    def _choose_textbook(self, on: bool) -> None:
        self._session.edit({"search.textbook": on})

    def _follow(self) -> None:
        self.textbook.setChecked(self._session.project.search.textbook)
