"""One phase of a generation: its sentence, over the variables and the objectives."""

from dataclasses import replace

import numpy as np
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSizePolicy, QWidget

from pvdesigner.base.arrays import Columns
from pvdesigner.base.variables import Variable
from pvdesigner.gui.inside.making import bred_variables, telling_order
from pvdesigner.gui.inside.marks import Arrow, Phase
from pvdesigner.gui.inside.phases import phases_of
from pvdesigner.gui.inside.plot import GroupPlot
from pvdesigner.gui.layout import wording
from pvdesigner.gui.state.selection import Result
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.elided import ElidedLabel
from pvdesigner.gui.widgets.text import heading
from pvdesigner.gui.widgets.theme import styled


class InsideView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.phases: list[Phase] = []
        self.place = 0
        self.child = 0
        """The place of the offspring that is followed."""
        self._result: Result | None = None
        self._axes: list[Variable] = []
        self._others = 0
        self.title = heading(wrap=False)
        self.title.setForegroundRole(QPalette.ColorRole.Link)
        self.sentence = styled(ElidedLabel(lines=2, shrinks=True), "title")
        self.another = Button(
            "Another offspring", self._follow_another, look="link", help="Follow another one"
        )
        self.variables, self.objectives = GroupPlot("The variables"), GroupPlot("The objectives")
        self.variables.joins_fronts = self.objectives.shows_legend = False
        plots = beside((self.variables, 1), (self.objectives, 1), spacing=24)
        top = beside(self.title, None, self.another)
        above(top, self.sentence, (plots, 1), spacing=2, on=self)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def show_result(self, result: Result) -> None:
        """Start at the first phase, unless this generation is on show already."""
        if self._result and self._result.generation is result.generation:
            return
        self._result, self.place, self._others = result, 0, 0
        study, step = result.study, result.generation.breeding
        present = [it for it in study.variables if it.name in result.generation.population]
        bred = bred_variables(present, step)
        self._axes = [*bred, *(it for it in present if it not in bred)][:2]
        up, right = study.objectives
        self.objectives.names = (right.name, up.name)
        self.objectives.getAxis("bottom").currency = wording.currency_of(right)
        self.objectives.set_labels(wording.axis_title(right), wording.with_unit(up))
        self.variables.names = (self._axes[0].name, self._axes[-1].name)
        self.variables.set_labels(_title(self._axes[0]), _title(self._axes[-1]))
        self.variables.frame(np.transpose([(it.low, it.high) for it in self._axes]))
        everyone = (step.parents, step.offspring) if step else (result.generation.population,)
        self.objectives.frame(np.concatenate([self.objectives.points(it) for it in everyone]))
        self.another.setVisible(step is not None)
        self._list_phases()

    def turn(self, step: int) -> bool:
        """Go to the next phase or the one before. Return False if the generation has none."""
        if not 0 <= self.place + step < len(self.phases):
            return False
        self.place += step
        self._draw()
        return True

    def _follow_another(self) -> None:
        self._others += 1
        self._list_phases()

    def _list_phases(self) -> None:
        assert self._result is not None
        generation, variables = self._result.generation, self._result.study.variables
        if step := generation.breeding:
            order = telling_order(step, self._axes)
            self.child = int(order[self._others % len(order)])
        self.phases = phases_of(generation, self.child, bred_variables(variables, step))
        self._draw()

    def _draw(self) -> None:
        assert self._result is not None
        phase, count = self.phases[self.place], len(self.phases)
        where = f", phase {self.place + 1} of {count}" if count > 1 else ""
        self.title.setText(f"Generation {self._result.generation.number}{where}: {phase.title}")
        self.sentence.set_text(phase.sentence)
        self.objectives.show_groups(phase.groups, phase.arrows)
        self.variables.show_groups(
            [replace(it, designs=self._unwrapped(it.designs)) for it in phase.groups],
            [
                Arrow(self._unwrapped(it.start), self._unwrapped(it.end), it.is_guide)
                for it in phase.arrows
            ],
        )

    def _unwrapped(self, designs: Columns) -> Columns:
        """A range of bearings may pass through north."""
        return {it.name: it.unwrapped(designs[it.name]) for it in self._axes}


def _title(variable: Variable) -> str:
    return f"{variable.label} ({variable.unit})" if variable.unit else variable.label
