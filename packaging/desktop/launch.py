"""What the desktop application runs."""

import multiprocessing
import os
import sys

from uncial_app.cli import app, main

if __name__ == "__main__":
    multiprocessing.freeze_support()
    # A windowed program on Windows has no streams.
    for name in "stdout", "stderr":
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: PTH123, SIM115
    # A double-click passes the file alone.
    first = sys.argv[1] if len(sys.argv) > 1 else ""
    if first not in app.commands and os.path.lexists(first):
        sys.argv.insert(1, "open")
    main()
