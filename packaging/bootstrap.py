"""Set Uncial up on a machine that has only Python, then run it, test it or bundle it.

usage: python packaging/bootstrap.py run [ARGS...]
       python packaging/bootstrap.py test [--slow] [PYTEST ARGS...]
       python packaging/bootstrap.py bundle
"""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 15)
MOST_TEST_WORKERS = 4
ROOT = Path(__file__).resolve().parent.parent
# iCloud hides all that is in a folder whose name starts with a dot, and Python and Qt then pass
# over their own files. It leaves alone a folder that is named so.
VENV = ROOT / ("venv.nosync" if sys.platform == "darwin" else ".venv")
SOURCES = ROOT / "core", ROOT / "app", ROOT / "resources"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"
# What Qt loads at run time, and a font that has Greek with combining marks.
DEBIAN_PACKAGES = (
    "fonts-dejavu-core",
    "libdbus-1-3",
    "libegl1",
    "libfontconfig1",
    "libgl1",
    "libglib2.0-0",
    "libxcb-cursor0",
    "libxcb-icccm4",
    "libxcb-image0",
    "libxcb-keysyms1",
    "libxcb-randr0",
    "libxcb-render-util0",
    "libxcb-shape0",
    "libxcb-xinerama0",
    "libxcb-xkb1",
    "libxkbcommon-x11-0",
)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(*command: "str | Path") -> bool:
    """Run a set-up step; standard output is kept for Uncial's own results."""
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    step = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, env=environment)
    return step.returncode == 0


def missing_debian_packages() -> "list[str]":
    if not (shutil.which("dpkg-query") and shutil.which("apt-get")):
        return []
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Package}\n"]
    listing = subprocess.run(query, capture_output=True, text=True).stdout.splitlines()
    # Newer releases add "t64" to the names of some libraries.
    present = {row.split()[1].removesuffix("t64") for row in listing if row.startswith("installed")}
    return [package for package in DEBIAN_PACKAGES if package not in present]


def install_system_packages() -> None:
    missing = missing_debian_packages()
    if not missing:
        return
    install = ["apt-get", "install", "--yes", "--no-install-recommends", *missing]
    prefix = [] if os.getuid() == 0 else ["sudo", "--non-interactive"]
    if not prefix or (shutil.which("sudo") and succeeds(*prefix, "true")):
        succeeds(*prefix, "apt-get", "update", "--quiet")
        if succeeds(*prefix, *install):
            return
    say("The window needs some system libraries. Install them with:")
    say(f"  sudo apt-get update && sudo {shlex.join(install)}")


def advice() -> str:
    if sys.version_info[:2] > NEWEST_PYTHON:
        return "This Python may be too new for the libraries: try {}.{}.".format(*NEWEST_PYTHON)
    if sysconfig.get_platform() == "win-arm64":
        return "On Windows for ARM, try the x64 build of Python, which runs there too."
    return "It needs the network, and a 64-bit Python."


def environment_for_uncial() -> "dict[str, str]":
    """The checkout is found even where a sync client has hidden the .pth file that names it."""
    paths = [*map(str, SOURCES), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}


def install_uncial(extras: str) -> None:
    """Install into VENV, unless it already holds this project with these requirements."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + bytes(ROOT)
    digest = hashlib.sha256(wanted).hexdigest()
    stamp = VENV / f"installed{extras}.txt"
    if stamp.is_file() and stamp.read_text() == digest:
        return
    if not shutil.which("pip", path=SCRIPTS):
        say(f"Making {VENV.name}")
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        except (subprocess.CalledProcessError, SystemExit):
            sys.exit("Python cannot make a virtual environment: sudo apt-get install python3-venv")
    say("Installing Uncial's Python packages")
    pip = [str(SCRIPTS / "python"), "-m", "pip", "install", "-q", "--disable-pip-version-check"]
    # Compiling one of these libraries takes an hour, and tools that few people have.
    pip += ["--only-binary", ":all:", "--editable", f"{ROOT}{extras}"]
    if not succeeds(*pip, "--constraint", CONSTRAINTS):
        say("The tested versions are not all built for this system, so others are tried")
        if not succeeds(*pip):
            sys.exit(f"The installation failed; pip gives the cause above. {advice()}")
    # pip compiles what it copies, but an editable project stays where it is.
    compile_sources()
    stamp.write_text(digest)


def compile_sources() -> None:
    succeeds(SCRIPTS / "python", "-m", "compileall", "-q", ROOT / "core", ROOT / "app")


def run(arguments: "list[str]") -> int:
    install_uncial("")
    return subprocess.call([SCRIPTS / "uncial", *arguments], env=environment_for_uncial())


def test(arguments: "list[str]") -> int:
    # Earlier releases needed PyTorch for some tests, and scripts may still ask for it.
    arguments = [argument for argument in arguments if argument != "--torch"]
    install_uncial("[dev,cluster]")
    # The tests run side by side, and the algebra library's threads would only wait for each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # One more than the cores, as the window's tests spend a part of their time waiting.
    workers = min((os.cpu_count() or 1) + 1, MOST_TEST_WORKERS)
    # Every worker, and every command that a test starts, would otherwise compile what has changed.
    compile_sources()
    checks = (
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["lint-imports"],
        ["pytest", f"--numprocesses={workers}", "--dist=worksteal", *arguments],
        *([["python", "packaging/check_wheel.py"]] if arguments == ["--slow"] else []),
    )
    failed = [
        shlex.join(check)
        for check in checks
        if subprocess.call([SCRIPTS / check[0], *check[1:]], cwd=ROOT) != 0
    ]
    if failed:
        say("Failed: " + "; ".join(failed))
    return 1 if failed else 0


def bundle(arguments: "list[str]") -> int:
    install_uncial("[bundle]")
    return subprocess.call([SCRIPTS / "python", ROOT / "packaging" / "desktop" / "build.py"])


def main() -> int:
    actions = {"run": run, "test": test, "bundle": bundle}
    if len(sys.argv) < 2 or sys.argv[1] not in actions:
        say(__doc__)
        return 2
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Uncial needs Python 3.11 or later.")
    install_system_packages()
    try:
        return actions[sys.argv[1]](sys.argv[2:])
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
