"""How a register's file is taken as a whole: its sheet, kind of station, CRS and encoding."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsCoordinateReferenceSystem
from qgis.gui import QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFormLayout, QWidget

from .language import tr
from .register_corrections import Corrections
from .register_widgets import Choice


def _encodings() -> dict[str, str]:
    return {
        "cp1252": tr("Western European"),
        "cp1250": tr("Central European"),
        "iso8859-2": tr("Central European"),
        "cp1251": tr("Cyrillic"),
        "koi8-r": tr("Cyrillic"),
        "cp1253": tr("Greek"),
        "cp1254": tr("Turkish"),
        "cp1255": tr("Hebrew"),
        "cp1256": tr("Arabic"),
        "cp1257": tr("Baltic"),
        "cp1258": tr("Vietnamese"),
        "cp874": tr("Thai"),
        "shift_jis": tr("Japanese"),
        "gbk": tr("Chinese"),
        "big5": tr("Chinese"),
        "cp949": tr("Korean"),
        "cp850": "DOS",
        "mac_roman": "macOS",
        "utf-8": tr("Any language"),
    }


class SourceForm(QWidget):
    changed = pyqtSignal()
    role_changed = pyqtSignal(str)
    part_changed = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.part, self.role, self.encoding = Choice(), Choice(), Choice()
        self.crs = QgsProjectionSelectionWidget()
        self.crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self.crs.setNotSetText(tr("WGS 84, or as the file says"))
        self.form = QFormLayout(self)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.addRow(tr("Sheet or layer"), self.part)
        self.form.addRow(tr("The stations are"), self.role)
        self.form.addRow(tr("Coordinate system"), self.crs)
        self.form.addRow(tr("Encoding"), self.encoding)
        for widget in (self.part, self.crs, self.encoding):
            self._show(widget, False)
        self.part.activated.connect(lambda: self.part_changed.emit(self.part.currentData()))
        self.role.activated.connect(lambda: self.role_changed.emit(self.role.currentData()))
        self.encoding.activated.connect(lambda: self._encoding_chosen())
        self.crs.crsChanged.connect(self._crs_chosen)

    def present(self, review: dict[str, Any], corrections: Corrections) -> None:
        self.corrections = corrections
        parts = [(each, each) for each in review["parts"]]
        self.part.offer([(tr("(automatic)"), ""), *parts], corrections.part)
        roles = [
            (tr("Transmitters on the ground"), "transmitters"),
            (tr("Receivers on the ground"), "receivers"),
            (tr("High-altitude platforms"), "haps"),
        ]
        self.role.offer(roles, review["role"])
        named = [(f"{script} ({code})", code) for code, script in _encodings().items()]
        self.encoding.offer([(tr("(automatic)"), ""), *named], corrections.encoding)
        self.crs.blockSignals(True)
        self.crs.setCrs(QgsCoordinateReferenceSystem(corrections.crs))
        self.crs.blockSignals(False)
        self._show(self.part, len(parts) > 1 or bool(corrections.part))
        self._show(self.crs, review["takes_crs"] or bool(corrections.crs))
        self._show(self.encoding, review["takes_encoding"] or bool(corrections.encoding))

    def _show(self, widget: QWidget, matters: bool) -> None:
        widget.setVisible(matters)
        self.form.labelForField(widget).setVisible(matters)

    def _encoding_chosen(self) -> None:
        self.corrections.encoding = self.encoding.currentData()
        self.changed.emit()

    def _crs_chosen(self, crs: QgsCoordinateReferenceSystem) -> None:
        is_known = crs.authid().startswith(("EPSG:", "ESRI:", "IGNF:"))  # not only to this QGIS
        self.corrections.crs = crs.authid() if is_known else crs.toWkt()
        self.changed.emit()
