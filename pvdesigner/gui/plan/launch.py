"""The way in to the plan's dialogs and its editor, which are imported only when one is wanted."""

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from pvdesigner.base.tables import TABLE_PATTERNS
from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import ask_open_path

_MAPS = "*.geojson *.json *.kml *.kmz *.shp *.zip *.gpkg *.dxf"
_PLOTS = f"Outlines ({_MAPS} {TABLE_PATTERNS});;All files (*)"
_PICTURES = (".png", ".jpg", ".jpeg", ".bmp")


def edit_plan(session: Session, parent: QWidget) -> Any:
    """Enlarge the plan to the whole Layout study, and return its editor."""
    window: Any = parent.window()
    return window.show_tab("layout").edit_plan()


def choose_plot(session: Session, parent: QWidget, *, then_edit: bool = True) -> None:
    if path := ask_open_path(parent, "Choose a map or a drawing of the site", _PLOTS):
        import_plot(session, parent, path, then_edit=then_edit)


def import_plot(session: Session, parent: QWidget, path: Path, *, then_edit: bool = True) -> None:
    load_numerics()
    from pvdesigner.gui.plan.import_dialog import ShapesDialog

    dialog = ShapesDialog(session, parent.window(), path)
    if then_edit:
        dialog.accepted.connect(lambda: edit_plan(session, parent).canvas.show_whole())
    dialog.open()


def show_horizon(session: Session, parent: QWidget, path: Path | None = None) -> None:
    load_numerics()
    from pvdesigner.gui.plan.horizon_dialog import HorizonDialog

    dialog = HorizonDialog(session, parent.window())
    if path:
        dialog.read(path)
    dialog.open()


def show_terrain(session: Session, parent: QWidget, path: Path | None = None) -> None:
    load_numerics()
    from pvdesigner.gui.plan.terrain_dialog import TerrainDialog

    dialog = TerrainDialog(session, parent.window())
    if path:
        dialog.read(path)
    dialog.open()


def use_site_file(session: Session, parent: QWidget, path: Path) -> bool:
    """Take a dropped file if it is a plot, terrain, a horizon or a picture. Say whether it was."""
    load_numerics()
    from pvdesigner.files.horizons import holds_horizon
    from pvdesigner.files.outlines.reading import holds_outlines
    from pvdesigner.files.terrain.reading import holds_terrain

    if path.suffix.lower() in _PICTURES:
        edit_plan(session, parent).lay_picture(path)
    elif holds_terrain(path):
        show_terrain(session, parent, path)
    elif holds_outlines(path):
        import_plot(session, parent, path)
    elif holds_horizon(path):
        show_horizon(session, parent, path)
    else:
        return False
    return True
