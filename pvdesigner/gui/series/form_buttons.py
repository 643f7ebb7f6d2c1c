"""Lead from the form's meter and price files to their import dialog."""

from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.editors import PathEditor
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.dialogs import ask_open_path, show_error

SERIES_FILES = {
    "load.path": "Meter file",
    "tariff.buy_path": "Buying price file",
    "tariff.sell_path": "Selling price file",
}
_FILTER = "Tables and Green Button (*.csv *.xlsx *.txt *.tsv *.dat *.xml);;All files (*)"


def add_import_buttons(editor: PathEditor, session: Session, key: str) -> None:
    """Let the folder button go through the dialog, and add one that opens it on the file in use."""

    def show(path: Path | None) -> None:
        from pvdesigner.gui.series.dialog import SeriesDialog  # The first screen does without it.

        try:
            if path:
                SeriesDialog(session, editor.window(), key, path).open()
        except InputError as error:
            show_error(editor, "Not imported", error.reason)

    check = Button(
        slot=lambda: show(Path(session.project.value(key))),
        icon="chart-line",
        look="quiet",
        help="Show what is read from the file",
    )
    editor.choose_with(lambda: show(ask_open_path(editor, SERIES_FILES[key], _FILTER)), check)
