"""The map of a print layout, with its graticule, scale bar and north arrow."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsLayout,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLineSymbol,
    QgsMapLayer,
    QgsRectangle,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor

from .layout_text import Paragraph, place

_METRES_PER_DEGREE = 111_200
_AROUND = 1.03  # so that a raster's edge is seen to be its own
_NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"
_DEGREES = QgsCoordinateReferenceSystem("EPSG:4326")
_FIGURES = Paragraph("", 6.5, colour="#555555")


def add_map(
    layout: QgsLayout, box: QRectF, layers: list[QgsMapLayer], frame: dict[str, Any]
) -> QgsLayoutItemMap:
    """Azimuthal equidistant about the answer: true to 0.5 % within 1000 km of the middle."""
    centre = f"+lon_0={frame['lon_deg']:.5f} +lat_0={frame['lat_deg']:.5f}"
    item = QgsLayoutItemMap(layout)
    item.setId("map")
    item.setCrs(QgsCoordinateReferenceSystem.fromProj(f"+proj=aeqd {centre} +datum=WGS84 +units=m"))
    item.setKeepLayerSet(True)
    item.setFrameEnabled(True)
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    place(item, box)
    across_m, up_m = _AROUND * frame["half_width_m"], _AROUND * frame["half_height_m"]
    item.zoomToExtent(QgsRectangle(-across_m, -up_m, across_m, up_m))
    # QGIS cannot clip to a map across 180°, and the country at the antipode would flood it.
    is_across = view_of(item).boundingBox().width() >= 180
    item.setLayers([each for each in layers if not (is_across and is_world_map(each))])
    layout.setReferenceMap(item)
    _add_graticule(item, frame["lat_deg"])
    _add_scale_bar(item, box)
    arrow = QgsLayoutItemPicture(layout)
    arrow.setPicturePath(_NORTH_ARROW)
    arrow.setLinkedMap(item)
    place(arrow, QRectF(box.right() - 9, box.top() + 2, 7, 9))
    return item


def is_world_map(layer: QgsMapLayer) -> bool:
    return "world_map.gpkg" in layer.source()


def view_of(item: QgsLayoutItemMap) -> QgsGeometry:
    """In longitude and latitude. Across 180° or a pole, its latitudes all round the Earth."""
    view = QgsGeometry.fromRect(item.extent()).densifyByCount(20)
    view.transform(QgsCoordinateTransform(item.crs(), _DEGREES, item.layout().project()))
    box = view.boundingBox()
    if box.width() < 180:
        return view
    south, north = box.yMinimum(), box.yMaximum()
    south, north = -90 if north < -60 else south, 90 if south > 60 else north
    return QgsGeometry.fromRect(QgsRectangle(-180, south, 180, north))


def _round_below(value: float) -> float:
    power = 10 ** math.floor(math.log10(value))
    return max(each * power for each in (1, 2, 5) if each * power <= value)


def _add_graticule(item: QgsLayoutItemMap, lat_deg: float) -> None:
    up_deg = item.extent().height() / _METRES_PER_DEGREE
    across_deg = item.extent().width() / _METRES_PER_DEGREE / math.cos(math.radians(lat_deg))
    steps_deg = [min(_round_below(each / 3), 30) for each in (across_deg, up_deg)]
    grid, kind = item.grid(), QgsLayoutItemMapGrid
    grid.setEnabled(True)
    grid.setCrs(_DEGREES)
    grid.setIntervalX(steps_deg[0])
    grid.setIntervalY(steps_deg[1])
    grid.setLineSymbol(QgsLineSymbol.createSimple({"color": "0,0,0,50", "width": "0.1"}))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationFormat(kind.AnnotationFormat.DecimalWithSuffix)
    grid.setAnnotationPrecision(max(-math.floor(math.log10(min(steps_deg))), 0))
    grid.setAnnotationTextFormat(_FIGURES.text_format)
    shown, side = kind.DisplayMode, kind.BorderSide
    grid.setAnnotationDisplay(shown.LatitudeOnly, side.Left)
    grid.setAnnotationDisplay(shown.LongitudeOnly, side.Bottom)
    grid.setAnnotationDisplay(shown.HideAll, side.Right)
    grid.setAnnotationDisplay(shown.HideAll, side.Top)
    grid.setAnnotationDirection(kind.AnnotationDirection.Vertical, side.Left)
    item.updateBoundingRect()


def _add_scale_bar(item: QgsLayoutItemMap, box: QRectF) -> None:
    bar, segment_m = QgsLayoutItemScaleBar(item.layout()), _round_below(item.extent().width() / 8)
    in_km, units = segment_m >= 1000, QgsUnitTypes.DistanceUnit
    bar.setId("scale")
    bar.setLinkedMap(item)
    bar.setStyle("Single Box")  # not shown
    bar.setUnits(units.DistanceKilometers if in_km else units.DistanceMeters)
    bar.setUnitLabel("km" if in_km else "m")
    bar.setUnitsPerSegment(segment_m / 1000 if in_km else segment_m)
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.5)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(Paragraph("", 7.5).text_format)
    bar.setBackgroundEnabled(True)
    bar.setBackgroundColor(QColor(255, 255, 255, 200))
    place(bar, QRectF(box.left() + 2, box.bottom() - 9, 10, 7))
    bar.resizeToMinimumWidth()
