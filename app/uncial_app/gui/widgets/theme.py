"""The light and dark themes: their colours, the style sheet and the icons."""

from functools import cache
from string import Template
from typing import NamedTuple

from PySide6.QtCore import QDir, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

import uncial_resources

THEMES = ("System", "Light", "Dark")
# In device pixels: enough for each size of button at a scale of up to two.
ICON_SIZES = (18, 24, 36, 48)
# It stands out in both themes.
ICON_GREY = "#6c7f8a"


class Colours(NamedTuple):
    """`accent` carries white text; `link` is the same hue, made to be seen on the window."""

    window: str
    base: str
    stripe: str
    button: str
    hover: str
    line: str
    border: str
    text: str
    quiet: str
    disabled: str
    accent: str
    accent_hover: str
    link: str
    tint: str
    notice: str
    hint: str = "#e8912d"
    rail: str = "#1c262c"
    rail_hover: str = "#33424b"
    rail_text: str = "#e4eaed"
    rail_quiet: str = "#9aabb4"


LIGHT = Colours(
    window="#f4f5f5",
    base="#ffffff",
    stripe="#f5f7f7",
    button="#ffffff",
    hover="#e9edee",
    line="#dde1e3",
    border="#c1c8cc",
    text="#1b2226",
    quiet="#5c676d",
    disabled="#9aa3a8",
    accent="#0f6b7a",
    accent_hover="#0b5662",
    link="#0f6b7a",
    tint="#dceef1",
    notice="#fdf0cf",
)
DARK = Colours(
    window="#252a2e",
    base="#1a1e21",
    stripe="#22272b",
    button="#323940",
    hover="#3c454d",
    line="#373e44",
    border="#505a62",
    text="#e7ebed",
    quiet="#a2adb4",
    disabled="#6d777e",
    accent="#177888",
    accent_hover="#1c8a9c",
    link="#5cc3d4",
    tint="#1c3d44",
    notice="#4a3c17",
    rail="#12171a",
    rail_hover="#2a343a",
)
_ROLES = {
    "window": ["Window"],
    "base": ["Base", "ToolTipBase"],
    "stripe": ["AlternateBase"],
    "button": ["Button"],
    "border": ["Mid"],
    "text": ["Text", "WindowText", "ButtonText", "ToolTipText"],
    "quiet": ["PlaceholderText"],
    "accent": ["Highlight", "Accent"],
    "link": ["Link"],
}


def current_colours() -> Colours:
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def apply_theme(name: str) -> None:
    """Give the whole application the theme of that name, one of `THEMES`."""
    is_dark_system = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    colours = DARK if name == "Dark" or (name != "Light" and is_dark_system) else LIGHT
    template = Template(uncial_resources.STYLE_SHEET.read_text("utf-8"))
    sheet = template.substitute(colours._asdict())
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if application.styleSheet() != sheet:
        QDir.setSearchPaths("icons", [str(uncial_resources.ICONS)])
        # Otherwise a style sheet keeps palettes and fonts from reaching a widget's children.
        application.setAttribute(Qt.ApplicationAttribute.AA_UseStyleSheetPropagationInWidgetStyles)
        application.setPalette(_palette(colours))
        application.setStyleSheet(sheet)


def _palette(colours: Colours) -> QPalette:
    palette = QPalette(QColor(colours.button), QColor(colours.window))
    for field, roles in _ROLES.items():
        for role in roles:
            palette.setColor(QPalette.ColorRole[role], QColor(getattr(colours, field)))
    palette.setColor(QPalette.ColorRole.HighlightedText, QColor("white"))
    for role in "Text", "WindowText", "ButtonText":
        palette.setColor(
            QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], QColor(colours.disabled)
        )
    return palette


@cache
def icon(name: str, colour: str) -> QIcon:
    """The drawing `icons/NAME.svg` in that colour. It is a faint grey while it is disabled."""
    drawing = (uncial_resources.ICONS / f"{name}.svg").read_text("utf-8")
    result = QIcon()
    for mode, ink, opacity in (QIcon.Mode.Normal, colour, 1), (QIcon.Mode.Disabled, ICON_GREY, 0.4):
        renderer = QSvgRenderer(drawing.replace("currentColor", ink).encode())
        for size in ICON_SIZES:
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setOpacity(opacity)
                renderer.render(painter)
            result.addPixmap(pixmap, mode)
    return result
