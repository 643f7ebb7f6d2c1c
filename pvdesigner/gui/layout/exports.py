"""The Layout study's exports. Each asks where to save, and then joins the window's queue."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QMenu

from pvdesigner.base.arrays import Columns, Design, count, take
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import csv_text
from pvdesigner.files.designs import design_table
from pvdesigner.gui.jobs.export_queue import Export, Progress, export_queue
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.dialogs import ask_save_path, ask_table_path
from pvdesigner.gui.widgets.text import counted, number, uses_decimal_comma
from pvdesigner.project.model import Project
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.parts import parts_list
from pvdesigner.studies.layout.problem import EXTRAS, LayoutProblem
from pvdesigner.studies.layout.study import Study
from pvdesigner.studies.layout.worth import cash_flow
from pvdesigner.weather.typical_year import HOURS

Which = Literal["all", "chosen", "starred", "own"]
_Designs: TypeAlias = Mapping[str, Any] | Sequence[Design]
_Tabulate: TypeAlias = Callable[[LayoutProblem, Design], Columns]

_DESIGNS: dict[Which, str] = {
    "all": "All designs",
    "chosen": "Chosen design",
    "starred": "Starred designs",
    "own": "Each alternative's own front",
}
_PLANS = {".dxf": "DXF", ".geojson": "GeoJSON", ".kml": "KML"}


def _has_modules(project: Project) -> bool:
    return project.model.has_modules


DESIGN_TABLES: dict[str, tuple[str, str, _Tabulate, Callable[[Project], bool]]] = {
    "hourly": (
        "Hour by hour",
        "record",
        lambda study, design: explain(study, design).hourly(),
        lambda project: True,
    ),
    "cash flow": (
        "Cash flow",
        "year",
        lambda study, design: cash_flow(study, design).table,
        _has_modules,
    ),
    "parts": ("Parts list", "part", parts_list, lambda project: project.wired),
}
"""The chosen design's tables: a menu entry, what a row is, how to make it and when it applies."""


class Exports(QObject):
    """Designs are scored anew under the form, so that a file always agrees with the window."""

    def __init__(
        self, selection: SelectionModel, highlighted: Callable[[], list[int]], tab: Workspace
    ) -> None:
        super().__init__(tab)
        self._selection, self._highlighted, self._tab = selection, highlighted, tab
        self.actions: dict[tuple[str, Which], QAction] = {}
        """The menu's entries, by what they write and by the designs that they need."""
        self._applies: dict[QAction, Callable[[Project], object]] = {}
        self._fill_menu()
        for signal in (selection.study_changed, selection.result_changed, selection.stars_changed):
            signal.connect(self._offer)

    def save(self, which: Which) -> None:
        if make := self._designs_table(which):
            self._save_table(_DESIGNS[which].lower().replace("'", ""), "design", make)

    def copy(self, which: Which) -> None:
        def deliver(table: Columns) -> None:
            decimal = "," if uses_decimal_comma() else "."
            QApplication.clipboard().setText(csv_text(table, separator="\t", decimal=decimal))
            self._tab.set_status(f"Copied {_rows(table, 'design')} to the clipboard.")

        if make := self._designs_table(which):
            export_queue(self._tab).add(Export("the clipboard", lambda _: make(), deliver))

    def save_table(self, name: str) -> None:
        _, noun, tabulate, _ = DESIGN_TABLES[name]
        if (study := self._selection.study) and (design := self._selection.design):
            self._save_table(name, noun, partial(tabulate, study, design))

    def save_typical_year(self) -> None:
        study, design = self._selection.study, self._selection.design
        path, decimal_comma = ask_table_path(self._tab, f"{self._named('typical year')}.csv")
        if path and study and design:
            self._queue(path, partial(_write_typical_year, path, study, design, decimal_comma))

    def save_plan(self, suffix: str) -> None:
        study, design, name = self._selection.study, self._selection.design, self._named("modules")
        if suffix == ".csv":
            path, decimal_comma = ask_table_path(self._tab, name + suffix)
        else:
            files = f"{_PLANS[suffix]} (*{suffix})"
            path = ask_save_path(self._tab, "Export the plan", name + suffix, files)
            decimal_comma = False
        if path and study and design:
            self._queue(path, partial(_write_plan, path, study, design, decimal_comma))

    def save_for_installer(self) -> None:
        study, design, name = self._selection.study, self._selection.design, self._named("files")
        title = "Name a new folder for the installer's files"
        folder = ask_save_path(self._tab, title, name.replace(".", " "), "Folder (*)")
        if folder and study and design:
            self._queue(folder, partial(_write_for_installer, folder, study, design))

    def _fill_menu(self) -> None:
        def add(
            key: tuple[str, Which],
            text: str,
            slot: Callable[[], object],
            applies: Callable[[Project], object],
        ) -> None:
            action = self.actions[key] = self._tab.add_export(text, slot, needs_result=False)
            self._applies[action] = applies

        copies = QMenu("Copy to the clipboard", self._tab)
        for which, text in _DESIGNS.items():
            applies = partial(_has_designs, which)
            add(("save", which), f"{text} as CSV…", partial(self.save, which), applies)
            copy = self.actions["copy", which] = copies.addAction(text, partial(self.copy, which))
            self._applies[copy] = applies
        entries = self._tab.menu_actions["export"]
        entries.append(copies.menuAction())
        entries.append(separator := QAction(self))
        separator.setSeparator(True)
        text = "Files for the installer…"
        add(("installer", "chosen"), text, self.save_for_installer, _has_modules)
        for suffix, kind in _PLANS.items():
            slot = partial(self.save_plan, suffix)
            add((suffix, "chosen"), f"Plan as {kind}…", slot, _has_modules)
        add((".csv", "chosen"), "Module list…", partial(self.save_plan, ".csv"), _has_modules)
        text = "Typical year of 8,760 hours…"
        add(("typical year", "chosen"), text, self.save_typical_year, self._has_other_hours)
        for name, (text, _, _, has_it) in DESIGN_TABLES.items():
            add((name, "chosen"), f"{text}…", partial(self.save_table, name), has_it)

    def _has_other_hours(self, project: Project) -> bool:
        """Say whether the weather's own records are more than one year's hours."""
        study = self._selection.study
        return study is not None and len(study.weather.ghi) > HOURS

    def _offer(self) -> None:
        selection = self._selection
        has = {which: bool(selection.study and self._designs(which)) for which in _DESIGNS}
        for (_, which), action in self.actions.items():
            action.setVisible(bool(self._applies[action](selection.session.project)))
            action.setEnabled(has[which])

    def _designs(self, which: Which) -> _Designs | None:
        selection, result = self._selection, self._selection.result
        if which == "starred":
            return selection.stars.designs or None
        if which == "chosen":
            rows = self._highlighted()
            return take(result.front, rows) if result and len(rows) > 1 else selection.design
        front = result and (result.front if which == "all" else result.generation.own_fronts)
        return front if front and count(front) else None

    def _designs_table(self, which: Which) -> Callable[[], Columns] | None:
        selection = self._selection
        study, designs = selection.problem, self._designs(which)
        if which == "chosen" and selection.is_from_earlier_run:
            study = selection.earlier_study
        names = selection.stars.names if which == "starred" else ()
        return partial(_scored_table, study, designs, names) if study and designs else None

    def _named(self, what: str) -> str:
        return f"{self._selection.session.project.title} {what}"

    def _save_table(self, name: str, noun: str, make: Callable[[], Columns]) -> None:
        path, decimal_comma = ask_table_path(self._tab, f"{self._named(name)}.csv")

        def write(progress: Progress) -> str:
            assert path is not None
            progress.write_table(path, table := make(), decimal_comma=decimal_comma)
            return f"Saved {_rows(table, noun)} to {path}."

        if path:
            self._queue(path, write)

    def _queue(self, path: Path, write: Callable[[Progress], str]) -> None:
        export_queue(self._tab).add(Export(path.name, write, self._tab.set_status))


def _has_designs(which: Which, project: Project) -> bool:
    return which != "own" or bool(project.alternatives)


def _rows(table: Columns, noun: str) -> str:
    rows = counted(count(table), noun)
    if broken := np.count_nonzero(~table.get("feasible", np.ones(0, bool))):
        rows += f" ({number(int(broken), 0)} outside the form's limits)"
    return rows


def _scored_table(study: Study, designs: _Designs, names: Sequence[str]) -> Columns:
    table = design_table(study, study.score(designs, EXTRAS))
    if names:
        table["name"] = np.array(names, dtype=object)
    return table


def _write_plan(
    path: Path, study: LayoutProblem, design: Design, decimal_comma: bool, progress: Progress
) -> str:
    from pvdesigner.files.module_lists import module_list

    progress.write(path, module_list(path, study, design, decimal_comma=decimal_comma))
    broken = " The design is outside the form's limits." if study.breaches(design) else ""
    return f"Saved {counted(study.score(design)['modules'][0], 'module')} to {path}.{broken}"


def _write_typical_year(
    path: Path, study: LayoutProblem, design: Design, decimal_comma: bool, progress: Progress
) -> str:
    hours = explain(study, design).typical_year()
    progress.write_table(path, hours, decimal_comma=decimal_comma)
    total, mean = hours["energy_kwh"].sum() / 1000, study.score(design)["energy_mwh"][0]
    share = number(100 * total / mean if mean else 100, 2, "%")
    return f"Saved {counted(HOURS, 'hour')}, with {share} of the mean year's energy, to {path}."


def _write_for_installer(
    folder: Path, study: LayoutProblem, design: Design, progress: Progress
) -> str:
    """Write the plan, the module list and the parts list. Earlier ones are never replaced."""
    paths = [folder / name for name in ("plan.dxf", "modules.csv", "parts.csv")]
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made: {error.strerror}. Choose another.") from None
    if any(path.exists() for path in paths):
        raise InputError(f"{folder} already holds such files. Name a new folder.")
    for path in paths[:2]:
        _write_plan(path, study, design, uses_decimal_comma(), progress)
    if study.project.wired:
        progress.write_table(
            paths[2], parts_list(study, design), decimal_comma=uses_decimal_comma()
        )
    return f"Saved the installer's files in {folder}."
