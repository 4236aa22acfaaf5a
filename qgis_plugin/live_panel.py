"""The live panel: a study that follows its stations."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException, QgsProject
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from . import layer_tree, live_back_off, live_map, results, window
from .declarations import label
from .language import tr
from .live_answer import Answer, Banner, Details
from .live_inputs import Scene
from .live_keeping import Keeper
from .live_map import LiveMap
from .live_session import LiveSession
from .live_stations import Stations

STUDIES = (
    "border-check",
    "pfd-map",
    "coordination-contour",
    "exclusion-zone",
    "siting-map",
    "interference",
    "coverage",
    "satellite-link",
)


class LivePanel(QgsDockWidget):
    def __init__(self, iface: QgisInterface) -> None:
        super().__init__(tr("geosharing live"), iface.mainWindow())
        self.setObjectName("geosharing_live")
        self.iface, self.project = iface, QgsProject.instance()
        self.session: LiveSession | None = None
        self.map: LiveMap | None = None
        self.answer: Answer | None = None  # the one shown; an edit takes an exact one away
        self.form: Any = None
        self._has_zoomed = self._is_busy = False
        self.keeper = Keeper(iface)
        # Layers are not removed while the project is adding or removing its own.
        self._tidying = QTimer(self, singleShot=True, timeout=self.stop)
        self._build()
        self._connections = [
            (signal, signal.connect(slot))
            for signal, slot in (
                (self.project.layersWillBeRemoved["QStringList"], self._lose_layers),
                (self.project.cleared, self._lose_project),
                (self.keeper.busy_changed, self._offer_keeping),
                (results.events.loaded, self._give_way),
                (self.project.readProject, lambda *_: self._tidying.start(0)),
                (self.project.writeMapLayer, live_map.save_without_file),
            )
        ]
        self.closed.connect(self.stop)
        self.stop()

    def _build(self) -> None:
        self.study = QComboBox()
        for study in STUDIES:
            self.study.addItem(label(study), study)
        self.study.activated.connect(lambda: self.open_form())
        self.choose = QPushButton(tr("Layers and settings…"), clicked=lambda: self.open_form())
        self.banner, self.details = Banner(), Details()
        self.progress = QProgressBar(textVisible=False, maximumHeight=5)
        self.stations = Stations(self.iface.mapCanvas())
        self.stations.refused.connect(self._complain)
        self.details.stations_wanted.connect(self.stations.go_to)
        self.fix = QPushButton(tr("Back off"), clicked=lambda: self.back_off())
        self.fix.setToolTip(tr("Lower the power in the layer until it complies. Undo restores it."))
        self.keep = QPushButton(tr("Keep…"), clicked=lambda: self._ask_where_to_keep())
        self.keep.setToolTip(tr("Save this answer as a result, to print or to report."))
        self.again = QPushButton(tr("Try again"), clicked=lambda: self._try_again())
        self.end = QPushButton(tr("Stop"), clicked=lambda: self.stop())
        self.setWidget(QWidget())
        layout = QVBoxLayout(self.widget())
        layout.addLayout(_row(self.study, self.choose))
        for widget in (self.banner, self.progress, self.stations):
            layout.addWidget(widget)
        layout.addWidget(self.details, 1)
        layout.addLayout(_row(self.fix, self.keep, self.again, self.end))

    def unload(self) -> None:
        for signal, connection in self._connections:
            signal.disconnect(connection)
        self.stop()
        self._close_form()
        self.stations.tool.deleteLater()

    def open_form(self) -> None:
        from .live_form import LiveForm  # which needs the Processing plugin

        study = self.study.currentData()
        self._close_form()
        self.form = LiveForm(study, self.iface.mainWindow())
        self.form.chosen.connect(partial(self.start, study))
        self.form.show()
        if self.session is not None:  # until the other study is started
            self.study.setCurrentIndex(self.study.findData(self.session.study))

    def _close_form(self) -> None:
        if self.form is not None and not sip.isdeleted(self.form):
            self.form.close()
        self.form = None

    def start(self, study: str, form: dict[str, Any]) -> None:
        """`form` is as for the study's algorithm."""
        try:
            session = LiveSession(study, form)
        except QgsProcessingException as error:
            return self._complain(str(error))
        self._has_zoomed = self.session is not None and self.session.study == study
        self.stop()
        self.session, self.map = session, LiveMap(study)
        self.study.setCurrentIndex(self.study.findData(study))
        session.outdated.connect(self._outdated)
        session.answered.connect(self._answered)
        session.refused.connect(self._refused)
        session.progressed.connect(self._progressed)
        self.stations.follow(session)
        self.setUserVisible(True)  # it may have been closed while its form was open
        session.refresh()

    def stop(self) -> None:
        self._tidying.stop()
        self._end_session()
        live_map.remove_all(self.project)

    def _end_session(self) -> None:
        self.stations.follow(None)
        if self.session is not None:
            self.session.close()
        self.session = self.map = self.answer = None
        self.banner.say(tr("No study is live"), tr("Choose a study and its layers."))
        self.details.say()
        self._offer(is_busy=False)

    def _lose_project(self) -> None:
        self.keeper.is_orphan = True
        self.stop()

    def _lose_layers(self, layer_ids: list[str]) -> None:
        followed = self.session.inputs.layers.values() if self.session else ()
        if any(layer.id() in layer_ids for layer in followed):
            self._end_session()
            self._tidying.start(0)

    def _offer(self, is_busy: bool, has_failed: bool = False) -> None:
        self._is_busy = is_busy
        can_fix = self.session is not None and self.session.study in live_back_off.STUDIES
        self.fix.setVisible(can_fix and not has_failed)
        self.fix.setEnabled(not is_busy and (self.answer or {}).get("verdict") == "exceeded")
        self._offer_keeping()
        self.again.setVisible(has_failed)
        self.end.setEnabled(self.session is not None)
        self.stations.setEnabled(self.session is not None)
        self.progress.setRange(0, 0 if is_busy else 100)
        self.progress.reset()

    def _offer_keeping(self) -> None:
        self.keep.setEnabled(self.answer is not None and not (self._is_busy or self.keeper.is_busy))

    def _progressed(self, percent: float) -> None:
        if self._is_busy:
            self.progress.setRange(0, 100)
            self.progress.setValue(round(percent))

    def _outdated(self) -> None:
        self.keeper.is_outdated = True
        if self.answer is None or not self.answer["is_coarse"]:
            self._await()
        if self.map is not None:
            self.map.mark_outdated()
        self._offer(is_busy=True)

    def _await(self) -> None:
        self.answer = None
        self.banner.say(tr("Working…"))
        self.details.say()

    def _answered(self, answer: Answer | None, scene: Scene) -> None:
        assert self.session is not None and self.map is not None  # nosec B101
        if answer is None:
            self._await()
            return self.map.fade()
        self.answer = answer
        self.map.show(answer)
        self.session.shown_files = self.map.files
        self.banner.show_answer(answer)
        self.details.show_answer(answer, scene)
        self._offer(is_busy=answer["is_coarse"])
        if not self._has_zoomed and not self.session.is_dragging:
            self._has_zoomed = True
            ids = [layer.id() for layer in self.map.layers().values()]
            window.zoom(self.iface, ids + [x.id() for x in self.session.inputs.layers.values()])

    def _refused(self, problem: str) -> None:
        assert self.map is not None  # nosec B101
        self.answer = None
        self.map.clear()
        self.banner.say(tr("No answer"), tr("The reason is below."))
        self.details.say(problem or tr("Cancelled."))
        self._offer(is_busy=False, has_failed=True)

    def _try_again(self) -> None:
        if self.session is not None:
            self.session.inputs.read_again()

    def _complain(self, problem: str) -> None:
        if problem:
            window.complain(self.iface, problem)

    def back_off(self) -> None:
        if self.session is not None:
            self._offer(is_busy=True)
            self.session.ask("back-off", partial(self._apply, self.session), self._not_backed_off)

    def _not_backed_off(self, problem: str) -> None:
        """The answer still stands."""
        self._offer(is_busy=False)
        self._complain(problem)

    def _apply(self, session: LiveSession, edits: list[dict[str, Any]]) -> None:
        try:
            live_back_off.apply(self.iface, session, edits)
        except QgsProcessingException as error:
            self._not_backed_off(str(error))

    def _ask_where_to_keep(self) -> None:
        if (path := self.keeper.ask_where(self.study.currentData())) is not None:
            self.keep_as(path)

    def keep_as(self, path: Path) -> None:
        if self.session is not None:
            self.keeper.keep(self.session, path)

    def _give_way(self, _: Any, record: dict[str, Any], __: bool) -> None:
        """A result of the same study takes the live layers' place, until the next edit."""
        if (
            self.map is not None
            and self.map.group is not None
            and record["study"] == self.map.study
        ):
            layer_tree.put_away(self.map.group)


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    return row
