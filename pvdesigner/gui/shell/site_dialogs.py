"""The way in to the site's dialogs, which are imported only when one is wanted."""

from importlib import import_module
from pathlib import Path
from types import ModuleType

from PySide6.QtWidgets import QWidget

from pvdesigner.gui.jobs.numerics import load_numerics
from pvdesigner.gui.state.session import Session


def _actions() -> ModuleType:
    load_numerics()
    return import_module("pvdesigner.gui.site.actions")


def choose_weather_file(session: Session, parent: QWidget) -> None:
    _actions().choose_weather_file(session, parent)


def use_weather_file(session: Session, parent: QWidget, path: Path) -> None:
    _actions().use_weather_file(session, parent, path)


def locate_weather_file(session: Session, parent: QWidget) -> None:
    _actions().locate_weather_file(session, parent)


def show_site_view(session: Session, parent: QWidget) -> None:
    _actions().show_site_view(session, parent)
