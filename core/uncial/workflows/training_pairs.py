"""Each image to train on with its transcription: by name, or else by what is written on it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import count
from pathlib import Path

from uncial.alignment.finding import RUNNING_TEXT, Found, Letters
from uncial.document.alphabet import Alphabet
from uncial.errors import FileError
from uncial.formats.readers.draft import Draft, stem_of
from uncial.formats.readers.registry import TEXT_SUFFIXES, UnknownXml, is_prose, read_drafts
from uncial.imaging.loader import IMAGE_SUFFIXES, Source
from uncial.progress import Progress
from uncial.reading.model import Model
from uncial.workflows.inputs import Inputs, files_in
from uncial.workflows.matching import Matcher, first_reading, in_ranges, lines_of
from uncial.workflows.pairing import image_of, texts_beside


class TrainingPairs:
    """A pair lacks an image only if its draft has a picture of its own."""

    def __init__(
        self, inputs: Inputs, alphabet: Alphabet, model: Model | None, progress: Progress
    ) -> None:
        self.pairs: list[tuple[Draft, Source | None]] = []
        self.notes: list[str] = []
        self.failures: list[FileError] = []
        self._alphabet, self._model = alphabet, model
        self._drafts = cache(lambda path: read_drafts(path, alphabet))
        self._loose: dict[Path, list[Draft]] = {}
        self._taken: set[Source] = set()
        for path in sorted(inputs.texts, key=lambda x: x in inputs.unasked and is_prose(x)):
            self._take(path, inputs.sources, path in inputs.unasked)
        for source in inputs.sources:
            self._look_beside(source)
        free = [source for source in inputs.sources if source not in self._taken]
        for folder in dict.fromkeys(source.path.parent for source in free):
            self._look_in(folder)
        self._match(free, progress)

    def _take(self, path: Path, sources: Sequence[Source], is_unasked: bool) -> None:
        try:
            drafts = self._drafts(path)
        except FileError as error:
            if not (is_unasked and (isinstance(error, UnknownXml) or is_prose(path))):
                self.failures.append(error)
            return
        for draft in drafts:
            source, draft.is_unasked = image_of(draft, sources), is_unasked
            if source in self._taken and is_unasked:
                continue
            if (source and not self._is_by_ink(draft)) or draft.picture is not None:
                self._pair(draft, source)
            elif draft.is_text_only:
                self._loose.setdefault(path, []).append(draft)
            else:
                self.failures.append(FileError(path, f"the image of {draft.name} is not beside it"))

    def _is_by_ink(self, draft: Draft) -> bool:
        """A page of a book may have an image's name by chance."""
        return (
            bool(self._model) and draft.is_text_only and draft.is_one_of_many and not draft.images
        )

    def _pair(self, draft: Draft, source: Source | None) -> None:
        self.pairs.append((draft, source))
        self._taken |= {source} if source else set()

    def _look_beside(self, source: Source) -> None:
        for path in texts_beside(source):
            if source in self._taken:
                return
            try:
                drafts = self._drafts(path)
            except UnknownXml:
                continue
            except FileError as error:
                self.failures.append(error)
                self._taken.add(source)
                return
            named = (x for x in drafts if len(drafts) == 1 or image_of(x, [source]) == source)
            if draft := next((x for x in named if not self._is_by_ink(x)), None):
                self._pair(draft, source)
            elif all(x.is_text_only for x in drafts):
                self._loose.setdefault(path, drafts)

    def _look_in(self, folder: Path) -> None:
        """For transcriptions that are named for no image."""
        stems = {
            stem_of(path) for path in files_in(folder, IMAGE_SUFFIXES) if path.suffix != ".pdf"
        }
        for path in files_in(folder, TEXT_SUFFIXES):
            if stem_of(path) not in stems and path not in self._loose:
                with suppress(FileError):
                    drafts = (x for x in self._drafts(path) if x.is_text_only)
                    self._loose[path] = [replace(draft, is_unasked=True) for draft in drafts]

    def _match(self, sources: Sequence[Source], progress: Progress) -> None:
        drafts, letters = [x for own in self._loose.values() for x in own], Letters(self._alphabet)
        texts = [lines_of(draft, letters) for draft in drafts]
        matcher, shown = Matcher(texts, self._alphabet, [x.is_unasked for x in drafts]), set[int]()
        is_possible = any(map(any, texts))
        for done, source in enumerate(sources):
            found = None
            if self._model and is_possible:
                progress(done / len(sources), f"Looking for the text of {source.name}")
                with suppress(FileError):
                    found = matcher.find(first_reading(source, self._alphabet, self._model))
            if found:
                self._pair(_shown_part(drafts, found), source)
                shown |= {id(drafts[at]) for at in found.lines}
                names = " and ".join(drafts[at].label for at in found.lines)
                self.notes.append(
                    f"{source}: it shows {names}{f'; {RUNNING_TEXT}' if found.is_running else ''}."
                )
            else:
                wanted = f"{source.name}.txt, .xml or .box"
                cause = "no transcription fits it" if is_possible else f"there is no {wanted}"
                self.notes.append(f"{source}: skipped, as {cause}.")
        for path, own in self._loose.items():
            lacking = [id(draft) not in shown for draft in own]
            if all(lacking) and not any(draft.is_unasked for draft in own) and own:
                self.failures.append(
                    FileError(path, "no image that shows it is given, or lies beside it")
                )
            elif any(lacking) and not all(lacking):
                listed = in_ranges([draft.label for draft in own], lacking)
                self.notes.append(f"{path}: no image shows {sum(lacking)} of its pages: {listed}.")


def _shown_part(drafts: Sequence[Draft], found: Found) -> Draft:
    """A draft of just the lines that an image shows."""
    columns = []
    for at, wanted in found.lines.items():
        numbers = count()
        for region in drafts[at].columns:
            lines = [line for line in region.lines if next(numbers) in wanted]
            if lines:
                columns.append(replace(region, lines=lines))
    return replace(drafts[min(found.lines)], regions=columns)
