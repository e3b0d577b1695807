import pypdfium2
from PySide6.QtWidgets import QDialogButtonBox

from uncial.project.images import ImageLink
from uncial.project.source import source_of
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.dialogs.preview import PreviewDialog
from uncial_app.gui.dialogs.source import FolioDialog, SourceDialog


def test_the_source_and_the_folios_name_the_pages_and_head_the_print(scholar, answer, tmp_path):
    def listed():
        pages = scholar.bench.transcribe.pages.model()
        return [pages.index(at).data().split("\n")[0] for at in range(3)]

    def opened(command, kind):
        scholar.choose(command)
        return scholar.dialog(kind)

    for name in "cover", "third":
        scholar.session.project.add_page(name, ImageLink.awaiting(f"{name}.jpg"))
    scholar.session.refresh_entries()
    dialog = opened("folios", FolioDialog)
    dialog.pages.topLevelItem(1).setSelected(False)
    dialog.first.setText("Q7-f8v")
    assert "how many leaves" in dialog.problem.text() and not dialog.number.isEnabled()
    dialog.quire_leaves.setValue(8)
    dialog.number.click()
    assert listed() == ["Q7-f8v", "cover", "Q8-f1r"]
    assert scholar.window.windowTitle().startswith("Q7-f8v — ")

    dialog = opened("folios", FolioDialog)
    dialog.first.setText("1r")
    dialog.number.click()
    assert "leaf is Q7-f8v, not 1r" in dialog.problem.text() and listed()[0] == "Q7-f8v"
    dialog.replace.setChecked(True)
    dialog.number.click()
    assert listed() == ["1r", "1v", "2r"]
    scholar.choose("undo")
    assert (listed()[1], scholar.page.citation) == ("cover", "Q7-f8v")

    dialog = opened("source", SourceDialog)
    dialog.siglum.setText("P999")
    dialog.transcribers.setPlainText("Ann\n\nBo\n")
    dialog.accept()
    dialog = opened("preview", PreviewDialog)
    scholar.wait()
    assert len(dialog.sheets.shown) == 1 and dialog.remark.isHidden()
    (export,) = (
        x
        for x in dialog.buttons.buttons()
        if dialog.buttons.buttonRole(x) == QDialogButtonBox.ButtonRole.AcceptRole
    )
    export.click()
    path = answer(tmp_path / "print.pdf")
    scholar.dialog(ExportDialog).accept()
    scholar.wait()
    text = pypdfium2.PdfDocument(path.read_bytes())[0].get_textpage().get_text_range()
    assert text.splitlines()[:3] == ["P999", "Q7-f8v", "Transcribed by Ann; Bo"]


def test_the_scholar_is_engaged_while_typing_a_line_or_describing_the_source(scholar):
    session, transcription = scholar.session, scholar.bench.transcribe.transcription
    session.select([scholar.glyph(1, 0).id])
    assert not session.is_engaged()
    transcription.retype()
    assert session.is_engaged()
    scholar.press("Escape")
    assert not session.is_engaged()
    dialog = SourceDialog(scholar.bench, session)
    dialog.open()
    assert session.is_engaged()
    dialog.siglum.setText("01")
    dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).click()
    assert not session.is_engaged() and source_of(session.project).siglum == "01"
    scholar.choose("undo")
    assert source_of(session.project).siglum == ""
    scholar.choose("redo")
    assert source_of(session.project).siglum == "01"
