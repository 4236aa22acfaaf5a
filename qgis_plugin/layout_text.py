"""Text on a print layout: wrapped here, so that its height is known, and never evaluated."""

from __future__ import annotations

import re
from typing import NamedTuple

from qgis.core import (
    QgsLayout,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF

OURS = "geosharing"  # a custom property of the items that the plugin made
INK = "#1a1a1a"
_MM_PER_PT, _MEASURED_PX = 25.4 / 72, 200
_SLACK = 1.04  # QGIS's releases set type a little differently
_GAP_LINES = 0.3


class Paragraph(NamedTuple):
    text: str
    size_pt: float = 8.5
    is_bold: bool = False
    colour: str = INK

    @property
    def font(self) -> QFont:
        font = QFont()
        font.setPointSizeF(self.size_pt)
        font.setBold(self.is_bold)
        return font

    @property
    def text_format(self) -> QgsTextFormat:
        text_format = QgsTextFormat.fromQFont(self.font)
        text_format.setColor(QColor(self.colour))
        return text_format

    @property
    def line_mm(self) -> float:
        metrics, mm_per_px = self._ruler()
        return metrics.lineSpacing() * mm_per_px * _SLACK

    def lines(self, width_mm: float) -> list[str]:
        metrics, mm_per_px = self._ruler()

        def fits(text: str) -> bool:
            return metrics.horizontalAdvance(text) * mm_per_px * _SLACK <= width_mm

        lines = [""]
        for word in re.split(r"[ \t\r\n]+", self.text.strip()):  # not at a no-break space
            joined = f"{lines[-1]} {word}".lstrip(" ")
            if fits(joined):
                lines[-1] = joined
                continue
            lines += [""] * bool(lines[-1])
            for letter in word:
                lines += [""] * (not fits(lines[-1] + letter))
                lines[-1] += letter
        return lines

    def height_mm(self, width_mm: float) -> float:
        return (len(self.lines(width_mm)) + _GAP_LINES) * self.line_mm

    def _ruler(self) -> tuple[QFontMetricsF, float]:
        font = self.font
        font.setPixelSize(_MEASURED_PX)
        return QFontMetricsF(font), self.size_pt * _MM_PER_PT / _MEASURED_PX


def literal(text: str) -> str:
    """A label would evaluate `[% %]`, and put the day in place of `$CURRENT_DATE`."""
    return re.sub(r"\[(?=%)|\$(?=CURRENT_DATE)", lambda found: f"[%'{found[0]}'%]", text)


def place(item: QgsLayoutItem, box: QRectF, page: int = 0) -> None:
    item.setCustomProperty(OURS, True)
    item.layout().addLayoutItem(item)
    item.attemptResize(QgsLayoutSize(box.width(), box.height()))
    item.attemptMove(QgsLayoutPoint(box.left(), box.top()), page=page)


def label(layout: QgsLayout, text: Paragraph, box: QRectF, page: int = 0) -> QgsLayoutItemLabel:
    item = QgsLayoutItemLabel(layout)
    item.setText(literal("\n".join(text.lines(box.width()))))
    if hasattr(item, "setTextFormat"):  # from QGIS 3.24
        item.setTextFormat(text.text_format)
    else:
        item.setFont(text.font)
        item.setFontColor(QColor(text.colour))
    item.setMargin(0)
    place(item, box, page)
    return item


def height_mm(paragraphs: list[Paragraph], width_mm: float) -> float:
    return sum(each.height_mm(width_mm) for each in paragraphs)


def flow(
    layout: QgsLayout, paragraphs: list[Paragraph], box: QRectF, page: int = 0
) -> list[Paragraph]:
    """Set paragraphs from the top of the box down. Returns what found no room."""
    top, width = box.top(), box.width()
    for number, each in enumerate(paragraphs):
        following, room_mm = paragraphs[number + 1 :], box.bottom() - top + 1e-6
        heading_of = following[:1] if each.is_bold else []
        if height_mm([each, *heading_of], width) > room_mm and number:
            return paragraphs[number:]
        if each.height_mm(width) > room_mm:  # longer than the whole box
            lines, count = each.lines(width), int(room_mm / each.line_mm - _GAP_LINES)
            flow(layout, [each._replace(text=" ".join(lines[:count]))] * (count > 0), box, page)
            return [each._replace(text=" ".join(lines[max(count, 0) :])), *following]
        label(layout, each, QRectF(box.left(), top, width, each.height_mm(width)), page)
        top += each.height_mm(width)
    return []
