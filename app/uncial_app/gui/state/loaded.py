"""The edition and the witnesses, as the workers need them."""

from collections.abc import Sequence
from pathlib import Path

from uncial.collation import storage as stored
from uncial.collation.apparatus.apparatus import Apparatus, apparatus_of, check_witness
from uncial.collation.apparatus.sources import manuscript_in
from uncial.collation.apparatus.witnesses import Examiner, Witness
from uncial.collation.collator import Collator
from uncial.collation.run import collator_for
from uncial.document.alphabet import Alphabet
from uncial.errors import FileError
from uncial.files import stamp_of
from uncial.progress import Progress
from uncial.project.store import Project
from uncial_app.gui.state.learner import Learner


class EditionCache:
    """Builds each thing when it is first needed. Only workers call its methods."""

    def __init__(self, alphabet: Alphabet, learner: Learner) -> None:
        self._alphabet, self._learner = alphabet, learner
        self.ready: Collator | None = None
        self._examiner: Examiner | None = None
        self._read: dict[Path, tuple[object, Witness | FileError]] = {}

    def collator(self, project: Project, progress: Progress) -> Collator:
        if self.ready is None:
            progress(0, "Reading the edition")
            texts = stored.held_edition(project)
            self.ready = collator_for(texts, self._alphabet, self._learner.model)
        return self.ready

    def examiner(self, project: Project, progress: Progress) -> Examiner:
        if self._examiner is None:
            self._examiner = Examiner(self.collator(project, progress))
        return self._examiner

    def witnesses(
        self, paths: Sequence[Path], project: Project, progress: Progress
    ) -> tuple[list[Witness], list[FileError]]:
        """Those that can be used, and why the others cannot. A file that has changed is read
        again."""
        witnesses, failures = list[Witness](), list[FileError]()
        own = Witness(manuscript_in(project).siglum, ())
        for done, path in enumerate(paths):
            stamp = stamp_of(path)
            if path not in self._read or self._read[path][0] != stamp:
                progress(done / len(paths), f"Reading the witness {path.name}")
                try:
                    self._read[path] = stamp, self.examiner(project, progress).read(path)
                except FileError as error:
                    self._read[path] = stamp, error
            try:
                if isinstance(witness := self._read[path][1], FileError):
                    raise witness
                check_witness(witness, [own, *witnesses])
                witnesses.append(witness)
            except FileError as error:
                failures.append(error)
        return witnesses, failures

    def apparatus(
        self, paths: Sequence[Path], page_ids: Sequence[int], project: Project, progress: Progress
    ) -> Apparatus:
        """Of these pages as they now are. Raises FileError if a witness cannot be used, since an
        apparatus without it would call readings singular that are not."""
        witnesses, failures = self.witnesses(paths, project, progress)
        if failures:
            raise failures[0]
        examiner, own = self.examiner(project, progress), manuscript_in(project)
        pages, collations = [], []
        for done, page_id in enumerate(page_ids):
            progress(done / len(page_ids), "Making the apparatus")
            if page := project.page(page_id):
                pages.append(page)
                collations.append(examiner.collator.collate(page_id, page, order=own.order))
        manuscript = own._replace(pages=pages)
        return apparatus_of(examiner, manuscript, collations, witnesses)
