"""A file that is being imported, as every reader receives it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.document.text import is_written_in, read_text
from uncial.formats.markup import Element, read_xml
from uncial.progress import Progress, silent


@dataclass(frozen=True)
class ImportFile:
    """The `alphabet` tells which old code page a text may be in. With a `hand`, the text is wanted
    as that corrector left it."""

    path: Path
    alphabet: Alphabet
    hand: str = ""
    progress: Progress = silent

    @cached_property
    def text(self) -> str:
        text = read_text(self.path, self.alphabet, any_script=True)
        if is_written_in(text[:5000], self.alphabet):
            return text
        return read_text(self.path, load_alphabet("latin"), any_script=True)

    @cached_property
    def root(self) -> Element:
        return read_xml(self.path)
