"""The legend of a print layout: only what its map draws."""

from __future__ import annotations

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsFeatureRequest,
    QgsGeometry,
    QgsLayerTreeLayer,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutUtils,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSizeF

from .language import tr
from .layout_map import view_of
from .layout_text import Paragraph, literal

_MOST_ENTRIES = 24  # of one layer; the colours of more cannot be told apart


def new_legend(item: QgsLayoutItemMap, layers: list[QgsMapLayer]) -> QgsLayoutItemLegend:
    """Of these layers of the map. It is not on the layout yet."""
    legend = QgsLayoutItemLegend(item.layout())
    legend.setId("legend")
    legend.setLinkedMap(item)
    legend.setAutoUpdateModel(False)
    legend.setBoxSpace(0)
    legend.setBackgroundEnabled(False)
    legend.setSplitLayer(True)
    legend.setSymbolWidth(6)
    legend.setSymbolHeight(3)
    legend.setMaximumSymbolSize(4)
    style = QgsLegendStyle.Style
    legend.rstyle(style.Subgroup).setMargin(QgsLegendStyle.Side.Top, 2)
    legend.rstyle(style.Symbol).setMargin(QgsLegendStyle.Side.Top, 1)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    view = view_of(item)
    # A lone symbol has no heading, so after another layer it would seem to be of that one.
    for layer in sorted(filter(_needs_key, layers), key=lambda each: _lone_symbol(each) is None):
        _keep_drawn(legend, root.addLayer(layer), view)
    return legend


def _drawn_entries(layer: QgsVectorLayer, count: int, view: QgsGeometry) -> list[int]:
    """QGIS's own hit test takes seconds over a border's samples, and fails across 180°."""

    def is_drawn(condition: str) -> bool:
        request = QgsFeatureRequest(view.boundingBox()).setFilterExpression(condition)
        return any(view.intersects(each.geometry()) for each in layer.getFeatures(request))

    renderer = layer.renderer()
    if not isinstance(renderer, QgsCategorizedSymbolRenderer):
        return list(range(count)) if is_drawn("true") else []
    column = renderer.classAttribute()
    column = QgsExpression.quotedColumnRef(column) if column in layer.fields().names() else column
    drawn = []
    for number, category in enumerate(renderer.categories()):
        value = category.value()
        is_plain = isinstance(value, str) and value  # else the user's: merged, or "all others"
        condition = f"({column}) = {QgsExpression.quotedString(value)}" if is_plain else "true"
        if category.renderState() and is_drawn(condition):
            drawn.append(number)
    return drawn


def _lone_symbol(layer: QgsMapLayer) -> QgsSymbol | None:
    renderer = layer.renderer()
    return renderer.symbol() if isinstance(renderer, QgsSingleSymbolRenderer) else None


def _needs_key(layer: QgsMapLayer) -> bool:
    """Neither a raster's second half, nor a layer that only carries names."""
    symbol = _lone_symbol(layer)
    look = {} if symbol is None else symbol.symbolLayer(0).properties()
    is_blank = look.get("style") == look.get("outline_style") == "no"
    return not (is_blank or layer.source().endswith("_east_of_180"))


def _keep_drawn(legend: QgsLayoutItemLegend, node: QgsLayerTreeLayer, view: QgsGeometry) -> None:
    model, layer = legend.model(), node.layer()
    node.setName(layer.name())
    entries = model.layerOriginalLegendNodes(node)
    if isinstance(layer, QgsVectorLayer):
        kept = _drawn_entries(layer, len(entries), view)
    else:  # without the line that names the band
        kept = [n for n, each in enumerate(entries) if type(each).__name__ != "QgsSimpleLegendNode"]
    if not kept:
        model.rootGroup().removeChildNode(node)
        return
    if len(kept) > _MOST_ENTRIES:
        title = tr("{layer} (the first {shown} of {count})")
        title = title.format(layer=layer.name(), shown=_MOST_ENTRIES, count=len(kept))
        node.setCustomProperty("legend/title-label", literal(title))
    QgsMapLayerLegendUtils.setLegendNodeOrder(node, kept[:_MOST_ENTRIES])
    model.refreshLayerLegend(node)


def fitted(legend: QgsLayoutItemLegend, room: QSizeF, most_columns: int) -> QSizeF | None:
    """Set it in the largest type and the fewest columns that fit. Its size, or None if none do."""
    for size_pt in (8, 7, 6):
        _set_type(legend, size_pt)
        for columns in range(1, most_columns + 1):
            legend.setColumnCount(columns)
            renderer = QgsLegendRenderer(legend.model(), legend.legendSettings())
            context = QgsLayoutUtils.createRenderContextForLayout(legend.layout(), None)
            size = renderer.minimumSize(context)
            if size.width() <= room.width() and size.height() <= room.height():
                return size
    return None


def _set_type(legend: QgsLayoutItemLegend, size_pt: float) -> None:
    style = QgsLegendStyle.Style
    for part, is_bold in ((style.Subgroup, True), (style.SymbolLabel, False)):
        own, text = legend.rstyle(part), Paragraph("", size_pt, is_bold)
        if hasattr(own, "setTextFormat"):  # from QGIS 3.30
            own.setTextFormat(text.text_format)
        else:
            own.setFont(text.font)
