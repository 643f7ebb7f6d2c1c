"""The search box, which finds any setting of any study by its name, its help or its key."""

from PySide6.QtCore import QModelIndex, QStringListModel, Qt
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView

from pvdesigner.gui.forms.group import Declared, declared
from pvdesigner.gui.shell.tabs import TABS, Tabs, tab_of_section
from pvdesigner.gui.state.sections import section_names
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.theme import styled, theme
from pvdesigner.project.model import Project
from pvdesigner.project.variants import VARIANTS

KEY = "Ctrl+F"
_MOST_MATCHES = 12


class Finder(QLineEdit):
    def __init__(self, session: Session, tabs: Tabs) -> None:
        super().__init__(placeholderText="Find a setting")
        self._session, self._tabs = session, tabs
        self.matches: list[Declared] = []
        self.setAccessibleName("Find a setting")
        self.setToolTip(f"Type a word of a setting's name or of its help ({KEY})")
        self.setFixedWidth(theme().px(170))
        self.setAcceptDrops(False)
        self._titles = QStringListModel(self)
        self._choices = QCompleter(self._titles, self)
        self._choices.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._choices.setMaxVisibleItems(_MOST_MATCHES)
        self._choices.setPopup(styled(QListView(), "choices"))
        self._choices.setWidget(self)
        self._choices.activated[QModelIndex].connect(lambda index: self._go(index.row()))  # type: ignore[index]
        self.textEdited.connect(self._search)
        self.returnPressed.connect(self._take_highlighted)

    def _search(self, text: str) -> None:
        self.matches = _matches(self._session.project, text)[:_MOST_MATCHES]
        self._titles.setStringList([self._title(it) for it in self.matches] or ["No such setting"])
        if (popup := self._choices.popup()) is None:
            return
        if not text.strip():
            popup.hide()
            return
        popup.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._choices.complete(self.rect().adjusted(0, 0, theme().px(200), 4))
        popup.setCurrentIndex(self._choices.completionModel().index(0, 0))

    def _title(self, setting: Declared) -> str:
        form, project = self._tabs.current.form, self._session.project
        if form and form.lists(setting.key):
            place = form.place_of(setting.key, anywhere=True)
        else:
            place = f"{TABS[tab_of_section(setting.key)].title} > {setting.about.label}"
        return place if _applies(project, setting) else f"{place} (not in use)"

    def _take_highlighted(self) -> None:
        popup = self._choices.popup()
        self._go(max(popup.currentIndex().row(), 0) if popup and popup.isVisible() else 0)

    def _go(self, place: int) -> None:
        """Show the field. If it is not in use, show the one that would bring it into use."""
        if place >= len(self.matches):
            return
        setting, self.matches = self.matches[place], []
        self.clear()
        if popup := self._choices.popup():
            popup.hide()
        form = self._tabs.current.form
        name = self._tabs.name if form and form.lists(setting.key) else tab_of_section(setting.key)
        workspace = self._tabs.show_tab(name)
        workspace.show_form()
        assert workspace.form is not None
        if workspace.form.has(setting.key):
            workspace.form.reveal(setting.key)
            return
        text = f"“{setting.about.label}” is not in use in this project."
        if key := next(filter(workspace.form.has, _switches(self._session.project, setting)), None):
            workspace.form.reveal(key)
            text = f"“{setting.about.label}” depends on {workspace.form.place_of(key)}."
        workspace.set_status(text, workspace.progress)


def _applies(project: Project, setting: Declared) -> bool:
    return setting.belongs(project) and project.applies(setting.about)


def _matches(project: Project, text: str) -> list[Declared]:
    """Return the settings that hold every word, those in use and named by them first."""
    words, found = text.casefold().split(), list[tuple[tuple[bool, ...], Declared]]()
    for setting in (it for section in section_names() for it in declared(section)):
        about = setting.about
        name = f"{about.label} {setting.key}".casefold()
        everything = " ".join([name, about.help, *about.choices.values()]).casefold()
        if words and all(word in everything for word in words):
            rank = (
                not all(word in name for word in words),
                not _applies(project, setting),
                about.label.casefold() != " ".join(words),
                not about.label.casefold().startswith(words[0]),
            )
            found.append((rank, setting))
    first_of_each: dict[str, Declared] = {}
    for _, setting in sorted(found, key=lambda pair: pair[0]):
        first_of_each.setdefault(setting.key, setting)
    return list(first_of_each.values())


def _switches(project: Project, setting: Declared) -> list[str]:
    """Name the settings whose values keep this one out of use."""
    section = setting.key.partition(".")[0]
    if not setting.belongs(project):
        return [f"{section}.{VARIANTS[section][0]}"]
    return [key for key, values in setting.about.when.items() if project.get(key) not in values]
