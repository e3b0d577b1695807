"""`uncial editions`."""

from pathlib import Path

import click

from uncial_app.cli.console import PATH, alphabet_option, progress_bar, say


@click.command()
@click.argument("files", nargs=-1, type=PATH)
@click.option("--forget", multiple=True, metavar="NAME", help="Forget this edition.")
@click.option(
    "--text", "as_text", is_flag=True, help="Print the edition as read, a verse per line."
)
@alphabet_option
def editions(
    files: tuple[Path, ...], forget: tuple[str, ...], as_text: bool, alphabet: str | None
) -> None:
    """Show what is understood of an edition, and remember it for every project.

    FILES are the files, folders or zips of one edition. Without any, this lists those remembered.
    """
    from uncial.collation import library
    from uncial.collation.edition import summary_of, verses_of
    from uncial.document.alphabet import DEFAULT_ALPHABET, load_alphabet

    letters = load_alphabet(alphabet or DEFAULT_ALPHABET)
    for name in forget:
        library.forget(name, letters)
    if not files:
        print("\n".join(library.known_editions(letters)) or "No edition is remembered.")
        return
    with progress_bar() as progress:
        texts = library.chosen_texts(files, letters, progress)
    if not as_text:
        print("\n".join(summary_of(texts, letters)))
        return
    for verse in (verse for text in texts for verse in verses_of(text, letters)):
        print(f"{verse.book} {verse.place}\t{verse.text}")
    for remark in dict.fromkeys(remark for text in texts for remark in text.remarks):
        say(f"Note: {remark}.")
