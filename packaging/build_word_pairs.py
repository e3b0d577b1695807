"""Count which Greek word follows which, for greek-uncial.word-pairs.npz. It takes a few seconds."""

import io

import numpy as np

from training import words
from training.command import arguments
from uncial.files import write_own_file

if __name__ == "__main__":
    given, content = arguments(__doc__), io.BytesIO()
    np.savez_compressed(content, allow_pickle=False, **words.pairs_of(given.data / "sinaiticus"))
    write_own_file(given.out, content.getvalue())
