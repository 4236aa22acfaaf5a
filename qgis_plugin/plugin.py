"""The provider, the menu and the toolbar."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import qgis.processing
import qgis.utils
from qgis.core import Qgis, QgsApplication, QgsProcessingException, QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QDir, Qt
from qgis.PyQt.QtWidgets import QFileDialog, QMenu, QPushButton, QToolButton

from . import demo, engine, results, station_layers, tasks, window
from .algorithm import Provider, icon
from .declarations import declared
from .engine_dialog import EngineDialog
from .language import tr
from .live_panel import LivePanel
from .profile_panel import ProfilePanel
from .profile_tool import ProfileTool
from .register_dialog import choose_register
from .sending import Sending


class Plugin:
    def __init__(self, iface: QgisInterface | None) -> None:
        self.iface: Any = iface  # qgis_process has none
        self.provider: Provider | None = None
        self.menu: Any = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.engine_dialog = EngineDialog(self.iface.mainWindow())
        self.menu = self.iface.pluginMenu().addMenu(icon(), "geosharing")
        self.toolbar = self.iface.addToolBar("geosharing")
        self.toolbar.setObjectName("geosharing")
        self._add_studies()
        for kind in station_layers.KINDS:
            title = tr("New {kind} layer").format(kind=kind)
            self._add(title, kind.lower(), partial(self.new_layer, kind))
        self._add(tr("Open a register…"), "register", self.open_register)
        self._add_live_panel()
        self._add_profile_tool()
        self._add(tr("Open a result…"), "open", self.choose_result)
        self.sending = Sending(self.iface, self._has_engine)
        for widget in (self.menu, self.toolbar):
            widget.addActions(self.sending.commands)
        self._add(tr("Open the demo"), "demo", self.open_demo)
        self.menu.addSeparator()
        self.menu.addAction(tr("Engine…"), self.engine_dialog.present)
        results.events.loaded.connect(self._announce)
        if not Path(engine.chosen()).is_file():
            self._offer_engine()
        elif not engine.is_compiled():
            engine.warm_up()

    def unload(self) -> None:
        tasks.cancel_all()
        engine.stop()
        QgsApplication.processingRegistry().removeProvider("geosharing")
        if self.menu is not None:
            results.events.loaded.disconnect(self._announce)
            self.iface.pluginMenu().removeAction(self.menu.menuAction())
            self.sending.unload()
            self.panel.cancel()
            self._put_tools_down()
            self.live.unload()
            for dock in (self.panel, self.live):
                self.iface.removeDockWidget(dock)
                dock.deleteLater()
            for widget in (self.menu, self.toolbar, self.engine_dialog, self.tool):
                widget.deleteLater()

    def _put_tools_down(self) -> None:
        """QGIS goes back to the last tool that edits nothing, and crashes if that is deleted."""
        canvas = self.iface.mapCanvas()
        in_use = canvas.mapTool()
        self.iface.actionPan().trigger()
        if in_use not in (None, self.tool, self.live.stations.tool):
            canvas.setMapTool(in_use)

    def _add(self, text: str, picture: str, act: Callable[[], Any]) -> Any:
        action = self.menu.addAction(icon(picture), text)
        action.triggered.connect(lambda: act())
        self.toolbar.addAction(action)
        return action

    def _add_studies(self) -> None:
        studies: QMenu = self.menu.addMenu(icon(), tr("Studies"))
        studies.setToolTipsVisible(True)
        for study in declared()["studies"]:
            algorithm = QgsApplication.processingRegistry().algorithmById(f"geosharing:{study}")
            action = studies.addAction(f"{algorithm.displayName()}…")
            action.setToolTip(algorithm.shortDescription())
            action.triggered.connect(lambda _, study=study: self.open_form(study))
        self.toolbar.addAction(studies.menuAction())
        button = self.toolbar.widgetForAction(studies.menuAction())
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def _add_live_panel(self) -> None:
        self.live = LivePanel(self.iface)
        self.iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.live)
        self.live.hide()
        self._add(tr("Live panel"), "live", self.open_live_panel)

    def _add_profile_tool(self) -> None:
        self.panel = ProfilePanel(self.iface.mainWindow())
        self.iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.panel)
        self.iface.mainWindow().resizeDocks([self.panel], [270], Qt.Orientation.Vertical)
        self.panel.hide()
        self.tool = ProfileTool(self.iface.mapCanvas(), self.panel)
        action = self._add(tr("Profile from a station to a point"), "profile", self.start_profile)
        action.setCheckable(True)
        self.tool.setAction(action)

    def _announce(self, group: Any, record: dict[str, Any], keep_view: bool) -> None:
        window.announce(self.iface, group, record, keep_view)

    def _offer_engine(self) -> None:
        bar = self.iface.messageBar()
        offer = bar.createMessage("geosharing", tr("One more step: the studies need their engine."))
        button = QPushButton(tr("Set up the engine…"), clicked=lambda: self.engine_dialog.present())
        button.clicked.connect(lambda: bar.popWidget(offer))
        offer.layout().addWidget(button)
        bar.pushWidget(offer, Qgis.MessageLevel.Info, 0)

    def _has_engine(self) -> bool:
        if found := Path(engine.chosen()).is_file():
            engine.warm_up()
        else:
            self.engine_dialog.present()
        return found

    def _has_processing(self) -> bool:
        if not (found := "processing" in qgis.utils.active_plugins):
            problem = tr("Turn on Processing in Plugins > Manage and Install Plugins.")
            window.complain(self.iface, problem)
        return found

    def open_form(self, study: str) -> None:
        if self._has_processing() and self._has_engine():
            qgis.processing.execAlgorithmDialog(f"geosharing:{study}")

    def open_live_panel(self) -> None:
        if self._has_processing() and self._has_engine():
            self.live.setUserVisible(True)

    def new_layer(self, kind: str) -> None:
        project = QgsProject.instance()
        if not project.count():
            window.add_world_map(self.iface)
        layer = project.addMapLayer(station_layers.new_layer(kind), False)
        project.layerTreeRoot().insertLayer(0, layer)
        self.iface.setActiveLayer(layer)
        layer.startEditing()
        self.iface.actionAddFeature().trigger()
        hint = tr("Click on the map to place stations. To keep the layer, choose Make Permanent.")
        self.iface.messageBar().pushMessage(layer.name(), hint, Qgis.MessageLevel.Info, 15)

    def open_register(self) -> None:
        if self._has_engine():
            choose_register(self.iface)

    def start_profile(self) -> None:
        if self._has_engine():
            self.panel.setUserVisible(True)
            self.iface.mapCanvas().setMapTool(self.tool)
        self.tool.action().setChecked(self.tool.isActive())

    def choose_result(self) -> None:
        folder = QgsProject.instance().homePath() or QDir.homePath()
        chosen, _ = QFileDialog.getOpenFileNames(
            self.iface.mainWindow(), tr("Open a result"), folder, "GeoPackage (*.gpkg)"
        )
        self.open_results(list(map(Path, chosen)))

    def open_results(self, paths: list[Path]) -> None:
        for path in paths:
            try:
                results.load(path, QgsProject.instance())
            except QgsProcessingException as error:
                window.complain(self.iface, str(error))

    def open_demo(self) -> None:
        if self._has_engine():
            demo.start(self.iface)
