"""Two transcribers in the window: signing, merging, and settling with a key."""

import shutil

from support.scholar import wait_until
from uncial.document.signatures import checkers_of
from uncial.project import edits
from uncial.project.source import source_of
from uncial.project.store import Project
from uncial_app.gui.dialogs.transcribers import AtWorkDialog, ColleagueDialog
from uncial_app.gui.views.compare.view import CompareView


def label(scholar, at, key):
    scholar.click(scholar.glyph(0, at))
    scholar.type(key)


def opening(scholar, count=3):
    return "".join(glyph.label for glyph in scholar.page.main_lines[0].letters[:count])


def relabel(path, labels):
    with Project(path, writable=True) as project:
        page = project.page(1)
        for at, own in labels.items():
            page = edits.confirm(page, [page.main_lines[0].letters[at].id], label=own)
        project.edit("Label", {1: page})


def bring(scholar, command, name=""):
    scholar.choose(command)
    dialog = scholar.dialog(ColleagueDialog)
    dialog.name.setText(name)
    dialog.accept()
    scholar.activate()
    scholar.wait()
    return scholar.bench.view(CompareView)


def readings(view):
    return [(x.item.a, x.item.b) for x in view.table.rows]


def test_a_colleagues_project_is_merged_and_settled_over_two_sittings(scholar, answer, tmp_path):
    path = scholar.session.path
    relabel(answer(shutil.copy(path, tmp_path / "ben.uncial")), {0: "Ξ", 1: "Ξ", 4: "Ξ", 6: "Ξ"})
    scholar.choose("at-work")
    (dialog := scholar.dialog(AtWorkDialog)).name.setCurrentText("Ada")
    dialog.accept()
    scholar.activate()
    label(scholar, 4, "y")
    label(scholar, 6, "y")
    view = bring(scholar, "merge-project", "Ben")
    assert "2 differences to settle" in scholar.notice and opening(scholar, 2) == "ΞΞ"
    assert readings(view) == [("Ψ", "Ξ")] * 2 and "checked by Ada" in view.readings[0].whose.text()
    assert view.ink.boxes == (scholar.glyph(0, 4).box,)
    scholar.press("2", "1", "Ctrl+Z")
    assert len(view.table.rows) == 1 and view.table.current.shown.glyphs == (
        scholar.glyph(0, 6).id,
    )
    assert checkers_of(scholar.glyph(0, 4)) == {"letters": ["Ben", "Ada"]}
    scholar.choose("close")
    scholar.open(path).press("Shift+F12")
    scholar.wait()
    view = scholar.bench.view(CompareView)
    assert readings(view) == [("Ψ", "Ξ")]
    view.finish_button.click()
    scholar.reply("Go on comparing")
    scholar.activate()
    scholar.press("1")
    scholar.wait()
    view.finish_button.click()
    scholar.wait()
    assert view.currentWidget() is view.invitation
    assert opening(scholar, 7)[4::2] == "ΞΨ"
    assert source_of(scholar.session.project).transcribers == ("Ada", "Ben")


def test_a_text_is_only_compared_and_what_is_taken_outlasts_the_next_reading(
    scholar, answer, tmp_path
):
    lines = ["".join(x.label for x in line.letters) for line in scholar.page.main_lines]
    typed = [lines[0][:3] + "Ψ" + lines[0][3:], lines[1][:3] + lines[1][4:], *lines[2:]]
    answer(tmp_path / "typed.txt").write_text("\n".join(typed), "utf-8")
    view = bring(scholar, "compare-with")
    assert opening(scholar, 5) == lines[0][:5]
    assert [x for x in readings(view) if "" in x] == [("", "Ψ"), (lines[1][3], "")]
    for _ in view.table.rows:
        scholar.press("2")
    scholar.wait()
    assert not view.table.rows and opening(scholar, 5) == typed[0][:5]
    answer(tmp_path / "leaf.doc").write_text("old")
    bring(scholar, "compare-with")
    assert "leaf.doc: this kind of document is not read" in scholar.notice


def test_the_notice_of_a_sync_conflict_merges_the_two_versions(scholar, tmp_path):
    path, banner = scholar.session.path, scholar.window.file_banner
    relabel(other := shutil.copy(path, tmp_path / "elsewhere.uncial"), {2: "Ξ"})
    label(scholar, 0, "b")
    scholar.wait()
    other.replace(path)
    label(scholar, 1, "b")
    wait_until(banner.isVisible)
    scholar.wait()
    assert banner.remedy.text() == "Merge the two versions"
    banner.remedy.click()
    scholar.wait()
    assert (scholar.session.path, opening(scholar)) == (path, "ΒΒΞ")
    assert "no difference to settle" in scholar.notice
