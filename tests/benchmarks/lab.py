"""The best settings on every set of letters, and the papers' own methods."""

import json

from benchmarks.common import report, uncial
from support.shared import DATA, SINAITICUS, photograph

GLYPHS = DATA / "glyphs"
BEOWULF = GLYPHS / "beowulf/glyphs.npz"
STUDIES = {
    "svd": photograph("sinaiticus-rev-11-19"),
    "cascade": BEOWULF,
    "context": GLYPHS / "emnist/letters.npz",
    "learning-curve": GLYPHS / "greek/medchar.npz",
}


def evaluated(path, seed=0):
    return json.loads(uncial("evaluate", path, "--json", "--seed", seed).text)


def best_settings(folder):
    result = evaluated(SINAITICUS)
    apart = result["separated"]
    for title, part in ("all", result), (f"the {apart['share']:.0%} well separated", apart):
        figures = f"{part['accuracy']:.2%}; by shape alone {part['accuracy_by_shape']:.2%}"
        report(f"Sinaiticus by page, {title}", figures)
    shares = [evaluated(BEOWULF, seed)["accuracy"] for seed in range(3)]
    report("Beowulf, three times five folds", ", ".join(f"{share:.1%}" for share in shares))
    for name in "hellchar", "medchar":
        report(f"{name} by document", f"{evaluated(GLYPHS / f'greek/{name}.npz')['accuracy']:.1%}")


def studies(folder):
    words = DATA / "text/english_pride_and_prejudice.txt"
    for name, letters in STUDIES.items():
        text = ["--text", words] * (name == "context")
        run = uncial("study", name, letters, "--out", folder / f"study-{name}", *text)
        report(f"study {name}", f"{run.seconds:.0f} s, {run.megabytes:.0f} MB\n\n{run.text}")
