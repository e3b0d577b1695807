"""Pages, and folders of sorted lines, in the made-up scripts."""

import numpy as np

from support import leaves
from support.scripts import SCRIPTS, script_line


def script_page(script, seed):
    lines = [script_line(script, 100 * seed + at) for at in range(8)]
    even = [line * (225 / np.median(line)) for line in lines]
    return np.pad(np.vstack(even), 60, constant_values=225).clip(0, 255).astype(np.uint8)


def sorted_lines(folder):
    for script in SCRIPTS:
        for seed in range(6):
            leaves.save(script_line(script, seed), folder / script / f"{seed}.png")
    return folder
