"""`uncial binarize`."""

from pathlib import Path

import click

from uncial.errors import FileError
from uncial.files import write_bytes
from uncial_app.cli.console import PATH, say


@click.command()
@click.argument("image", type=PATH)
@click.option("--out", type=PATH, metavar="PNG", required=True, help="The file to write.")
@click.option("--method", type=click.Choice(["sauvola", "otsu"], False), default="sauvola")
def binarize(image: Path, out: Path, method: str) -> None:
    """Write the page as black ink on white, at the same size."""
    from uncial.imaging import binarize as methods
    from uncial.imaging.loader import load_grey, png_bytes, sources_in
    from uncial.layout.scale import find_rulings
    from uncial.layout.sheet import WORKING_PITCH

    sources = sources_in(image)
    if out.exists() and out.samefile(image):
        raise FileError(out, "that is the image itself, which is never changed")
    if len(sources) > 1:
        say(f"{image}: only the first of its {len(sources)} pages is written.")
    grey = load_grey(sources[0])
    pitch = max([WORKING_PITCH, *(ruling.pitch for ruling in find_rulings(grey)[:1])])
    write_bytes(out, png_bytes(methods.binarize(grey, pitch, methods.Binarization(method))))
