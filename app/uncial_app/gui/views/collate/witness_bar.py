"""The witnesses, and the choice of which differences are listed."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from uncial.collation.findings import DifferenceKind
from uncial.collation.selection import Selection
from uncial.formats.readers.registry import TEXT_SUFFIXES
from uncial_app.gui.views.collate.state import Collating
from uncial_app.gui.widgets import files
from uncial_app.gui.widgets.look import plain_label

KINDS = f"Transcriptions and projects ({' '.join(f'*{x}' for x in TEXT_SUFFIXES)} *.uncial)"
NONE_YET = "Add other manuscripts, to see who shares each reading."


class WitnessBar(QWidget):
    changed = Signal()

    def __init__(self, collating: Collating) -> None:
        super().__init__()
        self._collating, self._sigla = collating, list[str]()
        self.button, self.menu = QPushButton("Witnesses"), QMenu(self)
        self.button.setMenu(self.menu)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.names = plain_label(quiet=True)
        self.names.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.singular, self.kind, self.witness = QCheckBox(), QComboBox(), QComboBox()
        self.singular.setToolTip("Only the readings that none of these witnesses shares.")
        self.kind.addItem("All kinds", ())
        for kind in DifferenceKind:
            self.kind.addItem(f"{kind.value.capitalize()}s", (kind.value,))
        self.kind.addItem("Spelling variants", ("spelling",))
        self.witness.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in self.button, self.names, self.singular, self.witness, self.kind:
            row.addWidget(widget, int(widget is self.names))
        self.singular.toggled.connect(self.changed)
        for box in self.kind, self.witness:
            box.activated.connect(self.changed)

    @property
    def selection(self) -> Selection:
        agree, differ = self.witness.currentData() or ((), ())
        is_singular = self.singular.isChecked() and bool(self._sigla)
        return Selection(
            singular=is_singular, kinds=self.kind.currentData(), agree=agree, differ=differ
        )

    def add(self) -> None:
        if paths := files.ask_to_open(self, "Add witnesses", KINDS, many=True):
            self._collating.add_witnesses(paths)

    def show_count(self, singular: int) -> None:
        """Follows the witnesses too."""
        collating = self._collating
        sigla = list(collating.sigla.values())
        self.names.setText(" ".join(map(self._name_of, collating.witnesses)) or NONE_YET)
        self.singular.setText(f"Only singular readings ({singular:,})")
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
