"""A transcription of any length in the Codex Sinaiticus Project's TEI, made up from its two
specifications, with the text that should come of it."""

import random
from itertools import count

COLUMNS, LINES, LETTERS = 4, 48, 13
_BOOKS = ("MARK", "Mark"), ("1CHR", "1 Chronicles"), ("JER", "Jeremiah")


class Codex:
    """`is_early` gives version 1, and else 1.94. `first` and `corrected` are each hand's words, and
    `lines` the first hand's letters on each line."""

    def __init__(self, pages, is_early):
        self.is_early, self._random = is_early, random.Random(0)
        self.first, self.corrected, self.lines, self.pages, self.verses = [], [], [], [], []
        self._vocabulary = [self._letters(self._random.randint(2, 9)) for _ in range(30_000)]
        self._line = -1
        parts = ['<div type="wit">', self._breaks()]
        for number in count():
            code, name = _BOOKS[number // 4000 % 3]
            chapter, verse = number // 40 % 100 + 1, number % 40 + 1
            self.verses.append(f"{name} {chapter}:{verse}")
            ident = f'{"id" if is_early else "xml:id"}="V-B7K{chapter}V{verse}-07-{code}"'
            words = "".join(self._item() for _ in range(self._random.randint(8, 25)))
            parts.append(
                f'<div type="chapter" n="{chapter}"><ab {ident} n="{verse}">{words}</ab></div>'
            )
            if self._line >= (pages - 0.5) * COLUMNS * LINES:
                break
        body = "\n".join([*parts, "</div>"])
        header = "<teiHeader><titleStmt><title>Ψ</title></titleStmt></teiHeader>"
        if is_early:
            self.xml = f"<egXML>{header}{body}</egXML>"
        else:
            self.xml = f'<TEI xmlns="http://www.tei-c.org/ns/1.0">{header}<text><body>{body}</body></text></TEI>'

    def _letters(self, size):
        return "".join(self._random.choices("αβγδεζηθικλμνξοπρϲτυφχψω", k=size))

    def _item(self):
        word, other = self._random.choices(self._vocabulary, k=2)
        chance = self._random.random()
        if chance < 0.05:
            return self._correction(word, other, chance)
        self.first.append(word := "ϗ" if chance < 0.07 and not self.is_early else word)
        self.corrected.append(word)
        return self._word(word) + "<pc>·</pc>" * (chance > 0.9 and not self.is_early)

    def _correction(self, word, other, chance):
        """An omission, a deletion, a change, or one whose line breaks are in the corrector's
        text."""
        first, second = [word] * (chance > 0.01), [other] * (not 0.01 < chance < 0.02)
        kind, hand = ("main-corr", "n") if self.is_early else ("orig", "hand")
        is_overwritten = chance > 0.045
        if is_overwritten:
            second = [word[:-1] + "ω"]
        self.first += first
        self.corrected += second
        laid = "".join(self._word(x, word) for x in (second if is_overwritten else first))
        bare = "".join(f"<w>{x}</w>" for x in (first if is_overwritten else second))
        own, later = f'<rdg type="{kind}">', f'<rdg type="corr" {hand}="ca">'
        first, second = (later, own) if is_overwritten else (own, later)
        return f"<app>{first}{laid}</rdg>{second}{bare}</rdg></app>"

    def _word(self, word, first=None):
        before, inside = "", ""
        for at, letter in enumerate(word):
            if len(self.lines[-1]) == LETTERS:
                hyphen = '<hi rend="kwhyphen"/>' if self.is_early else '<note type="hyphen"/>'
                if at:
                    inside += hyphen + self._breaks(' break="no"' * (not self.is_early))
                else:
                    before = self._breaks()
            self.lines[-1] += (first or word)[at]
            inside += '<ex rend="ϗ">και</ex>' if letter == "ϗ" else letter
        tags = (
            "" if self.is_early else f' corresp="{word}" lemma="3056" morph="N1T DSM" norm="{word}"'
        )
        return f'{before}<w n="{len(self.first) % 50}"{tags}>{inside}</w>'

    def _breaks(self, joined=""):
        self._line += 1
        self.lines.append("")
        page, column, line = self._place(self._line)
        is_column, is_page = line == 1, line == column == 1
        self.pages += [page] * is_page
        number = self._line // (COLUMNS * LINES) + 1
        canon = "οη<lb/>ϛ" * (line == 20)
        if self.is_early:
            last = self._place(self._line - 1)
            ends = [("lb", last), *[("cb", last[:2])] * is_column, *[("pb", last[:1])] * is_page]
            text = "".join(_paired(tag, at, "E", "S") + "/>" for tag, at in ends * bool(self._line))
            title = '<margin type="margincenter"><note type="rt"><w>κατα</w></note></margin>'
            title = f'<margin type="topmargin">{title}</margin>'
            if is_page:
                text += (
                    f'{_paired("pb", [page], "S", "E")} scribeid="A" localfol="{number}"/>{title}'
                )
            text += f"{_paired('cb', [page, column], 'S', 'E')}/>" * is_column
            margin = f'<margin><note type="ECN">{canon}</note></margin>' * bool(canon)
            return f"{text}\n{_paired('lb', [page, column, line], 'S', 'E')}>{margin}</lb>"
        title = '<note type="running-title"><w>κατα</w></note>'
        title = f'<seg type="margin" subtype="page-top-margin">{title}</seg>'
        text = f'<pb xml:id="Q{page}" hand="A" folionum="{number}"/>{title}' * is_page
        text += f'<cb xml:id="Q{page}-{column}"/>' * is_column
        margin = (
            f'<seg type="margin" subtype="line-left"><note type="Eusebian">{canon}</note></seg>'
        )
        return f'{text}\n<lb xml:id="Q{page}-{column}-{line}"{joined}/>{margin * bool(canon)}'

    def _place(self, line):
        side = line // (COLUMNS * LINES)
        page = f"{side // 16 + 34}-{side % 16 // 2 + 1}{'rv'[side % 2]}"
        return page, line // LINES % COLUMNS + 1, line % LINES + 1


def _paired(tag, place, own, other):
    name = "-".join(map(str, place))
    return f'<{tag} id="{own}-{name}" corres="{other}-{name}"'
