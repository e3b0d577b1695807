"""Rebuild the counts of English words that the study of context spells by default.

usage: python packaging/count_words.py TEXT
"""

import sys
from pathlib import Path

import uncial_resources
from uncial.lab.studies.spelling import words_in

KEPT = 3000
CREDIT = "# Counted in Jane Austen's Pride and Prejudice (1813, public domain), chapters 1 to 47."

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    counts = words_in(Path(sys.argv[1]).read_text("utf-8")).most_common(KEPT)
    rows = [CREDIT, *(f"{word} {count}" for word, count in counts)]
    uncial_resources.ENGLISH_WORDS.write_text("\n".join(rows) + "\n", "utf-8")
