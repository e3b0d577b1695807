"""The witnesses, and the choice of which differences are listed."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QMenu,
    QWidget,
)

from uncial.collation.findings import Difference, DifferenceKind
from uncial.collation.selection import Selection
from uncial.formats.readers.registry import TEXT_SUFFIXES
from uncial_app.gui.views.collate.state import Collating
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.layout import button, named, panel, row
from uncial_app.gui.widgets.look import ElidedLabel

KINDS = f"Transcriptions and projects ({' '.join(f'*{x}' for x in TEXT_SUFFIXES)} *.uncial)"
NONE_YET = "Add other manuscripts, to see who shares each reading."


class WitnessBar(QWidget):
    """Emits `changed` when its `selection` has."""

    changed = Signal()

    def __init__(self, collating: Collating) -> None:
        super().__init__()
        self._collating, self._sigla = collating, list[str]()
        self.button, self.menu = button("Witnesses"), QMenu(self)
        self.button.setMenu(self.menu)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.names = ElidedLabel(quiet=True)
        self.spelling, self.doubtful = QCheckBox(), QCheckBox()
        self.spelling.setChecked(True)
        self.doubtful.setChecked(True)
        self.singular = QCheckBox()
        self.kind = named(QComboBox(), "Kind of difference")
        self.witness = named(QComboBox(), "Witness that agrees or differs")
        self.singular.setToolTip("Only the readings that none of these witnesses shares.")
        self.kind.addItem("All kinds", ())
        for kind in DifferenceKind:
            self.kind.addItem(f"{kind.value.capitalize()}s", (kind.value,))
        self.kind.addItem("Spelling variants", ("spelling",))
        self.witness.setMinimumContentsLength(12)
        self.witness.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        ticks = self.spelling, self.doubtful, self.singular
        parts = self.button, self.names, *ticks, self.witness, self.kind
        panel(row(*parts, grows=self.names), 0, self)
        for tick in ticks:
            tick.toggled.connect(self.changed)
        for box in self.kind, self.witness:
            box.activated.connect(self.changed)

    @property
    def selection(self) -> Selection:
        agree, differ = self.witness.currentData() or ((), ())
        is_singular = self.singular.isChecked() and bool(self._sigla)
        return Selection(
            spelling=self.spelling.isChecked(),
            doubtful=self.doubtful.isChecked(),
            singular=is_singular,
            kinds=self.kind.currentData(),
            agree=agree,
            differ=differ,
        )

    def add(self) -> None:
        if paths := files.ask_to_open(self, "Add witnesses", KINDS, many=True):
            self._collating.add_witnesses(paths)

    def show_counts(self, every: Sequence[Difference]) -> None:
        """Count these differences beside the ticks, and name the witnesses."""
        collating = self._collating
        sigla = list(collating.sigla.values())
        self.names.set_text(" ".join(map(self._name_of, collating.witnesses)) or NONE_YET)
        self.spelling.setText(f"Spelling variants ({sum(bool(x.spelling) for x in every):,})")
        self.doubtful.setText(f"Doubtful ({sum(bool(x.doubt) for x in every):,})")
        self.singular.setText(f"Only singular ({sum(x.singular for x in every):,})")
        for widget in self.singular, self.witness:
            widget.setVisible(bool(sigla))
        if sigla != self._sigla:
            self._sigla, chosen = sigla, self.witness.currentText()
            self.witness.clear()
            self.witness.addItem("Any witness")
            for siglum in sigla:
                self.witness.addItem(f"{siglum} agrees", ((siglum,), ()))
                self.witness.addItem(f"{siglum} differs", ((), (siglum,)))
            self.witness.setCurrentIndex(max(self.witness.findText(chosen), 0))

    def _name_of(self, path: Path) -> str:
        return self._collating.sigla.get(path) or f"({path.name}: not read)"

    def _fill_menu(self) -> None:
        self.menu.clear()
        self.menu.addAction("Add witnesses…", self.add)
        self.menu.addSeparator()
        for path in self._collating.witnesses:
            title = f"Remove {self._collating.sigla.get(path, path.name)}".replace("&", "&&")
            self.menu.addAction(title, partial(self._collating.remove_witness, path))
