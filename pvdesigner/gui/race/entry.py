"""Who races: the one setting in which two searches differ, and its value for each."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QWidget

from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.widgets.arranging import beside
from pvdesigner.gui.widgets.text import number, plain_label, tooltip
from pvdesigner.project.search import Search
from pvdesigner.studies.comparison.contests import CONTESTS
from pvdesigner.studies.comparison.result import ALGORITHMS

_ABOUT = dict(Search.settings())


class Entry(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setting = _box("The setting in which the two runs differ")
        self.values = _box("Its value in the left run"), _box("Its value in the right run")
        for key in CONTESTS:
            self.setting.addItem(_ABOUT[key].label, key)
        left, right = self.values
        beside(self.setting, left, plain_label("against", wrap=False), right, on=self)
        self._offer_values()
        self.setting.currentIndexChanged.connect(self._offer_values)
        for box in self.values:
            box.currentIndexChanged.connect(self.changed)

    def choose(self, key: str) -> None:
        self.setting.setCurrentIndex(self.setting.findData(key))

    def entrants(self, search: Search) -> dict[str, dict[str, Any]]:
        """Return each run's name, and the settings in which it differs from ``search``."""
        key = self.setting.currentData()
        contest = CONTESTS[key]
        usual = search.algorithm if search.algorithm in ALGORITHMS else next(iter(ALGORITHMS))
        common: dict[str, Any] = {"algorithm": contest.algorithm or usual}
        if contest.is_in_textbook:  # The textbook's value would overrule both.
            common["textbook"] = False
        names = [box.currentText() for box in self.values]
        if key != "algorithm":
            about = f"{ALGORITHMS[common['algorithm']]} ({_ABOUT[key].label.lower()}"
            names = [f"{about} {name})" for name in names]
        if names[0] == names[1]:
            names[1] += " again"
        return {
            name: {**common, key: box.currentData()}
            for name, box in zip(names, self.values, strict=True)
        }

    def _offer_values(self) -> None:
        values = CONTESTS[self.setting.currentData()].values
        for box, usual in zip(self.values, values, strict=False):
            with QSignalBlocker(box):
                box.clear()
                for value in values if isinstance(usual, str) else sorted(values):
                    box.addItem(_spelled(value), value)
                box.setCurrentIndex(box.findData(usual))
        self.changed.emit()


def _box(help: str) -> ChoiceBox:
    box = ChoiceBox()
    box.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToContents)
    box.setMinimumContentsLength(8)
    box.setAccessibleName(help)
    box.setToolTip(tooltip(help))
    return box


def _spelled(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return ALGORITHMS[value] if isinstance(value, str) else number(value)
