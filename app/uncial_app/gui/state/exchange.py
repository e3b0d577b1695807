"""Pages coming into the project and going out of it, and images that are found again."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from uncial.document.page import Page
from uncial.errors import FileError
from uncial.files import distinct_stems
from uncial.formats.writers.leaf import Leaf
from uncial.imaging.loader import IMAGE_SUFFIXES, Source
from uncial.progress import Progress
from uncial.project import images
from uncial.project.store import Entry, Project
from uncial.workflows.exporting import Order, project_leaves
from uncial.workflows.import_set import Parcel
from uncial.workflows.importing import Arrival, Importer, store
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.reading import Reading
from uncial_app.gui.state.session import Notice, Session, in_short
from uncial_app.gui.state.whole_project import WholeProject
from uncial_app.gui.state.work import Lane


def export_paths(entries: Sequence[Entry], order: Order, folder: Path) -> list[Path]:
    stems = distinct_stems([entry.name for entry in entries])
    return [folder / f"{stem}{order.kind.suffix}" for stem in stems]


class Exchange:
    def __init__(
        self, session: Session, learner: Learner, reading: Reading, whole: WholeProject
    ) -> None:
        self.session = session
        self.learner = learner
        self.reading = reading
        self.whole = whole
        self._waiting: list[Parcel] = []

    def take(self, parcel: Parcel) -> None:
        session = self.session
        if parcel.drafts or parcel.books or any(x.image.is_awaited for x in session.entries):
            is_busy = session.work.is_busy("import")
            self._waiting = [*self._waiting * is_busy, parcel]
            if not is_busy:
                self._import_next()
            return
        known = {entry.id for entry in session.entries}
        ids = session.project.add_pages([(x, images.digest(x.path)) for x in parcel.images])
        session.refresh_entries()
        last = session.project.setting("last_page")
        session.turn_to(next((i for i in ids if i not in known), last if last in ids else ids[0]))
        if messages := [*parcel.failures, *parcel.notes]:
            session.noticed.emit(Notice(in_short(messages)))

    def _import_next(self) -> None:
        session, path, parcel = self.session, self.session.path, self._waiting.pop(0)
        failures, notes, ids = list(parcel.failures), list(parcel.notes), list[int]()

        def keep(arrival: Arrival) -> None:
            session.leaving.emit()
            if arrival.alphabet and arrival.alphabet != session.choices.alphabet:
                session.choose(alphabet=arrival.alphabet)
            ids.append(store(session.project, arrival))
            notes.extend(arrival.notes)
            if len(ids) == 1 or (session.entry and session.entry.id == ids[-1]):
                session.reopen(ids[-1])
            else:
                session.refresh_entries()

        def prepare(progress: Progress) -> None:
            with Project(path) as project:
                for arrival in Importer(project, parcel).arrivals(progress):
                    if isinstance(arrival, FileError):
                        failures.append(arrival)
                    else:
                        session.later(partial(keep, arrival))

        def finished(_: None) -> None:
            self.learner.relearn()
            session.said.emit(f"Imported {len(ids)} page{'s' * (len(ids) != 1)}")
            if messages := [*failures, *notes]:
                session.noticed.emit(Notice(in_short(messages)))
            if self._waiting:
                self._import_next()

        session.work.submit("import", Lane.BATCH, prepare, finished)

    def export(self, entries: Sequence[Entry], order: Order, paths: Sequence[Path]) -> None:
        """Into one file, or into one for each page. Pages that were never opened are read first."""
        session, path = self.session, self.session.path
        failures: list[object] = []

        def pages(project: Project, progress: Progress) -> Iterator[Page | FileError]:
            for done, entry in enumerate(entries):
                progress(done / len(entries), f"Exporting {entry.name}")
                yield project.page(entry.id) or FileError(entry.name, "it has not been read yet")

        def write(progress: Progress) -> int:
            with Project(path) as project:
                leaves = project_leaves(path, pages(project, progress), order)
                if order.is_one_file:
                    order.write(filter(None, map(usable, leaves)), paths[0])
                    return len(entries) - len(failures)
                for leaf, target in zip(map(usable, leaves), paths, strict=True):
                    try:
                        if leaf:
                            order.write([leaf], target)
                    except FileError as error:
                        failures.append(error)
            return len(entries) - len(failures)

        def usable(leaf: Leaf | FileError) -> Leaf | None:
            if isinstance(leaf, FileError):
                failures.append(leaf)
                return None
            return leaf

        def written(count: int) -> None:
            where = paths[0] if len(paths) == 1 and order.kind.suffix else paths[0].parent
            session.said.emit(f"Exported {count} page{'s' * (count != 1)} to {where}")
            if failures:
                session.noticed.emit(Notice(in_short(failures)))

        start = partial(session.work.submit, "export", Lane.BATCH, write, written)
        if all(entry.is_read for entry in entries):
            start()
        else:
            self.whole.read_all(only_unread=True, then=start)

    def find_images(self, folder: Path) -> None:
        """An image that the project has had is known by its contents, and others by name."""
        session, home, entries = self.session, self.session.path.parent, self.session.entries
        awaited = {stem for entry in entries if entry.image.is_awaited for stem in entry.stems}

        def search(progress: Progress) -> tuple[list[Entry], dict[str, Path], list[Source]]:
            lost = [entry for entry in entries if not entry.image.locate(home)]
            files = sorted(x for x in folder.rglob("*") if x.suffix.lower() in IMAGE_SUFFIXES)
            named = {x.stem.casefold(): Source(x) for x in files if x.stem.casefold() in awaited}
            return lost, images.search(files, [x.image for x in lost], progress), [*named.values()]

        def relink(result: tuple[list[Entry], dict[str, Path], list[Source]]) -> None:
            lost, found, named = result
            mended = [entry for entry in lost if entry.image.sha256 in found]
            for entry in mended:
                session.project.relink(entry, found[entry.image.sha256])
            session.refresh_entries()
            count = len(mended) + len(named)
            text = f"Found {count} of {len(lost)} missing images."
            session.noticed.emit(Notice(text, "find-images" if count < len(lost) else None))
            if mended and session.entry:
                session.reopen(session.entry.id)
                self.learner.relearn()
            if named:
                self.take(Parcel(images=named))

        session.work.submit("batch", Lane.BATCH, search, relink)
