"""Processing's widgets, made easier to read. The values that they give stay the same."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.core import (
    NULL,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
)
from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper as Wrapper
from qgis.PyQt.QtCore import QObject, Qt
from qgis.PyQt.QtWidgets import QComboBox

from . import forms, results
from .declarations import caption, declared, label, title
from .language import tr
from .station_layers import holds_stations

_LAYER = Qt.ItemDataRole.UserRole + 1  # of an item: a layer's id, or _OTHER
_OTHER = "other"


def values_in(value: Any) -> list[Any]:
    """A field's value as a list, which is empty if the field is."""
    values = value if isinstance(value, (list, tuple)) else [value]
    return [each for each in values if not (each is None or each == NULL or each == "")]


def project_layer(value: Any) -> QgsMapLayer | None:
    """The layer that a field's value stands for, if the project has it."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source.staticValue()
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    return QgsProcessingUtils.mapLayerFromString(str(value), context, False)


def dress(wrapper: Wrapper) -> None:
    """Show presets and limits by their titles, and take "optional" off what is needed.

    Call it once the wrapper has made its widget and its label.
    """
    parameter = wrapper.parameterDefinition()
    if parameter.metadata().get(forms.NEEDED) and wrapper.wrappedLabel():
        wrapper.wrappedLabel().setText(parameter.description())
    box = wrapper.wrappedWidget()
    if not (isinstance(parameter, QgsProcessingParameterEnum) and isinstance(box, QComboBox)):
        return
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(20)
    captions = {x["name"]: caption(x) for x in (*declared()["presets"], *declared()["limits"])}
    for index in range(box.count()):
        if (name := box.itemData(index)) and title(name) != name:
            box.setItemText(index, title(name))
            tip = f"<b>{name}</b><br>{escape(captions.get(name, ''))}"
            box.setItemData(index, tip, Qt.ItemDataRole.ToolTipRole)
    if blank := parameter.metadata().get(forms.BLANK):
        box.setItemText(0, blank)


def put(wrapper: Wrapper, value: Any, context: QgsProcessingContext) -> None:
    """Set a field. Given a name or a file that its list lacks, QGIS would show the default."""
    parameter, box = wrapper.parameterDefinition(), wrapper.wrappedWidget()
    if not isinstance(parameter, QgsProcessingParameterEnum) or not isinstance(value, str):
        wrapper.setParameterValue(value, context)
        return
    if value and value not in parameter.options():
        parameter.setOptions([*parameter.options(), value])
        box.addItem(title(value), value)
    wrapper.setParameterValue(value or None, context)


def show(wrapper: Wrapper, is_shown: bool) -> None:
    for widget in (wrapper.wrappedLabel(), wrapper.wrappedWidget()):
        widget.setVisible(is_shown)


class NameOrLayer(QObject):
    """One list for an option that takes a name or layers.

    Choosing a layer in it fills the field for layers, which is shown only when the list cannot
    say what that holds.
    """

    def __init__(
        self, names: Wrapper, layers: Wrapper, other: str, context: QgsProcessingContext
    ) -> None:
        super().__init__(names.wrappedWidget())
        self.box, self.layers, self.context = names.wrappedWidget(), layers, context
        self.is_terrain = layers.parameterDefinition().type() == "multilayer"
        self.muted = False
        for position, layer in enumerate(self._suitable(), 1):
            self.box.insertItem(position, tr("Layer: {name}").format(name=layer.name()))
            self.box.setItemData(position, layer.id(), _LAYER)
        self.box.addItem(other)
        self.box.setItemData(self.box.count() - 1, _OTHER, _LAYER)
        self.box.currentIndexChanged.connect(self._chosen)
        layers.widgetValueHasChanged.connect(self._layers_changed)

    def _suitable(self) -> list[QgsMapLayer]:
        project = QgsProject.instance()
        of_results = results.loaded_layers(project)
        own = [each for each in project.mapLayers().values() if each not in of_results]
        if self.is_terrain:
            files = [x for x in own if isinstance(x, QgsRasterLayer) and x.providerType() == "gdal"]
            return [each for each in files if each.bandCount() == 1]
        stations = [each for each in own if holds_stations(each) and each.featureCount() == 1]
        return [each for each in stations if each.fields().lookupField("altitude_km") < 0]

    def _chosen(self) -> None:
        if self.muted:
            return
        self.muted, chosen = True, self.box.currentData(_LAYER) or None
        if chosen != _OTHER:
            value = values_in(chosen) if self.is_terrain else chosen
            self.layers.setParameterValue(value, self.context)
        show(self.layers, chosen == _OTHER)
        self.muted = False

    def _layers_changed(self) -> None:
        if not self.muted and self.box.currentData(_LAYER) != _OTHER:
            self.refresh()

    def refresh(self) -> None:
        """Make the list say what the two fields hold."""
        self.muted, held = True, values_in(self.layers.parameterValue())
        is_plain = len(held) == 1 and isinstance(held[0], str)
        layer = project_layer(held[0]) if is_plain else None
        index = self.box.findData(layer.id(), _LAYER) if layer is not None else -1
        if held and self.is_terrain and self.box.currentData():  # a download besides the layers
            index = -1
        elif held:
            self.box.setCurrentIndex(index if index >= 0 else self.box.findData(_OTHER, _LAYER))
        elif self.box.currentData(_LAYER):
            self.box.setCurrentIndex(0)
        show(self.layers, bool(held) and index < 0)
        self.muted = False


def station_list(
    wrappers: dict[str, Wrapper], name: str, context: QgsProcessingContext
) -> NameOrLayer:
    layers = wrappers[f"{name}_layer"]
    move(layers, wrappers[name].wrappedWidget(), 1)
    layers.wrappedLabel().setText(layers.parameterDefinition().description())
    return NameOrLayer(wrappers[name], layers, tr("A station from a layer…"), context)


def terrain_list(wrappers: dict[str, Wrapper], context: QgsProcessingContext) -> NameOrLayer:
    downloads, layers = wrappers["terrain_download"], wrappers["terrain"]
    move(downloads, layers.wrappedLabel(), 0)
    downloads.wrappedLabel().setText(label("terrain"))
    layers.wrappedLabel().setText(tr("Raster layers of the terrain"))
    box = downloads.wrappedWidget()
    for index in range(1, box.count()):
        size_m = box.itemData(index).rpartition("-")[2]
        box.setItemText(index, tr("Download Copernicus DEM, {size_m} m").format(size_m=size_m))
    return NameOrLayer(downloads, layers, tr("Several layers, or files…"), context)


def name_no_choice(downloads: Wrapper, has_folder: bool) -> None:
    """What the terrain's list means while nothing is chosen in it."""
    text = tr("The folder of tiles, under Advanced") if has_folder else tr("None: a smooth Earth")
    downloads.wrappedWidget().setItemText(0, text)


def move(wrapper: Wrapper, anchor: Any, offset: int) -> None:
    """Put a field in the place of the widget `anchor` or, with an offset of 1, below it."""
    layout = anchor.parentWidget().layout()
    position = layout.indexOf(anchor) + offset
    layout.insertWidget(position, wrapper.wrappedWidget())
    layout.insertWidget(position, wrapper.wrappedLabel())
