"""`uncial import`."""

import gc
from dataclasses import replace
from pathlib import Path

import click

from uncial.errors import FileError
from uncial.progress import part_of
from uncial_app.cli.console import PATH, alphabet_option, pages_option, progress_bar, say


@click.command("import")
@click.argument("files", nargs=-1, required=True)
@click.option("--into", type=PATH, metavar="PROJECT", required=True, help="It is made if need be.")
@pages_option
@click.option(
    "--hand", default="", metavar="NAME", help="Of TEI or MES: the text as this corrector left it."
)
@alphabet_option
@click.option(
    "--replace",
    "may_replace",
    is_flag=True,
    help="Let checked letters give way. Without this, both versions of their page are kept.",
)
def import_files(
    files: tuple[str, ...],
    into: Path,
    wanted: str,
    hand: str,
    alphabet: str | None,
    may_replace: bool,
) -> None:
    """Bring images and transcriptions into a project.

    FILES are images, PDFs, IIIF addresses, PAGE, ALTO, TEI, plain and Leiden text, MES, Word
    documents, Tesseract .box files, Gamera XML, folders and zips of these, or a folder of crops per
    letter. Images that no name joins to a transcription are matched with it by their ink.
    """
    from uncial.cores import keep_freed_memory
    from uncial.document.alphabet import load_alphabet
    from uncial.project.settings import Choices
    from uncial.project.store import Project
    from uncial.workflows.import_set import ImportOptions, collect
    from uncial.workflows.imported_page import store
    from uncial.workflows.importing import Importer
    from uncial.workflows.inputs import PROJECT_SUFFIX

    # A book is millions of small objects and no cycles, so looking for those is wasted time.
    gc.set_threshold(10_000_000)
    keep_freed_memory()
    if into.suffix.lower() != PROJECT_SUFFIX:
        raise click.BadParameter(f"a project's name ends in {PROJECT_SUFFIX}.", param_hint="--into")
    asked, choices = load_alphabet(alphabet) if alphabet else None, Choices()
    if into.exists():
        with Project(into, writable=True) as project:
            for news in project.working_copy.news:
                say(news)
            choices = Choices.of(project)
            own = choices.alphabet.name
            if asked and asked.name != own and any(x.checked for x in project.entries()):
                cause = f"its labels are in the {own} alphabet, so {asked.name} needs a new project"
                raise FileError(into, cause)
    stored, awaited = 0, 0
    with progress_bar() as progress:
        options = ImportOptions(wanted, hand, whole_folders=True)
        import_set = collect(files, asked or choices.alphabet, options, part_of(progress, 0, 0.1))
        failures = import_set.failures + [
            FileError(x, "it is a project") for x in import_set.projects
        ]
        for message in (*import_set.notes, *failures):
            say(str(message))
        if import_set.is_empty:
            raise SystemExit(1)
        opened = Project(into, writable=True) if into.exists() else Project.create(into)
        with opened as project, project.working_copy.in_batches():
            if asked:
                (choices := replace(choices, alphabet=asked)).save(project)
            importer = Importer(project, import_set, may_replace)
            for imported in importer.imported_pages(part_of(progress, 0.1, 1)):
                if isinstance(imported, FileError):
                    say(str(imported))
                    failures.append(imported)
                    continue
                if imported.alphabet and imported.alphabet != choices.alphabet:
                    (choices := replace(choices, alphabet=imported.alphabet)).save(project)
                notes = store(project, imported, may_replace).notes
                stored, awaited = stored + 1, awaited + (imported.source is None)
                for note in notes:
                    say(note)
    for line in importer.summary:
        say(line)
    lacking = f"; {awaited} without an image, which importing it later will link" if awaited else ""
    say(f"{into}: {stored} page{'s' if stored != 1 else ''} imported{lacking}.")
    if failures:
        raise SystemExit(1)
