"""What an editor's expansion counts for in a collation."""

from support.shared import SHARED
from uncial.collation.collator import Collator
from uncial.collation.doubt import OVERLINE
from uncial.collation.edition import Edition, read_texts
from uncial.document.alphabet import load_alphabet
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import read_drafts

GREEK = load_alphabet()
MARK = """εἴ τις θέλει ὀπίσω μου ἐλθεῖν, ἀπαρνησάσθω ἑαυτὸν καὶ ἀράτω τὸν σταυρὸν αὐτοῦ καὶ
ἀκολουθείτω μοι. ὃς γὰρ ἐὰν θέλῃ τὴν ψυχὴν αὐτοῦ σῶσαι ἀπολέσει αὐτήν· ὃς δʼ ἂν ἀπολέσει τὴν ψυχὴν
αὐτοῦ ἕνεκεν {} καὶ τοῦ εὐαγγελίου σώσει αὐτήν."""
PAUL = """χάρις ὑμῖν καὶ εἰρήνη ἀπὸ θεοῦ πατρὸς ἡμῶν καὶ κυρίου Ἰησοῦ Χριστοῦ. Εὐχαριστῶ τῷ θεῷ μου
πάντοτε περὶ ὑμῶν ἐπὶ τῇ χάριτι τοῦ θεοῦ τῇ δοθείσῃ ὑμῖν ἐν Χριστῷ Ἰησοῦ, ὅτι ἐν παντὶ ἐπλουτίσθητε
ἐν αὐτῷ, ἐν παντὶ λόγῳ"""


def collated(name, text, folder):
    (draft,) = read_drafts(SHARED / "cases" / name, GREEK)
    (path := folder / "edition.txt").write_text(text, "utf-8")
    page, notes = build(draft, GREEK, None)
    return Collator(Edition(read_texts([path], GREEK), GREEK)).collate(1, page).differences, notes


def test_an_expanded_word_is_compared_in_full(shared, tmp_path):
    name = "25-expansion-with-no-sign.xml"
    assert not collated(name, MARK.format("ἐμοῦ"), tmp_path)[0]
    (difference,) = collated(name, MARK.format("ἐμῶν"), tmp_path)[0]
    assert difference.manuscript == "ΕΜ(ΟΥ)"


def test_a_nu_stroke_on_a_bare_nomen_sacrum_is_no_sure_difference(shared, tmp_path):
    differences, notes = collated("26-stroke-on-a-nomen-sacrum.xml", PAUL, tmp_path)
    assert [x.doubt for x in differences] == [OVERLINE] * 2
    assert ["ιυ" in notes[0], "θυ" in notes[1]] == [True, True]
