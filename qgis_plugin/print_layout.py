"""A result as a print layout: an A4 sheet, and more pages for what does not fit beside the map."""

from __future__ import annotations

from itertools import count
from typing import Any

from qgis.core import (
    QgsLayoutItemLegend,
    QgsLayoutItemPage,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
)
from qgis.PyQt.QtCore import QRectF, QSizeF, Qt
from qgis.PyQt.QtGui import QColor

from . import layout_legend, outdated_layouts
from .language import tr
from .layout_map import add_map, is_world_map
from .layout_text import INK, Paragraph, flow, height_mm, label, place

_PAGE = QRectF(12, 10, 273, 190)  # within the margins of A4, in mm
_COLUMN_MM, _GUTTER_MM, _DEGREES_MM, _BANNER_MM = 84, 6, 5, 9
_LEGEND_SHARE = 0.65  # of the column, unless the text leaves more
_GREY = "#555555"
# Paper and ink, by the state of the report's verdict. Whatever is not named here is a doubt.
_BANNERS = {
    "exceeded": ("#b30000", "#ffffff"),
    "compliant": ("#0072b2", "#ffffff"),
    "result": ("#e4e4e4", INK),
}
_DOUBT = "#ffc20a", INK


def new_layout(
    project: QgsProject,
    name: str,
    caption: dict[str, Any],
    layers: list[QgsMapLayer],
    background: list[QgsMapLayer],
    record: QgsMapLayer | None,
) -> QgsPrintLayout:
    """`caption` is what the engine's command of that name printed."""
    layout = QgsPrintLayout(project)
    layout.undoStack().blockCommands(True)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize("A4", QgsLayoutItemPage.Orientation.Landscape)
    layout.setName(_unused(name, project))
    credits = [Paragraph(" ".join(_credits(caption, background)), 6.5, colour=_GREY)]
    body = _below_head(layout, caption, 0)
    body.setBottom(_PAGE.bottom() - height_mm(credits, _PAGE.width()))
    flow(layout, credits, QRectF(body.bottomLeft(), _PAGE.bottomRight()))
    box = body.adjusted(_DEGREES_MM - 1, 0, -_COLUMN_MM - _GUTTER_MM, -_DEGREES_MM - 1)
    item = add_map(layout, box, layers + background, caption["frame"])
    column = QRectF(body.right() - _COLUMN_MM, box.top(), _COLUMN_MM, box.height())
    _add_verdict(layout, caption, QRectF(column.topLeft(), QSizeF(_COLUMN_MM, _BANNER_MM)))
    column.setTop(column.top() + _BANNER_MM + 2)
    _add_text_and_legend(layout, caption, layout_legend.new_legend(item, layers), column)
    outdated_layouts.tie(layout, box, layers, record, caption["created"])
    layout.undoStack().blockCommands(False)
    project.layoutManager().addLayout(layout)
    return layout


def _unused(name: str, project: QgsProject) -> str:
    names = (f"{name} {number}" if number > 1 else name for number in count(1))
    return next(each for each in names if project.layoutManager().layoutByName(each) is None)


def _below_head(layout: QgsPrintLayout, caption: dict[str, Any], page: int) -> QRectF:
    """Head a page, adding it if need be. Returns the room that is left."""
    if page:
        sheet = QgsLayoutItemPage(layout)
        sheet.setPageSize("A4", QgsLayoutItemPage.Orientation.Landscape)
        layout.pageCollection().addPage(sheet)
    made = tr("Computed on {date} UTC with geosharing {version}").format(
        date=caption["created"][:16].replace("T", " "), version=caption["version"]
    )
    head = [Paragraph(caption["title"], 15, True), Paragraph(made, 8, colour=_GREY)]
    flow(layout, head, _PAGE, page)
    return _PAGE.adjusted(0, height_mm(head, _PAGE.width()) + 1.5, 0, 0)


def _credits(caption: dict[str, Any], background: list[QgsMapLayer]) -> list[str]:
    frame = caption["frame"]
    said = [tr("Azimuthal equidistant projection, WGS84.")]
    if max(frame["half_width_m"], frame["half_height_m"]) > 1e6:
        said.append(tr("The scale is true along lines from the middle of the map."))
    if frame["is_partial"]:
        said.append(tr("Some stations lie outside the map."))
    if background:
        names = "; ".join(dict.fromkeys(map(_credited, background)))
        said.append(tr("Background: {layers}.").format(layers=names))
    return said + caption["credits"]


def _credited(layer: QgsMapLayer) -> str:
    if is_world_map(layer):
        return tr("Natural Earth, with indicative borders")
    rights = " ".join(layer.metadata().rights())
    return f"{layer.name()} ({rights})" if rights else layer.name()


def _add_verdict(layout: QgsPrintLayout, caption: dict[str, Any], box: QRectF) -> None:
    paper, ink = _BANNERS.get(caption["state"], _DOUBT)
    banner = label(layout, Paragraph(caption["verdict"], 12, True, ink), box)
    banner.setId("verdict")
    banner.setBackgroundEnabled(True)
    banner.setBackgroundColor(QColor(paper))
    banner.setHAlign(Qt.AlignmentFlag.AlignHCenter)
    banner.setVAlign(Qt.AlignmentFlag.AlignVCenter)


def _add_text_and_legend(
    layout: QgsPrintLayout, caption: dict[str, Any], legend: QgsLayoutItemLegend, column: QRectF
) -> None:
    """The count of warnings comes first, so that it is on the sheet whatever else is."""
    warnings = tr("Warnings: {count}").format(count=caption["warning_count"])
    text = [Paragraph(warnings, 8.5, colour=_GREY), *map(Paragraph, caption["findings"])]
    if caption["reservations"]:
        text.append(Paragraph(tr("Reservations"), is_bold=True))
        text += [Paragraph(each, 7.5) for each in caption["reservations"]]
    spare_mm = column.height() - height_mm(text, column.width()) - 2
    size = layout_legend.fitted(legend, QSizeF(column.width(), spare_mm), 2)
    room = QSizeF(column.width(), _LEGEND_SHARE * column.height())
    if (size := size or layout_legend.fitted(legend, room, 2)) is not None:
        column.setBottom(column.bottom() - size.height() - 2)
        place(legend, QRectF(column.left(), column.bottom() + 2, size.width(), size.height()))
    if size is None or height_mm(text, column.width()) > column.height():
        more = Paragraph(tr("Continued on the next page."), is_bold=True)
        column.setBottom(column.bottom() - more.height_mm(column.width()))
        label(layout, more, QRectF(column.bottomLeft(), QSizeF(column.width(), more.line_mm + 1)))
    text, pages = flow(layout, text, column), count(1)
    if size is None:
        body = _below_head(layout, caption, page := next(pages))
        size = layout_legend.fitted(legend, body.size(), 6) or body.size()
        place(legend, QRectF(body.topLeft(), size), page)
    while text:
        body = _below_head(layout, caption, page := next(pages))
        body.setWidth(2 * body.width() / 3)  # a line that the eye can follow
        text = flow(layout, text, body, page)
