"""What a section's form shows above its settings."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from pvdesigner.gui.forms.editors import ChoiceEditor
from pvdesigner.gui.forms.row import labelled_grid
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import plain_label, tooltip
from pvdesigner.project.costs import CAVEAT
from pvdesigner.project.module import PRESETS

_CUSTOM = "Custom"


class ModulePreset(QWidget):
    """Fills in a typical module's datasheet values, and names the preset that they match."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.editor = ChoiceEditor({name: name for name in (*PRESETS, _CUSTOM)})
        self.setToolTip(tooltip("Start from a typical module, then enter your own datasheet."))
        labelled_grid(self, "Preset", self.editor)
        self._follow()
        self.editor.edited.connect(self._apply)
        session.project_changed.connect(self._follow)

    def _follow(self) -> None:
        with QSignalBlocker(self.editor):  # Naming a preset must not apply its voltages.
            self.editor.set_value(self._session.project.module.preset or _CUSTOM)

    def _apply(self) -> None:
        self._session.edit(PRESETS.get(self.editor.value(), {}))
        self._follow()  # “Custom” changes no value, so a preset that matches is still the truth.


def electrical_extra(session: Session, section: str) -> QWidget | None:
    """Return what heads a section while the electrical model is chosen, if anything does."""
    if section == "alternatives":
        from pvdesigner.gui.forms.alternatives import AlternativesPanel  # It shows a form itself.

        return AlternativesPanel(session)
    if section == "module":
        return ModulePreset(session)
    return plain_label(CAVEAT, muted=True) if section == "costs" else None
