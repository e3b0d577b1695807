"""Build the wheel, install it into a clean environment, and use it from outside the checkout.

usage: python packaging/check_wheel.py [REQUIREMENT]

With a REQUIREMENT, such as git+file:///path/to/checkout, that is installed in the wheel's place.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT.parent / "shared" / "data" / "sinaiticus" / "acts-05b.jpg"
PIP = sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"
# Draws the practice leaf, opens it in the window, and prints what that has read.
WINDOW = """
import pathlib, sys
from PySide6.QtWidgets import QApplication
import uncial
from uncial_app.gui.state import library
from uncial_app.gui.window import Window

assert pathlib.Path(uncial.__file__).is_relative_to(sys.prefix)
library.projects_folder = pathlib.Path.cwd
application, window = QApplication([]), Window()
window.show()
window.menus.run("practice")
while not (window.bench and window.bench.session.page):
    application.processEvents()
print(uncial.page_text(window.bench.session.page))
window.close()
"""


def main(folder: Path, requirement: str | None) -> None:
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    own = {f"XDG_{name}_HOME": str(folder) for name in ("CONFIG", "CACHE", "DATA", "STATE")}
    environment = (
        os.environ | own | {"QT_QPA_PLATFORM": "offscreen", "PYTHONPATH": "", "PYTHONUTF8": "1"}
    )

    def expect(text: str, program: str, *arguments: str | Path) -> None:
        done = subprocess.run(
            [scripts / program, *arguments],
            cwd=folder,
            env=environment,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        if done.returncode or text not in done.stdout.replace("\n", ""):
            sys.exit(f"The installed {program} did not give {text}:\n{done.stdout}{done.stderr}")

    if requirement is None:
        subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        requirement = str(next(folder.glob("*.whl")))
    venv.create(folder / "env", symlinks=os.name != "nt")
    pins = "--constraint", ROOT / "packaging" / "constraints.txt"
    install = "--python", scripts / "python", "install", "--no-compile", *pins, requirement
    subprocess.run([*PIP, *install], check=True)
    expect("ΚΑΙΟΛΟΓΟϹ", "python", "-c", WINDOW)
    leaf = next(folder.glob("*.png"))
    expect("handwritten", "uncial", "survey", leaf)
    expect("", "uncial", "binarize", leaf, "--out", "binary.png")
    (folder / "cross.inkml").write_text("<ink><trace>0 0, 9 9</trace><trace>9 0, 0 9</trace></ink>")
    expect("χ", "uncial", "pen", "read", "cross.inkml")
    expect(
        "ΚΑΙ", "uncial", "read", PAGE if PAGE.exists() or os.environ.get("CI") == "true" else leaf
    )
    print("The installed Uncial reads a page and opens its window.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch).resolve(), next(iter(sys.argv[1:]), None))
