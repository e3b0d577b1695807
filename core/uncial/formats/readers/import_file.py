"""A file that is being imported, as every reader receives it."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.document.text import is_written_in, read_text
from uncial.formats.markup import Element, parse_xml, read_xml
from uncial.progress import Progress, silent


@dataclass(frozen=True)
class ImportFile:
    """The `alphabet` tells which old code page a text may be in. What was `pasted` has no file."""

    path: Path
    alphabet: Alphabet
    progress: Progress = silent
    pasted: str | None = None

    @cached_property
    def text(self) -> str:
        if self.pasted is not None:
            return self.pasted
        text = read_text(self.path, self.alphabet, any_script=True)
        if is_written_in(text[:5000], self.alphabet):
            return text
        return read_text(self.path, load_alphabet("latin"), any_script=True)

    @cached_property
    def root(self) -> Element:
        if self.pasted is None:
            return read_xml(self.path)
        text = re.sub(r"\A\s*<\?xml[^>]*>", "", self.pasted.lstrip("\ufeff"))
        is_whole = re.search(r"<(?:\w+:)?(?:TEI|PcGts|alto|egXML)\b", text)
        whole = text if is_whole else f"<TEI><text><body>{text}</body></text></TEI>"
        return parse_xml(whole.encode(errors="replace"), self.path)
