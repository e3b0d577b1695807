"""Build the desktop application into dist/. Run it by `python packaging/bootstrap.py bundle`."""

import shutil
import sys
from pathlib import Path

import PyInstaller.__main__
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

import uncial_resources

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
BESIDE = {
    "linux": [
        HERE / "install.sh",
        HERE / "uncial.desktop",
        HERE / "uncial.xml",
        uncial_resources.ICON,
    ],
    "win32": [HERE / "install.ps1"],
}


def draw_icon(path: Path) -> None:
    """PyInstaller turns it into each system's own kind."""
    image = QImage(1024, 1024, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(uncial_resources.ICON)).render(painter)
    path.parent.mkdir(exist_ok=True)
    image.save(str(path))


if __name__ == "__main__":
    draw_icon(BUILD / "uncial.png")
    places = ["--workpath", str(BUILD), "--distpath", str(DIST)]
    PyInstaller.__main__.run(
        [str(HERE / "uncial.spec"), "--noconfirm", "--log-level=WARN", *places]
    )
    for file in *BESIDE.get(sys.platform, ()), ROOT / "LICENSE", uncial_resources.CREDITS:
        shutil.copy(file, DIST / "Uncial")
    print(DIST / ("Uncial.app" if sys.platform == "darwin" else "Uncial"))
