"""A new house, flat roof or field: ask for the weather, the outline and the module."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.base.errors import InputError
from pvdesigner.files.templates import KindOfSite, sized
from pvdesigner.gui.forms.equipment import MODULE_GROUP
from pvdesigner.gui.forms.fields import Fields
from pvdesigner.gui.forms.form import Form, site_group
from pvdesigner.gui.forms.group import Group
from pvdesigner.gui.forms.own_equipment import OwnEquipment
from pvdesigner.gui.plan import launch
from pvdesigner.gui.plan.form_lines import plot_lines
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.text import plain_label
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.land.roofs.usual import House
from pvdesigner.project.model import Project

_Button = QDialogButtonBox.StandardButton
_RECTANGLE = ("plot.width_m", "plot.depth_m", "plot.bearing_deg")
_HOUSE = ("kind", "length_m", "width_m", "pitch_deg", "eaves_m", "facing_deg")


def _outline_line(session: Session) -> QWidget:
    label = plain_label(muted=True)
    hint = "Give a rough size if you want to draw the outline and its obstacles afterwards."

    def follow() -> None:
        label.setText(
            " ".join(
                plot_lines(session.project) + [hint] * (session.project.plot.shape != "polygon")
            )
        )

    follow()
    session.project_changed.connect(follow)
    return label


class NewDialog(QDialog):
    """Edits a ``draft``, so the open project is left alone until ``create`` agrees to take it."""

    def __init__(
        self, draft: Session, job: KindOfSite, create: Callable[[Project], bool], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.draft, self._job, self._create = draft, job, create
        self.setWindowTitle(f"New {job.name.lower()}")
        site = site_group()
        outline = [("Import a map or a drawing…", partial(launch.choose_plot, then_edit=False))]
        area = Group("Area", [*_RECTANGLE, "plot.setback_m"], dialogs=outline, footer=_outline_line)
        self.house: Fields[House] | None = None
        if not draft.project.mounting.has_rows:
            self.house = house = Fields(House, _HOUSE, narrow=False)
            keys = ["load.yearly_kwh", "tariff.buy_per_kwh"]
            area = Group("House", keys, header=lambda _: house)
        groups = (replace(site, dialogs=site.dialogs[:1]), area, MODULE_GROUP)
        self.form, self.fault = Form(draft, groups, steps=False), Banner()
        self.own = OwnEquipment(draft)
        self.compare = QCheckBox(job.question)
        self.compare.setChecked(True)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.button(_Button.Ok).setText("&Create")
        self.draw = self.buttons.addButton(
            "Create and &draw", QDialogButtonBox.ButtonRole.ActionRole
        )
        self.draw.setToolTip("Go on to draw the real outline and its obstacles")
        self.draw.clicked.connect(self._create_and_draw)
        column = QVBoxLayout(self)
        column.setContentsMargins(24, 20, 24, 16)
        column.setSpacing(12)
        column.addWidget(
            plain_label("Everything else starts at a usual value that you can change.")
        )
        for widget in (self.form, self.own, self.compare, self.fault, self.buttons):
            column.addWidget(widget)
        self.compare.setVisible(bool(job.rival))
        for button in self.findChildren(QPushButton):
            button.setAutoDefault(False)
        self.resize(theme().px(480), theme().px(700))
        self.form.editor("weather.source").setFocus()
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a box ends that number, not the whole dialog."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and isinstance(self.focusWidget(), QLineEdit):
            self.focusNextChild()
        else:
            super().keyPressEvent(event)

    def _create_and_draw(self) -> None:
        window = self.parentWidget()
        assert window is not None
        self.accept()
        if self.result() == QDialog.DialogCode.Accepted:
            launch.edit_plan(self.draft, window).begin_drawing()

    def accept(self) -> None:
        try:
            if fault := self.form.commit():
                raise InputError(fault)
            if self.house:
                parts = self.house.value().parts(self.draft.project.location.equator_deg)
                self.draft.edit({"plot.parts": parts})
            project = sized(self.draft.project, self._job, compare=self.compare.isChecked())
            project = project.with_values(self.own.chosen("inverter"))
        except InputError as error:
            self.fault.show_message(self.form.in_words(str(error)), "error")
            return
        if self._create(project):
            super().accept()
