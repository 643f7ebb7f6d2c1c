"""What one step of a form holds, and the rows that come of it."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from PySide6.QtWidgets import QWidget

from pvdesigner.gui.state.session import Session
from pvdesigner.project.fields import Section, Setting
from pvdesigner.project.model import Project
from pvdesigner.project.variants import VARIANTS

ShownIf: TypeAlias = Callable[[Project, str], bool]
"""Says of a project and one of its keys whether that setting belongs in view."""


def always(project: Project, key: str) -> bool:
    return True


def in_use(project: Project, key: str) -> bool:
    return project.value(key) not in (0, "", "off", "auto", ())


@dataclass(frozen=True)
class Group:
    """One step. ``keys`` and ``without`` are section names or dotted keys."""

    title: str
    keys: Sequence[str]
    icon: str = "sliders-horizontal"
    summary: Callable[[Project], str] | None = None
    """Its line while it is closed. Without one, the first settings are spelled out."""
    buttons: Sequence[tuple[str, Callable[[], object]]] = ()
    without: Sequence[str] = ()
    dialogs: Sequence[tuple[str, Callable[[Session, QWidget], object]]] = ()
    """Like ``buttons``, for functions that need the session and a parent."""
    header: Callable[[Session], QWidget] | None = None
    """Builds what stands above the rows while the electrical model is chosen."""
    footer: Callable[[Session], QWidget] | None = None
    """Builds what stands below the rows."""
    further: Callable[[Session], QWidget] | None = None
    """Builds what stands first under ``more``, while the electrical model is chosen."""
    usual: Mapping[str, ShownIf] | None = None
    """The settings in plain view, in order. Without it, those not declared as advanced."""
    more: str = "More settings"
    """The link that shows the others."""
    suits: ShownIf = always
    """Leaves out settings that would work, but that this kind of project has no use for."""


@dataclass(frozen=True)
class Declared:
    """The setting ``key``, as the section classes in ``owners`` declare it."""

    key: str
    about: Setting
    annotation: Any
    owners: tuple[type[Section], ...]

    def belongs(self, project: Project) -> bool:
        """Say whether the project's section is of a variant that has this setting."""
        section = self.key.rpartition(".")[0]
        return type(getattr(project, section) if section else project) in self.owners


def declared(key: str, without: Sequence[str] = ()) -> Iterator[Declared]:
    """Yield the settings of a section, or the one of a dotted key, for every variant."""
    section, _, only = key.partition(".")
    if key in dict(Project.settings()):
        section, only = "", key
    tag, variants = VARIANTS.get(section, ("", {}))
    classes = tuple(variants.values()) or (_section_class(section),)
    for owner in classes:
        for name, about in owner.settings():
            dotted = f"{section}.{name}".lstrip(".")
            if about.hidden or dotted in without or only not in ("", name):
                continue
            if name != tag:
                yield Declared(dotted, about, owner.model_fields[name].annotation, (owner,))
            elif owner is classes[0] and len(classes) > 1:
                labels = ChainMap(*(dict(dict(it.settings())[tag].choices) for it in classes))
                choice = replace(about, choices=labels)
                yield Declared(dotted, choice, Literal[tuple(variants)], classes)


def _section_class(section: str) -> type[Section]:
    kind: Any = Project.model_fields[section].annotation if section else Project
    return kind
