"""The part of the live panel that says the answer: verdict, findings, warnings and budget."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QModelIndex, QSize, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QHeaderView,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
)

from . import legends
from .language import tr
from .live_inputs import Scene
from .wording import figures, worded

Answer = dict[str, Any]

_STATIONS = Qt.ItemDataRole.UserRole
_SPACING_PX = 3
_NEUTRAL = "#e4e4e4", "#1a1a1a"
_COLOURS = {  # of the ground and the words; as on the map
    "exceeded": ("#b30000", "white"),
    "incomplete": ("#ffc20a", "#1a1a1a"),
    "compliant": ("#0072b2", "white"),
}


class Banner(QLabel):
    """Always two lines high, so that the sliders below it stay under the pointer."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setMinimumWidth(1)

    def say(self, state: str, detail: str = "", verdict: str | None = None) -> None:
        ground, ink = _COLOURS.get(verdict or "", _NEUTRAL)
        self.setStyleSheet(f"background: {ground}; color: {ink}; padding: 6px; font-weight: bold")
        self.setText(f"{state}\n{detail}")

    def show_answer(self, answer: Answer) -> None:
        states = {
            "exceeded": tr("Exceeded"),
            "incomplete": tr("Incomplete"),
            "compliant": tr("Compliant"),
            None: tr("Coarse answer: no verdict yet")
            if answer["is_coarse"]
            else tr("Exact answer"),
        }
        self.say(states[answer["verdict"]], _main_figure(answer), answer["verdict"])


def _main_figure(answer: Answer) -> str:
    margin_db, reach, is_coarse = answer["margin_db"], answer["reach"], answer["is_coarse"]
    if margin_db is not None:
        words = tr("Worst margin: about {db} dB") if is_coarse else tr("Worst margin: {db} dB")
        return words.format(db=figures(f"{margin_db:+.{0 if is_coarse else 2}f}").replace("-", "−"))
    if reach is None:
        return ""
    words = tr("Reach: about {km} km") if is_coarse else tr("Reach: {km} km")
    words = tr("Reach: over {km} km") if reach["is_clipped"] else words
    return words.format(km=figures(f"{reach['km']:.1f}"))


class Details(QTabWidget):
    stations_wanted = pyqtSignal(object)  # their names

    def __init__(self) -> None:
        super().__init__()
        self.findings, self.warnings = _list(), _list()
        self.budget = QTreeWidget(columnCount=3, rootIsDecorated=False, headerHidden=True)
        self.budget.header().setStretchLastSection(False)
        self.budget.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.budget.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.addTab(self.findings, tr("Findings"))
        self.addTab(self.budget, tr("Budget"))
        self.addTab(self.warnings, tr("Warnings"))
        for each in (self.findings, self.warnings):
            each.itemClicked.connect(self._follow)
            each.itemActivated.connect(self._follow)

    def say(self, text: str = "") -> None:
        """In the place of an answer."""
        for each in (self.findings, self.warnings, self.budget):
            each.clear()
        self.setTabText(2, tr("Warnings"))
        if text:
            self.findings.addItem(text)
            self.setCurrentIndex(0)

    def show_answer(self, answer: Answer, scene: Scene) -> None:
        self.say()
        record = answer["record"]
        by_severity: dict[str, list[QListWidgetItem]] = {"finding": [], "warning": [], "note": []}
        for message in record["messages"]:
            if message["severity"] in by_severity:
                by_severity[message["severity"]].append(_item(message, scene))
        for item in by_severity["finding"]:
            self.findings.addItem(item)
        for item in by_severity["warning"] + by_severity["note"]:
            self.warnings.addItem(item)
        if not answer["is_coarse"]:
            self.setTabText(2, tr("Warnings ({count})").format(count=len(by_severity["warning"])))
        self._show_budget(answer["budget"], record)

    def _show_budget(self, lines: list[dict[str, Any]], record: dict[str, Any]) -> None:
        case = None
        for line in lines:
            if line["case"] != case:
                case = line["case"]
                heading = QTreeWidgetItem(self.budget, [legends.cell(case, record)])
                font = heading.font(0)
                font.setBold(True)
                heading.setFont(0, font)
                heading.setFirstColumnSpanned(True)
            value = "" if line["value"] is None else figures(f"{line['value']:.2f}")
            item, unit = (legends.cell(line[key] or "", record) for key in ("item", "unit"))
            row = QTreeWidgetItem(self.budget, [item, value, unit])
            row.setToolTip(0, f"<p>{escape(item)}</p>")  # a narrow panel cuts it short
            row.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def _follow(self, item: QListWidgetItem) -> None:
        if names := item.data(_STATIONS):
            self.stations_wanted.emit(names)


class _Wrapping(QStyledItemDelegate):
    """Qt measures a line as wider than it draws it, and a finding would lose its last words."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex) -> QSize:
        narrower = QStyleOptionViewItem(option)
        narrower.rect.setWidth(self.parent().viewport().width() - 4 * _SPACING_PX)
        return super().sizeHint(narrower, index)


def _list() -> QListWidget:
    found = QListWidget(wordWrap=True, spacing=_SPACING_PX)
    found.setItemDelegate(_Wrapping(found))
    found.setResizeMode(QListWidget.ResizeMode.Adjust)
    found.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    found.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
    found.setTextElideMode(Qt.TextElideMode.ElideNone)
    return found


def _item(message: dict[str, Any], scene: Scene) -> QListWidgetItem:
    text = scene.in_users_terms(worded(message))
    item = QListWidgetItem(
        tr("Note: {text}").format(text=text) if message["severity"] == "note" else text
    )
    if message["severity"] == "warning":
        item.setIcon(QgsApplication.getThemeIcon("/mIconWarning.svg"))
    if message["stations"]:
        item.setData(_STATIONS, message["stations"])
        item.setToolTip(tr("Click to go to the station."))
    return item
