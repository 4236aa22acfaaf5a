"""The register's columns, each with lists to correct what it is read as and in what unit."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView

from .language import tr
from .register_corrections import Corrections
from .register_widgets import AMBER, Choice, Rows
from .register_words import without_unit

_HEADER, _SAMPLES, _READ_AS, _UNIT = range(4)
_UNSETTLED = "?"  # the value of an entry that only describes, and cannot be a correction
# What registers mostly hold. It heads the list, and the rest follows by the alphabet.
_USUAL = (
    "name lon lat x y height_m height_amsl_m frequency_mhz bandwidth_mhz power_dbw eirp_dbw "
    "erp_dbw gain_dbi azimuth_deg elevation_deg downtilt_deg altitude_km"  # not shown
)


class ColumnsTable(Rows):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.shown: list[Any] = []

    def lists_of(self, row: int) -> tuple[Choice, Choice]:
        return self.cellWidget(row, _READ_AS), self.cellWidget(row, _UNIT)

    def present(self, review: dict[str, Any], corrections: Corrections) -> None:
        self.choices, self.corrections = review["choices"], corrections
        columns = review["columns"]
        cells = [[each["header"], "  |  ".join(each["samples"])] for each in columns]
        if cells != self.shown:
            self.shown = cells
            self._lay_out()
        faulty = {header for each in review["faults"] for header in each["columns"]}
        warned = [each for each in review["messages"] if each["severity"] == "warning"]
        doubted = faulty | {header for each in warned for header in each["columns"]}
        usual = [name for name in _USUAL.split() if name in self.choices]
        rest = sorted(self.choices.keys() - set(usual), key=without_unit)
        offered = [(without_unit(name), name) for name in (*usual, *rest)]
        for row, column in enumerate(columns):
            self._present_column(row, column, offered, column["header"] in faulty)
            self._mark(row, column["header"] in doubted)

    def _lay_out(self) -> None:
        self.fill([tr("Column"), tr("Its first values"), tr("Read as"), tr("Unit")], self.shown)
        for row in range(self.rowCount()):
            for place, act in ((_READ_AS, self._field_chosen), (_UNIT, self._unit_chosen)):
                choice = Choice()
                choice.activated.connect(partial(act, row))
                self.setCellWidget(row, place, choice)
        letter = self.fontMetrics().averageCharWidth()
        self.setColumnWidth(_HEADER, min(self.columnWidth(_HEADER), 30 * letter))
        self.setColumnWidth(_READ_AS, 30 * letter)
        self.setColumnWidth(_UNIT, 17 * letter)
        self.horizontalHeader().setSectionResizeMode(_SAMPLES, QHeaderView.ResizeMode.Stretch)

    def _present_column(
        self, row: int, column: dict[str, Any], offered: list[tuple[str, str]], is_faulty: bool
    ) -> None:
        read_as, unit = self.lists_of(row)
        field = column["field"] or self.corrections.columns.get(column["header"], [""])[0]
        entries = [(tr("(not read)"), ""), *offered]
        if column["serves"] or (is_faulty and not field):
            said = {
                "unit": tr("Unit of: {field}"),
                "reference": tr("Reference of: {field}"),
                "check": tr("Check of: {field}"),
                "shape": tr("The point"),
            }.get(column["serves"], tr("Choose…"))
            entries.insert(0, (said.format(field=without_unit(field)), _UNSETTLED))
            field = _UNSETTLED
        read_as.offer(entries, field)
        units = [(each, each) for each in self.choices.get(field, ()) if each]
        if column["unit_from"]:
            units = [(column["unit"] or tr("In each row"), column["unit"])]
        elif units and not column["unit"]:
            units.insert(0, (tr("Choose…"), ""))
        elif column["unit"] and (column["unit"],) * 2 not in units:
            units.insert(0, (column["unit"], column["unit"]))
        unit.offer(units, column["unit"])
        unit.setEnabled(len(units) > 1)
        unit.setToolTip(tr("The file states this unit.") if column["unit_from"] else "")

    def _mark(self, row: int, is_doubted: bool) -> None:
        for item in (self.item(row, _HEADER), self.item(row, _SAMPLES)):
            item.setData(Qt.ItemDataRole.BackgroundRole, QColor(AMBER) if is_doubted else None)
            item.setData(Qt.ItemDataRole.ForegroundRole, QColor("black") if is_doubted else None)

    def _field_chosen(self, row: int, _: int) -> None:
        header, field = self.shown[row][_HEADER], self.lists_of(row)[0].currentData()
        if field == _UNSETTLED:
            return
        if not field:
            self.corrections.ignore(header)
        elif field != self.corrections.columns.get(header, [""])[0]:
            self.corrections.read_as(header, field, self.choices[field][""])
        self.lists_of(row)[1].setEnabled(False)  # it still lists the units of the last choice
        self.changed.emit()

    def _unit_chosen(self, row: int, _: int) -> None:
        field, unit = (each.currentData() for each in self.lists_of(row))
        if unit in self.choices[field]:
            self.corrections.read_as(self.shown[row][_HEADER], field, self.choices[field][unit])
            self.changed.emit()
