import re
from dataclasses import replace

from support import leaves
from support.command import run
from support.gaps import gapped_page
from uncial.formats.text import page_text


def test_unread_places_go_to_standard_error_even_for_pages_that_are_skipped(project, tmp_path):
    # The model reads no whole line again, so the gaps stay.
    project.store_reading(1, gapped_page().with_lines(lambda line: replace(line, is_whole=True)))
    printed = run("read", project.path)
    assert (printed.returncode, printed.stdout) == (0, page_text(gapped_page()))
    account = printed.stderr.splitlines()[-1]
    assert re.match(r"leaf: about 19 errors expected \(1\d.\d%\); unread: 1 line, ", account)
    assert run("export", project.path).stderr == printed.stderr
    first, second = (run("read", project.path, "--out", tmp_path / "out") for _ in range(2))
    assert first.stderr == printed.stderr
    assert second.stderr.startswith(f"{printed.stderr}Skipped 1 ")


def test_quiet_keeps_only_the_warnings(project, tmp_path):
    project.store_reading(1, gapped_page().with_lines(lambda line: replace(line, is_whole=True)))
    tiny = leaves.save(leaves.leaf()[:60, :60], tmp_path / "corner.png")
    for _ in range(2):
        said = run("read", project.path, tiny, "--quiet", "--out", tmp_path / "out").stderr
        assert "corner: no lines of writing were found." in said
        assert "unread:" not in said
