"""The Orientation tab: three methods side by side, their maps, and the way into the layout."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.form import Form, Group, site_group
from pvdesigner.gui.jobs.worker import MakeSnapshots
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.orientation import wording
from pvdesigner.gui.orientation.polar_map import PolarMap
from pvdesigner.gui.orientation.rows_preview import RowsPreview
from pvdesigner.gui.plan.form_lines import SiteLines
from pvdesigner.gui.state.document import Document
from pvdesigner.gui.state.notes import Note
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.table import ResultsTable
from pvdesigner.gui.widgets.text import headline, localized, number, plain_label, tooltip
from pvdesigner.project.model import Project
from pvdesigner.project.orientation import Orientation
from pvdesigner.studies.orientation.layout_bounds import LayoutAngles, layout_angles
from pvdesigner.studies.orientation.result import LABELS, OrientationResult
from pvdesigner.studies.orientation.study import OrientationSnapshot, orient_project
from pvdesigner.studies.orientation.tables import (
    display_rows,
    findings_columns,
    map_columns,
)

_KEYS = [f"orientation.{name}" for name in Orientation.model_fields]
_LIGHT = ("orientation.sky", "orientation.albedo", "orientation.months")
_ROOF = ("orientation.roof_tilt_deg", "orientation.roof_azimuth_deg")
_INVITATION = "Press Run (F5) to find the best tilt and azimuth for one module at this site."


class OrientationWorkspace(Workspace):
    help_page = "reference/studies#orientation"
    inputs = (
        "site",
        "weather",
        "horizon",
        "model.horizon_shading",
        "model.kind",
        "module.power_wp",
        "module.temperature_coefficient_pct_k",
        *(key for key in _KEYS if key not in _ROOF),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.result: OrientationResult | None = None
        self._angles: LayoutAngles | None = None
        self._applied_project: Project | None = None

        self.headline = headline()
        self.notes = plain_label(muted=True)
        self.applied_banner = Banner(closable=True)
        self.undo_button = self.applied_banner.add_button("Undo", session.undo)
        self.applied_banner.add_button("Go to Layout", partial(self.tab_requested.emit, "layout"))
        self.messages.add(self.applied_banner)
        self.apply_button = QPushButton("Use these angles in the layout")
        self.apply_button.setToolTip(
            tooltip(
                "Fix the layout's tilt and azimuth at the best angles that its plot, rack and "
                "limits allow. It can be undone."
            )
        )
        self.apply_button.clicked.connect(self._apply_angles)
        self._figures = QWidget()
        self.table = ResultsTable()
        self.table.setAccessibleName("The best plane by each method")
        self.table.stretch_from(1)
        self.table.fit_height()
        self.table.setToolTip(tooltip(wording.METHODS))
        self.maps = {name: PolarMap(title) for name, title in wording.TITLES.items()}
        for polar_map in self.maps.values():
            polar_map.roof_chosen.connect(self._move_roof)
        self.preview = RowsPreview(session)
        self.show_estimates = QCheckBox("Show the CVE and SPC surfaces")
        self.show_estimates.toggled.connect(self._arrange)
        self.hint = plain_label(
            "Click a map, or use its arrow keys, to mark your roof.", muted=True
        )

        groups = [
            site_group(),
            Group("Light and season", _LIGHT, "sun", footer=partial(SiteLines, with_plot=False)),
            Group("Your roof", _ROOF, "house"),
            Group("Module", ["orientation"], "lightning", without=(*_LIGHT, *_ROOF)),
        ]
        self.set_content(self._assemble(), Form(session, groups, first="Light and season"))
        for text, name, columns in (
            ("Methods as CSV…", "orientation.csv", findings_columns),
            ("Yield map as CSV…", "orientation-map.csv", map_columns),
        ):
            self.add_export(text, partial(self._export, name, columns))
        session.project_changed.connect(self._follow_project)
        self._arrange()
        self.clear()

    def prepare(self, project: Project) -> MakeSnapshots:
        return partial(orient_project, project)

    def show_snapshot(self, snapshot: OrientationSnapshot) -> None:
        if snapshot.result is not None:
            self._show_result(snapshot.result)

    def describe(self, snapshot: OrientationSnapshot) -> str:
        if snapshot.result is None:
            return snapshot.stage
        return f"means over {number(snapshot.result.samples)} daylight records"

    def run_started(self, project: Project) -> None:
        self._follow_project()

    def run_ended(self, completed: bool) -> None:
        if self.job.latest is None or self.job.latest.result is None:
            self.clear()  # What is on show belongs to the inputs of an earlier run.
        self._follow_project()

    def has_result(self) -> bool:
        return self.result is not None

    def document(self) -> Document:
        from pvdesigner.gui.orientation.report import OrientationReport

        assert self.result is not None
        return OrientationReport(self.session.project, self.result)

    def clear(self) -> None:
        self.result = self._applied_project = None
        self.headline.setText("The best tilt and azimuth of one module")
        self.notes.setText(wording.METHODS)
        self.set_notes("run", [])
        for widget in (self.table, self.hint):
            widget.hide()
        for name, polar_map in self.maps.items():
            polar_map.set_surface(None, _INVITATION if name == "sweep" else "No result yet.")
        self._follow_project()

    def present(self, on: bool) -> None:
        super().present(on)
        self._figures.setVisible(not on)

    def _assemble(self) -> QWidget:
        top, drawings, foot = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.headline, 1)
        top.addWidget(self.apply_button)
        for drawing in (*self.maps.values(), self.preview):
            drawings.addWidget(drawing, 1)
        foot.addWidget(self.show_estimates)
        foot.addSpacing(16)
        foot.addWidget(self.hint, 1)
        foot.addStretch()
        results = QWidget()
        column = QVBoxLayout(results)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(10)
        column.addLayout(top)
        figures = QVBoxLayout(self._figures)
        figures.setContentsMargins(0, 0, 0, 0)
        figures.setSpacing(4)
        figures.addWidget(self.notes)
        figures.addWidget(self.table)
        column.addWidget(self._figures)
        column.addLayout(drawings, 1)
        column.addLayout(foot)
        return results

    def _arrange(self) -> None:
        estimates = self.show_estimates.isChecked()
        self.maps["cve"].setVisible(estimates)
        self.maps["spc"].setVisible(estimates)
        self.preview.setVisible(not estimates)

    def _show_result(self, result: OrientationResult) -> None:
        self.result = result
        is_beam = result.settings.sky == "beam"
        self.headline.setText(wording.best(result))
        self.notes.setText(localized(wording.basis(result)))
        advice = "Only the direct beam is counted. For a real decision, count all the light."
        beam = Note(advice, "orientation.sky", True, "Use the whole sky", self._whole_sky)
        self.set_notes("run", [beam] if is_beam else [])
        self.table.show()
        self.hint.show()

        for name, polar_map in self.maps.items():
            missing = f"{LABELS[name]} is unavailable for this weather."
            polar_map.set_surface(wording.surface(result, name), missing)
        self._follow_project()

    def _follow_project(self) -> None:
        """Update what needs no new run: the roof, and the rows that the result would give."""
        project, self._angles = self.session.project, None
        self.notes.setVisible(bool(self.notes.text()))
        if project != self._applied_project:
            self.applied_banner.hide()
        placeholder = "Rows at the best angles appear here."
        if self.result is not None:
            result = self.result = self.result.with_roof(project.orientation)
            self.table.set_rows(wording.HEADERS, display_rows(result), wording.DECIMALS)
            for polar_map in self.maps.values():
                polar_map.set_roof(result.roof.plane if result.roof else None)
            try:
                self._angles = None if self.stale else layout_angles(project, result)
            except InputError as error:
                placeholder = str(error)
        self.preview.show_rows(self._angles.example if self._angles else None, placeholder)
        self.apply_button.setEnabled(self._angles is not None and not self.job.running)

    def _move_roof(self, tilt_deg: float, azimuth_deg: float) -> None:
        self.session.edit(dict(zip(_ROOF, (tilt_deg, azimuth_deg), strict=True)))

    def _whole_sky(self) -> None:
        self.session.edit({"orientation.sky": "whole"})
        self.run()

    def _apply_angles(self) -> None:
        assert self._angles is not None
        angles, before = self._angles, self.session.project
        self.session.edit(angles.changes)
        self._applied_project = self.session.project
        changed = self._applied_project != before
        self.undo_button.setVisible(changed)
        self.applied_banner.show_message(
            localized(angles.summary) if changed else "The layout already has these angles."
        )

    def _export(self, name: str, columns: Callable[[OrientationResult], Any]) -> None:
        assert self.result is not None
        self.export_table(name, columns(self.result))
