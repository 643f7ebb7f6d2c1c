"""The editor for a list of files."""

from pathlib import Path

from pvdesigner.gui.forms.editors import Editor
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.dialogs import ask_open_paths
from pvdesigner.gui.widgets.text import tooltip


class PathsEditor(Editor):
    """Shows the files' names. One button adds files, and the other removes them all."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self._label = label
        self._paths: tuple[str, ...] = ()
        self.add = Button(icon="plus", look="quiet", help=f"{label}: add files")
        self.clear = Button(icon="x", look="quiet", help=f"{label}: remove all files")
        self.add.clicked.connect(self._choose)
        self.clear.clicked.connect(lambda: self._change(()))
        self._add_line(self._new_box(), self.add, self.clear)
        self.boxes[0].setReadOnly(True)
        self.boxes[0].setPlaceholderText("none")

    def value(self) -> tuple[str, ...]:
        return self._paths

    def set_value(self, value: tuple[str, ...]) -> None:
        self._paths = value
        names = ", ".join(Path(path).name for path in value)
        self.boxes[0].show_text(f"{len(value)} files: {names}" if len(value) > 1 else names)
        self.boxes[0].setToolTip(tooltip("\n".join(value)))
        self.clear.setVisible(bool(value))

    def _choose(self) -> None:
        if chosen := ask_open_paths(self, self._label, "All files (*)"):
            self._change(tuple(dict.fromkeys([*self._paths, *map(str, chosen)])))

    def _change(self, paths: tuple[str, ...]) -> None:
        self.set_value(paths)
        self.edited.emit()
