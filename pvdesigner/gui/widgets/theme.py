"""The one look: light and dark colours that suit colour-blind viewers, and the sizes of type.

The shapes of the controls are in ``resources/look/controls.qss``.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from string import Template
from typing import Literal, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontInfo, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from pvdesigner.base.assets import asset

MODES = ("system", "light", "dark")

TypeSize = Literal["caption", "body", "title", "headline", "figure"]
_TYPE_PX: dict[TypeSize, int] = {
    "caption": 12,
    "body": 13,
    "title": 15,
    "headline": 22,
    "figure": 30,
}
"""Only their ratios count: the body is the system's own font."""
_SMALLEST_PT = 8.5
_Widget = TypeVar("_Widget", bound=QWidget)

# The accent, and then Okabe and Ito's palette.
_LIGHT_SERIES = ("#1f5ad6", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
_DARK_SERIES = ("#7aa7ff", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#d55e00", "#bbbbbb")
# Van der Walt and Smith's viridis, without the end that would vanish into the background.
_VIRIDIS = ("#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725")
_DARK_RAMP = ("#4472b0", *_VIRIDIS[3:])  # Its blue is lightened to show on a projector.


@dataclass(frozen=True)
class Colors:
    background: QColor
    steps: QColor
    card: QColor
    drawing: QColor
    grid: QColor
    """Rules and grid lines."""
    edge: QColor
    """The outline of a control."""
    text: QColor
    muted: QColor
    accent: QColor
    selection: QColor
    module: QColor
    shaded_module: QColor
    error: QColor
    good: QColor
    sun: QColor


_LIGHT_AND_DARK = {
    "background": ("#ffffff", "#12161d"),
    "steps": ("#f6f7f9", "#181d26"),
    "card": ("#ffffff", "#212834"),
    "drawing": ("#f1f4f8", "#1b222e"),
    "grid": ("#e2e5ea", "#2a323f"),
    "edge": ("#c6ccd6", "#414c5e"),
    "text": ("#161b26", "#edf0f5"),
    "muted": ("#5b6575", "#9ba6b7"),
    "accent": ("#1f5ad6", "#7aa7ff"),
    "selection": ("#e8effd", "#22324f"),
    "module": ("#4a7fe3", "#5b8ff0"),
    "shaded_module": ("#152a5c", "#1e3568"),
    "error": ("#b83a00", "#ff9566"),
    "good": ("#00785a", "#3fcba2"),
    "sun": ("#e8960c", "#ffc04d"),
}


def colors_of(*, dark: bool) -> Colors:
    return Colors(**{name: QColor(pair[dark]) for name, pair in _LIGHT_AND_DARK.items()})


def styled(widget: _Widget, look: str) -> _Widget:
    """Give a new widget one of the style sheet's variants, such as ``caption`` or ``link``."""
    widget.setProperty("look", look)
    widget.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
    return widget


def mix(first: QColor, second: QColor, share: float) -> QColor:
    """Return the colour that lies ``share`` of the way from ``first`` to ``second``."""
    channels = (
        (first.red(), second.red()),
        (first.green(), second.green()),
        (first.blue(), second.blue()),
    )
    red, green, blue = (round(a + (b - a) * share) for a, b in channels)
    return QColor(red, green, blue)


class Theme(QObject):
    """The application's one look. Drawings repaint on ``changed``."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode = "system"
        self.scale = 1.0
        self._font = QApplication.font()
        # Some desktops state no scheme, and show it only in the palette that they hand over.
        self._began_dark = QApplication.palette().window().color().lightness() < 128
        QApplication.setStyle("Fusion")  # The one style that obeys a palette on every system.
        # Without this, a style sheet would keep a new font or palette from reaching the widgets.
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_UseStyleSheetPropagationInWidgetStyles)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self._apply(self._wants_dark())

    def set_mode(self, mode: str) -> None:
        self.mode = mode if mode in MODES else "system"
        self._follow_system()

    def set_scale(self, scale: float) -> None:
        """Enlarge all type by this factor."""
        if scale != self.scale:
            self.scale = scale
            font = QFont(self._font)
            font.setPointSizeF(self._font.pointSizeF() * scale)
            QApplication.setFont(font)
            self._apply(self.dark)
            self.changed.emit()

    @contextmanager
    def at_desk_size(self) -> Iterator[None]:
        """Let widgets that measure themselves only once do so in the usual type."""
        scale = self.scale
        self.set_scale(1.0)
        try:
            yield
        finally:
            self.set_scale(scale)

    def font(self, size: TypeSize = "body", *, strong: bool = False) -> QFont:
        font = QApplication.font()
        body = font.pointSizeF()
        smallest = body if self.scale > 1 else min(body, _SMALLEST_PT)
        font.setPointSizeF(max(body * _TYPE_PX[size] / _TYPE_PX["body"], smallest))
        font.setWeight(QFont.Weight.DemiBold if strong else QFont.Weight.Normal)
        return font

    def px(self, size: float) -> int:
        """Return a length that was chosen for 13 px type, enlarged with any larger type."""
        return round(size * max(QFontInfo(QApplication.font()).pixelSize() / _TYPE_PX["body"], 1))

    def series(self, index: int) -> QColor:
        """Return the colour of one of several unordered things."""
        names = _DARK_SERIES if self.dark else _LIGHT_SERIES
        return QColor(names[index % len(names)])

    def ramp(self, fraction: float) -> QColor:
        """Return the colour of a quantity, from 0 for the least to 1 for the most."""
        stops = _DARK_RAMP if self.dark else _VIRIDIS[:-1]
        place = min(max(float(fraction), 0.0), 1.0) * (len(stops) - 1)
        below = min(int(place), len(stops) - 2)
        return mix(QColor(stops[below]), QColor(stops[below + 1]), place - below)

    def _wants_dark(self) -> bool:
        if self.mode != "system":
            return self.mode == "dark"
        scheme = QApplication.styleHints().colorScheme()
        unknown = scheme == Qt.ColorScheme.Unknown
        return self._began_dark if unknown else scheme == Qt.ColorScheme.Dark

    def _follow_system(self) -> None:
        if self._wants_dark() != self.dark:
            self._apply(not self.dark)
            self.changed.emit()

    def _apply(self, dark: bool) -> None:
        self.dark = dark
        self.colors = colors_of(dark=dark)
        QApplication.setPalette(_palette(self.colors))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.setStyleSheet(self._style_sheet())

    def _style_sheet(self) -> str:
        colors, folder = self.colors, asset("resources", "look")
        return Template((folder / "controls.qss").read_text(encoding="utf-8")).substitute(
            {name: color.name() for name, color in vars(colors).items()},
            **{size: f"{self.font(size).pointSizeF():.2f}pt" for size in _TYPE_PX},
            disabled=_disabled(colors).name(),
            raised=(colors.edge if self.dark else colors.card).name(),
            folder=folder.as_posix(),
            mode="dark" if self.dark else "light",
        )


def _disabled(colors: Colors) -> QColor:
    return mix(colors.text, colors.background, 0.6)


def _palette(colors: Colors) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(colors.card, colors.background)
    for text in (role.WindowText, role.Text, role.ButtonText, role.ToolTipText):
        palette.setColor(text, colors.text)
        palette.setColor(QPalette.ColorGroup.Disabled, text, _disabled(colors))
    for name, color in (
        (role.Base, colors.background),
        (role.AlternateBase, colors.background),
        (role.ToolTipBase, colors.background),
        (role.PlaceholderText, colors.muted),
        (role.Highlight, colors.accent),
        (role.HighlightedText, colors.background),
        (role.Accent, colors.accent),
        (role.Link, colors.accent),
        (role.LinkVisited, colors.accent),
        (role.BrightText, colors.error),
    ):
        palette.setColor(name, color)
    return palette


@cache
def theme() -> Theme:
    """Return the theme, applying it to the application the first time."""
    return Theme()
