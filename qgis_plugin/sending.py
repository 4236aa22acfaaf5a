"""The commands that make something to send of a result: a print layout, or a report."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import Qgis, QgsProcessingException, QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QEvent, QObject, QTimer
from qgis.PyQt.QtWidgets import QAction, QMenu

from . import engine, outdated_layouts, window
from .algorithm import icon
from .chosen_result import Chosen, background, chosen, group_of
from .language import tr
from .print_layout import new_layout
from .report_dialog import ReportDialog
from .tasks import Task


class Sending(QObject):
    def __init__(self, iface: QgisInterface, has_engine: Callable[[], bool]) -> None:
        super().__init__(iface.mainWindow())
        self.iface, self.has_engine = iface, has_engine
        self.project, self.view = QgsProject.instance(), iface.layerTreeView()
        self.dialog: ReportDialog | None = None
        self.is_loaded = True
        self.commands = [
            self._action("layout", tr("Make a print layout"), self._ask_for_caption),
            self._action("report", tr("Write a report…"), self._open_dialog),
        ]
        self.hooks: list[tuple[Any, Callable[..., None]]] = [
            (self.project.layersRemoved, self._check_layouts),
            (iface.projectRead, self._check_layouts),
        ]
        if hasattr(self.view, "contextMenuAboutToShow"):  # from QGIS 3.32
            self.hooks.append((self.view.contextMenuAboutToShow, self._extend))
        else:
            self.view.viewport().installEventFilter(self)
        for signal, slot in self.hooks:
            signal.connect(slot)

    def unload(self) -> None:
        self.is_loaded = False
        for signal, slot in self.hooks:
            signal.disconnect(slot)
        self.view.viewport().removeEventFilter(self)
        if self.dialog is not None:
            self.dialog.reject()
        self.deleteLater()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Show QGIS's own menu for a result, with the commands added."""
        if event.type() != QEvent.Type.ContextMenu:
            return False
        if not self.view.indexAt(event.pos()).isValid() or not self._is_on_result():
            return False
        menu = self.view.menuProvider().createContextMenu()
        self._extend(menu)
        menu.exec(event.globalPos())
        menu.deleteLater()
        return True

    def _is_on_result(self) -> bool:
        return self.view.currentIndex().isValid() and group_of(self.view.currentNode()) is not None

    def _extend(self, menu: QMenu) -> None:
        if self._is_on_result():
            menu.addSeparator()
            menu.addActions(self.commands)

    def _action(self, picture: str, text: str, act: Callable[[Chosen], None]) -> QAction:
        def on_chosen() -> None:
            try:
                result = chosen(self.view, self.project)
            except QgsProcessingException as error:
                window.complain(self.iface, str(error))
            else:
                if self.has_engine():
                    act(result)

        action = QAction(icon(picture), text, self)
        action.triggered.connect(lambda: on_chosen())
        return action

    def _open_dialog(self, result: Chosen) -> None:
        if self.dialog is not None:
            self.dialog.reject()
        self.dialog = ReportDialog(self.iface.mainWindow(), result.path, result.study, result.name)
        self.dialog.open()

    def _ask_for_caption(self, result: Chosen) -> None:
        """The engine words the verdict, so that it is the report's."""
        work = partial(engine.run, ["caption", str(result.path)])
        failed = partial(window.complain, self.iface)
        Task(tr("Making a print layout"), work, partial(self._lay_out, result), failed).start()

    def _lay_out(self, result: Chosen, printed: str) -> None:
        if not self.is_loaded:
            return
        caption, layers = json.loads(printed), list(map(self.project.mapLayer, result.layer_ids))
        if caption["frame"] is None:
            problem = tr("{result} lies at no place, so it has no map. Write its report instead.")
        elif not layers:
            problem = tr("{result} has no layer ticked, so its map would be empty.")
        elif None in layers or result.created not in ("", caption["created"]):
            problem = tr("{result} was replaced or removed after it was loaded. Open it again.")
        else:
            below, record = background(self.project), self.project.mapLayer(result.record_id)
            layout = new_layout(self.project, result.name, caption, layers, below, record)
            designer, size = self.iface.openLayoutDesigner(layout), self.iface.mainWindow().size()
            if designer.window().width() < size.width() * 2 / 3:  # as at its first use
                designer.window().resize(size)
                QTimer.singleShot(200, designer.view().zoomFull)
            return
        window.complain(self.iface, problem.format(result=result.name))

    def _check_layouts(self, *_: object) -> None:
        if count := len(outdated_layouts.blank_outdated(self.project)):
            text = tr("Print layouts emptied, since their result was replaced or removed: {count}.")
            self.iface.messageBar().pushMessage(
                "geosharing", text.format(count=count), Qgis.MessageLevel.Warning, 15
            )
