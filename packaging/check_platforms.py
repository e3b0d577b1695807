"""Check that Uncial's libraries have wheels for every system and Python that the README names.

usage: python packaging/check_platforms.py

It resolves as bootstrap.py installs: with the tested versions, and failing that with any. Nothing
is installed. It needs uv (`pip install uv`) and the package index.
"""

import os
import shutil
import subprocess
import sys

from bootstrap import CONSTRAINTS, NEWEST_PYTHON, OLDEST_PYTHON, ROOT

SYSTEMS = {
    "macOS 13, ARM": "aarch64-apple-darwin",
    "macOS 13, x64": "x86_64-apple-darwin",
    "Windows, ARM": "aarch64-pc-windows-msvc",
    "Windows, x64": "x86_64-pc-windows-msvc",
    "Linux, ARM": "aarch64-manylinux_2_31",
    "Linux, x64": "x86_64-manylinux_2_28",
}


def why_uninstallable(system: str, python: str, *options: str) -> str:
    """Why the libraries cannot be had as wheels, if they cannot."""
    command = ["uv", "pip", "compile", "--quiet", "--only-binary", ":all:", *options]
    command += ["--python-platform", system, "--python-version", python, "pyproject.toml"]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "13.0"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    return " ".join(done.stderr.split()) if done.returncode else ""


def main() -> int:
    if not shutil.which("uv"):
        sys.exit(__doc__)
    failures = 0
    for title, system in SYSTEMS.items():
        for python in (f"3.{x}" for x in range(OLDEST_PYTHON[1], NEWEST_PYTHON[1] + 1)):
            if not why_uninstallable(system, python, "--constraint", str(CONSTRAINTS)):
                result = "the tested versions"
            elif cause := why_uninstallable(system, python):
                result, failures = f"FAILS: {cause[:300]}", failures + 1
            else:
                result = "other versions"
            print(f"{title}, Python {python}: {result}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
