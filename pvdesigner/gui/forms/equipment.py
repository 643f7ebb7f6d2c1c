"""Choose a module or an inverter: a preset, or a PVsyst file by a button or a drop."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.editors import ChoiceEditor
from pvdesigner.gui.forms.form import Form
from pvdesigner.gui.forms.group import Group, always, in_use
from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above, beside
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.dialogs import ask_open_path, show_error
from pvdesigner.gui.widgets.text import number, plain_label, tooltip
from pvdesigner.project.inverters import INVERTERS, inverter_preset
from pvdesigner.project.model import Project
from pvdesigner.project.module import PRESETS

PARTS = {".pan": "module", ".ond": "inverter"}
"""The section that a file of each ending fills in."""
_FIRST_FIELD = {"module": "module.power_wp", "inverter": "inverter.ac_kw"}
_CUSTOM = "Custom"


def import_equipment(session: Session, parent: QWidget, path: Path, part: str) -> None:
    """Copy the file's values into the project as one undoable step."""
    load_numerics()
    from pvdesigner.files import equipment

    read = equipment.read_module if part == "module" else equipment.read_inverter
    window = parent.window()
    try:
        if not session.project.model.has_modules:
            raise InputError(f"A {part} needs the AC energy model. Choose that model first.")
        changes, notes = read(session.project, path)
        session.edit(changes)
    except InputError as error:
        show_error(window, f"The {part} was not imported", str(error))
        return
    text = "\n\n".join(notes)
    for form in _forms_with(window, part):
        text = form.in_words(text)
    if text:
        show_error(window, f"Check the imported {part}", text)


def _choose(ending: str, session: Session, parent: QWidget) -> None:
    part, kind = PARTS[ending], ending[1:].upper()
    files = f"PVsyst {part} (*{ending} *.{kind});;All files (*)"
    if path := ask_open_path(parent, f"Choose the {part}'s {kind} file", files):
        import_equipment(session, parent, path, part)


class Preset(QWidget):
    """Fills in a typical datasheet or an imported one, and names what the project has."""

    def __init__(self, ending: str, session: Session) -> None:
        super().__init__()
        self._session, self._part = session, PARTS[ending]
        self._presets = PRESETS if self._part == "module" else INVERTERS
        self.editor = ChoiceEditor({name: name for name in (*self._presets, _CUSTOM)})
        self.editor.combo.setAccessibleName(f"Type of {self._part}")
        hint = f"Start from a typical {self._part}. Your own values go under Datasheets."
        self.editor.setToolTip(tooltip(hint))
        self.button = Button(
            f"Import {ending[1:].upper()}…",
            look="link",
            help=f"Take the {self._part}'s datasheet from its PVsyst file.",
        )
        name = plain_label(self._part.capitalize(), muted=True)
        above(beside((name, 1), self.button), self.editor, on=self)
        self._follow()
        self.editor.edited.connect(self._apply)
        self.button.clicked.connect(lambda: _choose(ending, session, self))
        session.project_changed.connect(self._follow)

    def _follow(self) -> None:
        project, combo = self._session.project, self.editor.combo
        preset = project.module.preset if self._part == "module" else inverter_preset(project)
        with QSignalBlocker(self.editor):  # Naming a preset must not apply its voltages.
            combo.setItemText(combo.count() - 1, project.value(f"{self._part}.name") or _CUSTOM)
            self.editor.set_value(preset or _CUSTOM)

    def _apply(self) -> None:
        if changes := self._presets.get(self.editor.value()):
            self._session.edit(changes)
        else:
            for form in _forms_with(self, self._part):
                form.reveal(_FIRST_FIELD[self._part])
        self._follow()  # “Custom” changes no value, so a preset that matches is still the truth.


def _forms_with(parent: QWidget, part: str) -> list[Form]:
    forms = parent.window().findChildren(Form)
    return [form for form in forms if form.has(_FIRST_FIELD[part])]


def _presets(session: Session) -> QWidget:
    return above(*(Preset(ending, session) for ending in PARTS), spacing=4)


def _summary(project: Project) -> str:
    if not project.model.has_modules:
        return "Sunlight only, as in the paper"
    modules = f"{number(project.module.power_wp, unit='Wp')} modules"
    if not project.wired:
        return modules
    ratings_kw = project.inverter.ratings_kw
    sizes = " to ".join(dict.fromkeys(map(number, (min(ratings_kw), max(ratings_kw)))))
    return f"{modules}, {sizes} kW inverters"


MODULE_GROUP = Group(
    "Equipment", ["module"], header=partial(Preset, ".pan"), usual={}, more="Datasheet"
)
EQUIPMENT_GROUP = Group(
    "Equipment",
    ["module", "inverter", "strings", "model"],
    "lightning",
    _summary,
    header=_presets,
    usual={
        "model.kind": lambda project, key: not project.model.has_modules,
        "model.dc_ac_ratio": always,
        "strings.coldest_c": in_use,
        "strings.modules": in_use,
    },
    more="Datasheets and losses",
)
