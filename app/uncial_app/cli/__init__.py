"""The `uncial` command, with a module for each subcommand.

`main` runs it, and `COMMANDS` lists the subcommands. `console` has the options and messages that
they share, and `output` writes their results. Each subcommand imports the library only when it
runs, so that the command starts quickly.
"""

import gc
import sys
from functools import cache

import click

import uncial
from uncial import notices
from uncial.cores import thread_only_large_products
from uncial.errors import UncialError
from uncial_app.cli import (
    binarize,
    collate,
    corrections,
    editions,
    evaluate,
    export,
    fragments,
    habits,
    hands,
    import_,
    pen,
    read,
    search,
    source,
    study,
    survey,
    train,
    transcribers,
    window,
)
from uncial_app.cli.console import say, use_utf8

COMMANDS = [
    window.open_window,
    read.read,
    train.train,
    evaluate.evaluate,
    study.study,
    binarize.binarize,
    import_.import_files,
    source.source,
    export.export,
    search.search,
    collate.collate,
    fragments.identify,
    fragments.restore,
    editions.editions,
    corrections.corrections,
    transcribers.compare,
    transcribers.merge,
    transcribers.transcribers,
    habits.habits,
    hands.hands,
    pen.pen,
    survey.survey,
]


@click.group(
    commands=COMMANDS,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(uncial.__version__, message="uncial %(version)s")
@click.pass_context
def app(invocation: click.Context) -> None:
    """Read, correct and transcribe manuscript pages. With no command, open the window.

    PAGES are image files, PDFs, folders of them, or a project.
    """
    if invocation.invoked_subcommand is None:
        invocation.invoke(window.open_window, pages=())
    elif invocation.invoked_subcommand not in ("open", "read", "search", "survey", "corrections"):
        thread_only_large_products()


def main() -> None:
    """Run the command line. Any error becomes one sentence on standard error, and exit status 1."""
    use_utf8()
    notices.listen(cache(say))
    try:
        app(prog_name="uncial")
    except UncialError as error:
        say(str(error))
        sys.exit(1)
    except MemoryError:
        say("There is not enough memory; try fewer pages at once, or a smaller corpus.")
        sys.exit(1)
    except Exception as error:
        from uncial_app.failures import keep_log, log, log_file

        keep_log()
        log.exception("unexpected failure of %s", sys.argv[1:])
        say(f"Something went wrong in Uncial ({error!r}); {log_file()} has the details.")
        sys.exit(1)
    finally:
        # Spares the interpreter a last search for garbage.
        gc.freeze()
