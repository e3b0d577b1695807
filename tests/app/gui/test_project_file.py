"""What the scholar sees when something happens to the project's file."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtWidgets import QMessageBox

from support.projects import refuse_writes, stored
from support.scholar import wait_until
from uncial.project import backups
from uncial_app.gui.dialogs.restore import RestoreDialog


def label(scholar, at, key):
    scholar.click(scholar.glyph(0, at))
    scholar.type(key)


def first_letters(page):
    return "".join(glyph.label for glyph in page.main_lines[0].letters[:3])


def news(scholar):
    banner = scholar.window.file_banner
    return banner.message.text() if banner.isVisible() else ""


def test_an_edit_is_called_saved_only_once_it_is_in_the_file(scholar, monkeypatch):
    status = scholar.bench.status.summary
    with monkeypatch.context() as patch:
        refuse_writes(patch, "query_only = 1")
        label(scholar, 0, "x")
        assert scholar.session.saving == "Saving"
        scholar.wait()
        assert "read-only" in scholar.notice
        wait_until(lambda: "not saved" in status.text())
    assert first_letters(stored(scholar.session.path)) == "ΕΝΑ"
    label(scholar, 1, "x")
    scholar.wait()
    wait_until(lambda: status.text().startswith("Saved"))
    assert stored(scholar.session.path) == scholar.page


def test_work_goes_on_in_a_second_file_when_a_sync_replaces_the_first(scholar, tmp_path):
    path = scholar.session.path
    older = Path(shutil.copy(path, tmp_path))
    content = older.read_bytes()
    label(scholar, 0, "b")
    scholar.wait()
    older.replace(path)
    label(scholar, 1, "b")
    wait_until(lambda: news(scholar))
    scholar.wait()
    kept = scholar.session.path
    assert str(path) in news(scholar) and str(kept) in news(scholar)
    label(scholar, 2, "b")
    scholar.wait()
    assert (first_letters(stored(kept)), path.read_bytes()) == ("ΒΒΒ", content)


def test_a_removal_is_told_even_on_quitting(scholar, monkeypatch):
    told, path = [], scholar.session.path
    monkeypatch.setattr(QMessageBox, "exec", lambda box: told.append(box.text()))
    label(scholar, 0, "b")
    scholar.wait()
    path.unlink()
    scholar.window.close()
    (kept,) = path.parent.glob("*.uncial")
    assert str(kept) in told[0] and first_letters(stored(kept)) == "ΒΝΑ"


@pytest.mark.parametrize("is_damaged", [False, True])
def test_a_backup_is_restored(scholar, monkeypatch, is_damaged):
    path = scholar.session.path
    monkeypatch.setattr(backups, "INTERVAL_SECONDS", -1)
    label(scholar, 0, "b")
    scholar.wait()
    scholar.choose("close")
    scholar.open(path)
    label(scholar, 1, "b")
    scholar.wait()
    if is_damaged:
        scholar.choose("close")
        path.write_bytes(path.read_bytes()[:9000])
        assert "damaged" in scholar.open(path).notice
        scholar.window.banner.remedy.click()
    else:
        scholar.choose("restore")
    scholar.wait()
    dialog = scholar.dialog(RestoreDialog)
    assert f"1 page, {1 + is_damaged} checked" in dialog.choices.currentItem().text()
    dialog.accept()
    scholar.wait()
    assert first_letters(scholar.page) == ("ΒΒΑ" if is_damaged else "ΒΝΑ")
