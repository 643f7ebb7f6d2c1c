"""Set the studies up as a question asks, and read the student's design off them."""

from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QObject, Qt

from pvdesigner.files.lesson import Lesson, Question
from pvdesigner.gui.layout import wording
from pvdesigner.gui.shell.tabs import Tabs
from pvdesigner.studies.layout.study import as_built

if TYPE_CHECKING:
    from pvdesigner.gui.compare.workspace import CompareWorkspace
    from pvdesigner.gui.layout.workspace import LayoutWorkspace

_ORIGIN = "Set by the lesson"


class Staging(QObject):
    def __init__(self, tabs: Tabs) -> None:
        super().__init__(tabs)
        self._tabs = tabs
        self._layout: LayoutWorkspace | None = None
        self._waiting: Question | None = None
        """The question whose design and sun wait for the weather."""

    def begin(self, lesson: Lesson) -> None:
        """Put the Layout study in the state in which a lesson, or a part of one, starts."""
        if all(question.study != "layout" for question in lesson.questions):
            return
        self._layout = layout = cast("LayoutWorkspace", self._tabs.show_tab("layout"))
        layout.selection.study_changed.connect(self._pose, Qt.ConnectionType.UniqueConnection)
        layout.cut_off.muted = True
        layout.front.set_in_lesson(True)
        layout.front.show_best.setChecked(False)
        layout.front.show_classroom.setChecked(False)  # That also resets the bar's controls.
        layout.front.population_action.setChecked(lesson.options.shows_population)
        layout.drawer.title = "Front"
        layout.drawer.handle.setChecked(False)
        layout.sun.reset()
        if lesson.options.starts_search:
            layout.run(paused=True)

    def end(self) -> None:
        if self._layout:
            self._layout.front.set_in_lesson(False)
        self._layout = self._waiting = None

    def stage(self, question: Question) -> None:
        workspace = self._tabs.show_tab(question.study)
        self._waiting = question if question.study == "layout" else None
        if question.study == "compare":
            compare = cast("CompareWorkspace", workspace)
            compare.choose_mode("Race" if question.race else "Many runs")
            if question.race:
                compare.entry.choose(question.race)
        elif question.study == "layout":
            self._switch_on(question)
            self._pose()

    def _switch_on(self, question: Question) -> None:
        if question.show is None or self._layout is None:
            return
        front, parts = self._layout.front, self._layout.parts
        switches = {
            "population": front.classroom.population,
            "offspring": front.classroom.breeding,
            "hypervolume": front.classroom.hypervolume,
            "phases": front.classroom.phases,
        }
        front.show_classroom.setChecked(bool(switches.keys() & set(question.show)))
        for name, switch in switches.items():
            switch.setChecked(name in question.show)
        front.show_best.setChecked("best" in question.show)
        parts.views.open("Plan")
        parts.present_view("3-D" if "3-d" in question.show else "Side")

    def _pose(self) -> None:
        question, layout = self._waiting, self._layout
        if question is None or layout is None:
            return
        selection = layout.selection
        if selection.study is None or selection.design is None:
            return
        self._waiting = None
        names = [variable.name for variable in selection.study.variables]
        if unknown := [name for name in question.design if name not in names]:
            layout.show_problem(
                f"The lesson sets “{unknown[0][:60]}”, which this design does not have. "
                f"Its variables are {', '.join(names)}."
            )
        elif question.design:
            selection.select({**selection.design, **question.design}, _ORIGIN)
        if question.day:
            layout.sun.set_weather(selection.study.weather)
            layout.sun.set_time(question.day, question.hour)


def design_figures(tabs: Tabs) -> dict[str, str]:
    """Return the variables and the main results of the design on show, if one is."""
    layout = cast("LayoutWorkspace", tabs.current)
    if tabs.name != "layout" or not layout.chosen.isVisible():
        return {}
    study, score = layout.selection.study, layout.selection.score
    if not (study and score and score.values) or layout.selection.is_scoring:
        return {}
    names = [as_built(study, variable).name for variable in study.variables]
    names += [*wording.leading(study), *layout.chosen.figures.figures]
    quantities = (study.quantities[name] for name in names if name in score.values)
    figures = {it.label: wording.value(it, score.values) for it in quantities}
    return figures if score.keeps_limits else {**figures, "Limits": "broken"}
