"""One step of a form: a line of summary while it is closed, and a card of settings when open."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QWidget

from pvdesigner.gui.forms.group import Group, always, declared
from pvdesigner.gui.forms.row import Row
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.arranging import above, box_of
from pvdesigner.gui.widgets.controls import Button
from pvdesigner.gui.widgets.icons import icon
from pvdesigner.gui.widgets.text import heading, localized, tooltip
from pvdesigner.gui.widgets.theme import theme
from pvdesigner.project.model import Project

_SECTION_TITLES = {"model": "Energy model and losses", "uncertainty": "P90", "site": "Place"}
_FAULT = "A setting needs correcting"


class StepHeading(QAbstractButton):
    """The step's icon and title, and under them its summary or its fault."""

    def __init__(self, group: Group) -> None:
        super().__init__()
        self._icon = group.icon
        self.summary, self.has_fault = "", False
        self.setText(group.title)
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.toggled.connect(self.updateGeometry)

    def show_summary(self, summary: str, *, has_fault: bool) -> None:
        self.summary, self.has_fault = _FAULT if has_fault else summary, has_fault
        self.setToolTip(tooltip(self.summary))
        self.setAccessibleDescription(self.summary)
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(0, theme().px(38 if self.isChecked() else 48))

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, px, is_open = theme().colors, theme().px, self.isChecked()
        title = QRect(px(40), px(10 if is_open else 6), self.width() - px(44), px(18))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colors.accent, 2) if self.hasFocus() else Qt.PenStyle.NoPen)
            if self.underMouse() and not is_open:
                painter.setBrush(colors.selection)
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 9, 9)
            symbol = icon(self._icon, "accent" if is_open else "muted")
            if self.has_fault:
                symbol = icon("warning-circle", "error")
            symbol.paint(painter, px(12), title.top(), px(18), px(18))
            painter.setFont(theme().font(strong=True))
            painter.setPen(colors.text)
            painter.drawText(title, Qt.AlignmentFlag.AlignVCenter, self.text())
            if is_open:
                icon("caret-up").paint(painter, title.right() - px(22), px(13), px(13), px(13))
                return
            painter.setFont(font := theme().font("caption"))
            painter.setPen(colors.error if self.has_fault else colors.muted)
            line = QFontMetrics(font).elidedText(
                self.summary, Qt.TextElideMode.ElideRight, title.width()
            )
            painter.drawText(title.translated(0, px(18)), Qt.AlignmentFlag.AlignVCenter, line)


class Step(QWidget):
    """The rows of a :class:`Group`, for every variant. Those that do not apply are hidden.

    One that does not ``fold`` is always open, and has the width of a dialog.
    """

    rows_shown = Signal()

    def __init__(self, session: Session, group: Group, *, folds: bool) -> None:
        super().__init__()
        self.title, self._session, self._group, self._folds = group.title, session, group, folds
        self.heading = StepHeading(group)
        self.more = Button(group.more, look="link")
        self.more.setCheckable(True)
        rows = [
            Row(setting, group.suits, narrow=folds)
            for key in group.keys
            for setting in declared(key, group.without)
        ]
        plain = {row.key: always for row in rows if not row.about.advanced}
        self._usual = plain if group.usual is None else group.usual
        self._first = [row for key in self._usual for row in rows if row.key == key]
        self.rows = self._first + [row for row in rows if row not in self._first]
        self._in_view: set[str] = set()
        self._applying: list[Row] = []
        self._header: QWidget | None = None
        self._further: QWidget | None = None
        self._subheadings: dict[str, QWidget] = {}
        self._is_filled = False
        self._body = above(spacing=6, margins=(12, 0, 12, 8))
        self._body.hide()
        above(self.heading if folds else heading(group.title), self._body, on=self)
        for row in self.rows:  # They join the window with their card, or each would be styled now.
            row.fault_changed.connect(self._show_summary)
        if not folds:
            self.heading.setChecked(True)
            box_of(self._body).setContentsMargins(0, 6, 0, 12)
        for switch in (self.heading, self.more):
            switch.toggled.connect(self._show_rows)

    def follow(self, project: Project, *, force: bool = False) -> None:
        """Show the rows that apply, with the project's values.

        A row that has come into view stays there, so that none vanishes while it is edited.
        ``force`` starts afresh.
        """
        if force:
            self._in_view.clear()
            self.more.setChecked(False)
        self._applying = [row for row in self.rows if row.applies(project)]
        for row in self.rows:
            if row.belongs(project):
                applies = row in self._applying
                row.follow(project, force=force or (bool(row.error) and not applies))
                if applies and row.key in self._usual and self._usual[row.key](project, row.key):
                    self._in_view.add(row.key)
        self._show_rows()

    def reveal(self, row: Row) -> None:
        self.heading.setChecked(True)
        if row.key not in self._in_view:
            self.more.setChecked(True)

    def parts(self) -> Iterator[QWidget]:
        """Yield what is on show, from top to bottom."""
        lines = box_of(self._body)
        items = (lines.itemAt(place) for place in range(lines.count() * self.heading.isChecked()))
        widgets = (item.widget() for item in items if item)
        yield from [self.heading] if self._folds else []
        yield from (widget for widget in widgets if widget and not widget.isHidden())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._folds and self.heading.isChecked():
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(theme().colors.grid)
                painter.setBrush(theme().colors.card)
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 10, 10)

    def _fill(self) -> None:
        """Lay the card out when it is first opened, so that the window starts sooner."""
        session, group, lines = self._session, self._group, box_of(self._body)
        self._is_filled = True
        self._header = group.header(session) if group.header else None
        self._further = group.further(session) if group.further else None
        slots = list(group.buttons)
        slots += [(text, partial(show, session, self)) for text, show in group.dialogs]
        links = above(*(Button(text, slot, look="link") for text, slot in slots), self.more)
        footer = group.footer(session) if group.footer else None
        for widget in filter(None, [self._header, *self._first, footer, links, self._further]):
            lines.addWidget(widget)
        others = self.rows[len(self._first) :]
        has_several = len({row.section for row in others}) > 1
        for row in others:
            if has_several and row.section and row.section not in self._subheadings:
                title = heading(_SECTION_TITLES.get(row.section, row.section.capitalize()))
                title.setContentsMargins(0, 8, 0, 0)
                lines.addWidget(self._subheadings.setdefault(row.section, title))
            lines.addWidget(row)

    def _show_rows(self) -> None:
        project, is_open = self._session.project, self.heading.isChecked()
        applying = self._applying
        has_links = self._group.buttons or self._group.dialogs
        self.setHidden(not applying and (bool(self.rows) or not has_links))
        if is_open:
            if not self._is_filled:
                self._fill()
            self._show_card(applying, is_electrical=project.model.has_modules)
        self._body.setVisible(is_open)
        self._show_summary()
        self.update()
        self.rows_shown.emit()

    def _show_card(self, applying: list[Row], *, is_electrical: bool) -> None:
        shows_all = self.more.isChecked()
        shown = [row for row in applying if shows_all or row.key in self._in_view]
        for row in self.rows:
            row.set_shown(row in shown)
        for section, title in self._subheadings.items():
            title.setVisible(any(it.section == section and it not in self._first for it in shown))
        if self._header:
            self._header.setVisible(is_electrical)
        if self._further:
            self._further.setVisible(is_electrical and shows_all)
        self.more.setText("Fewer settings" if shows_all else self._group.more)
        self.more.setVisible(any(row.key not in self._in_view for row in applying))

    def _show_summary(self) -> None:
        project, summary = self._session.project, self._group.summary
        applying = self._applying
        text = summary(project) if summary else self._first_setting(applying)
        has_fault = any(row.error or row.problem for row in applying)
        self.heading.show_summary(text, has_fault=has_fault)

    def _first_setting(self, applying: list[Row]) -> str:
        if not applying:
            return ""
        project, about = self._session.project, applying[0].about
        value = localized(about.spelled(project.value(applying[0].key), project.costs.currency))
        return value if about.label == self.title else f"{about.label}: {value}"
