"""Lists and tables that the parts of the register dialog share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from qgis.PyQt.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

AMBER = "#ffe2a8"
NEEDS_ATTENTION = f"background-color: {AMBER}; color: black"


class Choice(QComboBox):
    """Scrolling past it must not change what a column means."""

    def __init__(self) -> None:
        super().__init__()
        self.setMaxVisibleItems(24)
        self.setStyleSheet("combobox-popup: 0")  # or a long list would fill the screen

    def wheelEvent(self, event: Any) -> None:
        event.ignore()

    def offer(self, entries: Iterable[tuple[str, str]], chosen: str) -> None:
        """Texts with their values. A list that the user has opened is left alone."""
        if self.view().isVisible():
            return
        self.clear()
        for text, value in entries:
            self.addItem(text, value)
        self.setCurrentIndex(self.findData(chosen))


class Rows(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setWordWrap(False)
        self.verticalHeader().hide()

    def fill(self, headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        self.setRowCount(0)
        self.setColumnCount(len(headers))
        self.setHorizontalHeaderLabels(headers)
        self.setRowCount(len(rows))
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                item = QTableWidgetItem(as_text(cell))
                item.setToolTip(f"<p>{escape(item.text())}</p>" if item.text() else "")
                self.setItem(row, column, item)
        self.resizeColumnsToContents()


def as_text(value: Any) -> str:
    return "" if value is None else f"{value:.8g}" if isinstance(value, float) else str(value)
