"""Export the selected design's modules, from which an installer sets out the rows."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pvdesigner.base.arrays import Design
from pvdesigner.base.atomic import write_atomically
from pvdesigner.gui.jobs.worker import Background
from pvdesigner.gui.layout.selection_model import SelectionModel
from pvdesigner.gui.widgets.dialogs import ask_save_path, ask_table_path
from pvdesigner.gui.widgets.text import number
from pvdesigner.studies.layout.problem import LayoutProblem

KINDS = {
    ".csv": "Module list as a table…",
    ".dxf": "Plan as DXF…",
    ".geojson": "Plan as GeoJSON…",
    ".kml": "Plan as KML…",
}


class ModuleExports(QObject):
    """Each file is written by a worker, since a large field's drawing takes a while."""

    reported = Signal(object)
    failed = Signal(object)

    def __init__(self, selection: SelectionModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._selection, self._widget = selection, parent

    def save(self, suffix: str) -> None:
        study, design = self._selection.study, self._selection.design
        name = f"{self._selection.session.project.title} modules{suffix}"
        if suffix == ".csv":
            path, decimal_comma = ask_table_path(self._widget, name)
        else:
            files = f"{KINDS[suffix].split()[-1].rstrip('…')} (*{suffix})"
            path, decimal_comma = ask_save_path(self._widget, "Export the plan", name, files), False
        if path and study and design:
            writer = Background(self)
            writer.done.connect(self.reported)
            writer.failed.connect(self.failed)
            for ended in (writer.done, writer.failed):
                ended.connect(writer.deleteLater)
            self.reported.emit(f"Writing {path.name}…")
            writer.request(partial(_write, path, study, design, decimal_comma))


def _write(path: Path, study: LayoutProblem, design: Design, decimal_comma: bool) -> str:
    from pvdesigner.files.module_lists import module_list

    write_atomically(path, module_list(path, study, design, decimal_comma=decimal_comma))
    modules = study.score(design)["modules"][0]
    broken = " The design is outside the form's limits." * bool(study.breaches(design))
    return f"Saved {number(modules, 0)} modules to {path}.{broken}"
