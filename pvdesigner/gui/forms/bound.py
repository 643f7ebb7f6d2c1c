"""A choice from the project, for use outside a form."""

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.dialogs import show_error
from pvdesigner.gui.widgets.text import tooltip


class _BoundChoice(ChoiceBox):
    def __init__(self, session: Session, key: str) -> None:
        super().__init__()
        self._session, self._key = session, key
        section, _, name = key.partition(".")
        about = dict(getattr(session.project, section).settings())[name]
        for word, label in about.choices.items():
            self.addItem(label, word)
        self.setToolTip(tooltip(about.help))
        self.setAccessibleName(about.label)
        self._follow()
        self.currentIndexChanged.connect(self._apply)
        session.project_changed.connect(self._follow)

    def _follow(self) -> None:
        self.setCurrentIndex(self.findData(self._session.project.value(self._key)))

    def _apply(self) -> None:
        try:
            self._session.edit({self._key: self.currentData()})
        except InputError as error:
            self._follow()
            show_error(self, "Not changed", error.reason)


def bound_choice(session: Session, key: str) -> ChoiceBox:
    """Return a combo box that shows and edits ``section.key``."""
    return _BoundChoice(session, key)
