"""Import a module or an inverter from its PVsyst file, by a button or a drop."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.form import Form, Group
from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import ask_open_path, show_error

PARTS = {".pan": "module", ".ond": "inverter"}
"""The section that a file of each ending fills in."""
_FIRST_FIELD = {"module": "module.power_wp", "inverter": "inverter.ac_kw"}


def import_equipment(session: Session, parent: QWidget, path: Path, part: str) -> None:
    """Copy the file's values into the project as one undoable step, and show them."""
    load_numerics()
    from pvdesigner.files import equipment

    read = equipment.read_module if part == "module" else equipment.read_inverter
    window = parent.window()
    try:
        if session.project.model.kind != "electrical":
            raise InputError(f"A {part} needs the AC energy model. Choose that model first.")
        changes, notes = read(session.project, path)
        session.edit(changes)
    except InputError as error:
        show_error(window, f"The {part} was not imported", str(error))
        return
    text = "\n\n".join(notes)
    for form in window.findChildren(Form):
        if form.has(_FIRST_FIELD[part]):
            form.reveal(_FIRST_FIELD[part])
            text = form.in_words(text)
    if text:
        show_error(window, f"Check the imported {part}", text)


def _choose(ending: str, session: Session, parent: QWidget) -> None:
    part, kind = PARTS[ending], ending[1:].upper()
    files = f"PVsyst {part} (*{ending} *.{kind});;All files (*)"
    if path := ask_open_path(parent, f"Choose the {part}'s {kind} file", files):
        import_equipment(session, parent, path, part)


EQUIPMENT_GROUPS = (
    Group("Module", ["module"], dialogs=[("Import PAN file…", partial(_choose, ".pan"))]),
    Group(
        "Inverter and strings",
        ["inverter", "strings"],
        collapsed=True,
        dialogs=[("Import OND file…", partial(_choose, ".ond"))],
    ),
)
