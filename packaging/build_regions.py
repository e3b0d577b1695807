"""Train the model of regions, mixed.uncial-regions. It takes about ten minutes."""

import json
from pathlib import Path

from training.command import arguments
from training.regions.fitting import fit_regions
from training.regions.sources import codex_samples, drawn_samples, letter_samples
from uncial.survey.regions.model import save_regions

PICTURES = Path(__file__).parents[1] / "tests" / "benchmarks" / "model_labelled" / "pictures.json"
CREDIT = (
    "Learned from: Memorials 1905, Stanford University Archives, with lines labelled by Ingrid"
    " Guimaraes, Yagmur Ozturk and Perrine Maurel (github.com/PSL-Chartes-HTR-Students/"
    "HN2021-Memorials_Jane_Lathrop_Stanford, CC BY 4.0) and model-labelled pictures; photographs of"
    " Codex Sinaiticus (github.com/threedlite/sinaiticusfont, MIT); Hell-Char and Med-Char"
    " (Pavlopoulos, Barbakos, Ferretti et al., github.com/ipavlopoulos/"
    "diachronic-greek-letterforms, CC BY 4.0); Omniglot (Lake, Salakhutdinov and Tenenbaum,"
    " github.com/brendenlake/omniglot, MIT); and drawn pages with the words of Pride and Prejudice"
    " (public domain)."
)

if __name__ == "__main__":
    given = arguments(__doc__)
    data = given.data
    pictures = json.loads(PICTURES.read_text("utf-8"))["pictures"]
    samples = drawn_samples(data)
    for page in sorted((data / "mixed-pages").glob("*.jpg")):
        samples += letter_samples(page, pictures.get(page.stem, []))
    for page in sorted((data / "sinaiticus").glob("*.jpg")):
        samples += codex_samples(page)
    provenance = {"strips": len(samples), "credit": CREDIT, "licence": "CC BY 4.0"}
    save_regions(fit_regions(samples, provenance), given.out)
