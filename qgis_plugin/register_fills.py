"""What a register lacks, and the preset and the values that fill it."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QLabel, QLineEdit, QWidget

from .declarations import caption, declared, presets, title
from .language import tr
from .register_corrections import Corrections
from .register_widgets import NEEDS_ATTENTION, Choice, as_text
from .register_words import titled

_OFFERS = {"transmitters": "transmitter", "receivers": "protected", "haps": "platform"}
_NEVER_FILLED = {"name", "preset", "lon", "lat"}


class FillsForm(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.preset, self.another = Choice(), Choice()
        for choice in (self.preset, self.another):
            choice.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        self.preset.activated.connect(lambda: self._fill("preset", self.preset.currentData()))
        self.another.activated.connect(lambda: self._add_chosen())
        self.about = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.edits: dict[str, QLineEdit] = {}
        self.form = QFormLayout(self)
        self.form.addRow(titled("preset"), self.preset)
        self.form.addRow(self.about)
        self.form.addRow(self.another)

    def empty(self) -> None:
        """For another sheet, or another kind of station."""
        while self.edits:
            self.edits.popitem()
            self.form.removeRow(self.form.rowCount() - 2)

    def present(self, review: dict[str, Any], corrections: Corrections) -> None:
        self.review, self.corrections = review, corrections
        self.kind = "haps" if review["role"] == "haps" else "ground"
        preset = presets(self.kind).get(corrections.fills.get("preset", ""), {})
        names = {*declared()["offered"][_OFFERS[review["role"]]], preset.get("name")}
        fitting = sorted((title(name), name) for name in filter(None, names))
        self.preset.offer([(tr("(none)"), ""), *fitting], preset.get("name", ""))
        self.preset.view().setMinimumWidth(self.preset.view().sizeHintForColumn(0) + 30)
        self.about.setText(caption(preset) if preset else "")
        self.about.setVisible(bool(preset))
        needs = {each["column"]: each for each in review["needs"]}
        for name in (*needs, *corrections.fills):
            if name not in self.edits and name != "preset":
                self._add(name)
        for name, edit in self.edits.items():
            lacking = needs[name]["lacking"] if name in needs else 0
            hint = (
                tr("preset: {value}").format(value=as_text(preset[name])) if name in preset else ""
            )
            edit.setPlaceholderText(
                tr("lacking in {n} row(s)").format(n=lacking) if lacking else hint
            )
            edit.setStyleSheet(NEEDS_ATTENTION if lacking else "")
        others = declared()["columns"][self.kind].keys() | {"eirp_dbw"}
        offered = sorted((titled(name), name) for name in others - _NEVER_FILLED - set(self.edits))
        self.another.offer([(tr("Give another value…"), ""), *offered], "")

    def _add(self, name: str) -> None:
        schema = declared()["columns"][self.kind].get(name, {})
        words = schema.get("anyOf", [schema])[0].get("enum")
        edit = field = QLineEdit()
        if words or name == "pattern":
            field = Choice()
            field.setEditable(True)  # a pattern may be a file
            field.addItems(["", *(words or self.review["patterns"])])
            edit = field.lineEdit()
        edit.setText(self.corrections.fills.get(name, ""))
        edit.textChanged.connect(partial(self._fill, name))
        self.edits[name] = edit
        self.form.insertRow(self.form.rowCount() - 1, titled(name), field)

    def _add_chosen(self) -> None:
        if (name := self.another.currentData()) and name not in self.edits:
            self._add(name)
            self.present(self.review, self.corrections)
            self.edits[name].setFocus()

    def _fill(self, name: str, value: str) -> None:
        self.corrections.fills.pop(name, None)
        if value.strip():
            self.corrections.fills[name] = value.strip()
        self.changed.emit()
