"""Take a tariff from a file of the US Utility Rate Database."""

from PySide6.QtWidgets import QWidget

from pvdesigner.base.errors import InputError
from pvdesigner.files.urdb import read_tariff
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import ask_open_path, show_error


def import_tariff(session: Session, parent: QWidget) -> None:
    """Copy the file's prices into the project as one undoable step."""
    files = "Utility Rate Database (*.json);;All files (*)"
    if not (path := ask_open_path(parent, "Choose the tariff's JSON file", files)):
        return
    try:
        changes, notes = read_tariff(session.project, path)
        session.edit(changes)
    except InputError as error:
        show_error(parent.window(), "The tariff was not imported", str(error))
        return
    if notes:
        show_error(parent.window(), "Check the imported tariff", "\n\n".join(notes))
