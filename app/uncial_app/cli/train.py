"""`uncial train`."""

from dataclasses import replace
from pathlib import Path

import click

from uncial.progress import part_of
from uncial_app.cli.console import PATH, progress_bar, say


@click.command()
@click.argument("pages", type=PATH, nargs=-1, required=True)
@click.option("--out", type=PATH, metavar="F", required=True, help="The model file to write.")
@click.option("--base", metavar="starter|F", help="Teach this model further.")
@click.option("--alphabet", metavar="A", help="greek-uncial, latin, old-english, or a JSON file.")
@click.option("--corpus", type=PATH, metavar="TXT", help="Learn context from this text.")
def train(
    pages: tuple[Path, ...], out: Path, base: str | None, alphabet: str | None, corpus: Path | None
) -> None:
    """Learn a hand from a project's labels, or from STEM.txt beside each image."""
    from uncial.batch.inputs import expand
    from uncial.batch.training import default_alphabet, fit, gather
    from uncial.document.alphabet import load_alphabet
    from uncial.learning.corpus import language_from_corpus
    from uncial.reading.model_file import load_model, require_replaceable, save_model

    require_replaceable(out)
    start = load_model(base) if base else None
    inputs = expand(pages)
    letters = load_alphabet(alphabet) if alphabet else default_alphabet(inputs, start)
    language = language_from_corpus(corpus, letters) if corpus else None
    with progress_bar() as progress:
        gathered = gather(inputs, letters, start, part_of(progress, 0, 0.35))
        for message in (*gathered.notes, *gathered.failures):
            say(str(message))
        if gathered.failures and not gathered.lessons:
            raise SystemExit(1)
        model = fit(gathered.lessons, letters, start, part_of(progress, 0.35, 1))
    save_model(replace(model, language=language or model.language), out)
    count = sum(1 for lesson in gathered.lessons for _ in lesson.examples())
    say(f"{out}: learned from {count} letters in {len(gathered.lessons)} lines.")
    if gathered.failures:
        raise SystemExit(1)
