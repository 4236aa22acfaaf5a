"""The panel that runs `path-profile` from a station to a point, and shows the answer."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsMapLayerProxyModel,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingUtils,
    QgsProject,
)
from qgis.gui import QgsDockWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSplitter,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from . import engine, results, tasks
from .arguments import Arguments
from .declarations import declared, label, title
from .language import tr
from .profile_ends import Source, Station, far_end_of, presets_facing, sources
from .profile_page import page
from .profile_plot import ProfilePlot

_ON_THE_MAP, _DEFAULTS = "on-the-map", "defaults"


class ProfilePanel(QgsDockWidget):
    answered = pyqtSignal()

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(label("path-profile"), parent)
        self.setObjectName("geosharing_profile")
        self.station: Station | None = None
        self.point: QgsPointXY | None = None  # in longitude and latitude
        self.other: Station | None = None  # one that stands at the point
        self.result: Path | None = None
        self.scratch: list[Path] = []  # the folders of the last run, until it is added to the map
        self.task: tasks.Task | None = None
        self.outdated = False
        self.settings, self.far_end = QComboBox(), QComboBox()
        self.far_label, self.terrain_label = QLabel(), QLabel(label("terrain"))
        self.terrain = QgsMapLayerComboBox()
        self.terrain.setFilters(QgsMapLayerProxyModel.Filter.RasterLayer)
        self.terrain.setAllowEmptyLayer(True, tr("None: a smooth Earth"))
        self.terrain.setLayer(None)
        self.keep = QPushButton(tr("Add to the map"), enabled=False, clicked=lambda: self._load())
        self.plot, self.text = ProfilePlot(), QTextBrowser()
        self._lay_out()
        for box in (self.settings, self.far_end, self.terrain):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.activated.connect(lambda _: self.compute())
        self.set_station(None)

    def _lay_out(self) -> None:
        controls, answer, body = QHBoxLayout(), QSplitter(), QWidget()
        for text, box in (
            (QLabel(tr("Settings")), self.settings),
            (self.far_label, self.far_end),
            (self.terrain_label, self.terrain),
        ):
            controls.addWidget(text)
            controls.addWidget(box, 1)
        controls.addWidget(self.keep)
        answer.addWidget(self.plot)
        answer.addWidget(self.text)
        answer.setSizes([550, 450])
        layout = QVBoxLayout(body)
        layout.addLayout(controls)
        layout.addWidget(answer, 1)
        self.setWidget(body)

    def say(self, text: str) -> None:
        """In place of the last answer, which no longer holds."""
        self.result = None
        self.keep.setEnabled(False)
        self.plot.show_profile([])
        self.text.setPlainText(text)

    def set_station(self, station: Station | None) -> None:
        self.station = station
        self.cancel()
        self._offer_far_ends(self._offer_settings())
        if station is None:
            hint = tr(
                "Click a station, then any point. A right click lets you choose another station."
            )
            return self.say(hint)
        self.say(tr("{station}: now click the other end of the path.").format(station=station.name))

    def set_point(self, point: QgsPointXY, other: Station | None) -> None:
        self.point, self.other = point, other
        self.compute()

    def _offer_settings(self) -> Source | None:
        """The result to follow. Unless one was chosen, it is the top one that is shown now."""
        found, chosen = sources(), self.settings.currentData()
        shown = next((each for each in found if each.is_shown), None)
        first = tr("The result on the map: {result}").format(
            result=shown.title if shown else tr("(none)")
        )
        self.settings.clear()
        self.settings.addItem(first, _ON_THE_MAP)
        for each in found:
            self.settings.addItem(each.title, each.key)
        self.settings.addItem(tr("The defaults"), _DEFAULTS)
        self.settings.setCurrentIndex(max(self.settings.findData(chosen), 0))
        source = [shown, *found, None][self.settings.currentIndex()]
        self.terrain.setExceptedLayerList(results.loaded_layers(QgsProject.instance()))
        for widget in (self.terrain_label, self.terrain):
            widget.setVisible(source is None)
        return source

    def _offer_far_ends(self, source: Source | None) -> str:
        """Returns the station's role. The user's choice stays for as long as the list does."""
        for widget in (self.far_label, self.far_end):
            widget.setVisible(self.station is not None)
        if self.station is None:
            return ""
        role = source.role_of(self.station) if source else self.station.roles[0]
        items = [(title(name), name) for name in presets_facing(self.station, role)]
        if source and (moved := source.moved_station(role)):
            items.insert(0, (tr("As in the result: {station}").format(station=title(moved)), ""))
        box = self.far_end
        if items != [(box.itemText(k), box.itemData(k)) for k in range(box.count())]:
            box.clear()
            for text, name in items:
                box.addItem(text, name)
        self.far_label.setText(label(far_end_of(role)))
        return role

    def cancel(self) -> None:
        self.point = None
        self._stop_task()

    def _stop_task(self) -> None:
        if self.task is not None:
            self.outdated = True
            self.task.cancel()

    def compute(self) -> None:
        source = self._offer_settings()
        role = self._offer_far_ends(source)
        if self.station is None or self.point is None:
            return
        self.say(tr("Computing…"))
        if self.task is not None:  # its end starts the next
            return self._stop_task()
        far = far_end_of(role)
        form: dict[str, Any] = {role: self.station}
        # Where a result moves a station about, a click means a place for that one.
        is_moved = source is not None and source.moved_station(role)
        facing = {far, "haps"} if role == "receiver" else {far}
        if self.other and not is_moved and (ends := facing & set(self.other.roles)):
            form[ends.pop()] = self.other
        else:
            form[far] = self.far_end.currentData()
            form |= {f"{far}_lon": self.point.x(), f"{far}_lat": self.point.y()}
        self.far_end.setEnabled(f"{far}_lon" in form)
        form["terrain"] = None if source else self.terrain.currentLayer()
        try:
            self._start(form, source)
        except QgsProcessingException as error:
            self.say(str(error))

    def _start(self, form: dict[str, Any], source: Source | None) -> None:
        study = QgsApplication.processingRegistry().algorithmById("geosharing:path-profile")
        stations = {name: each for name, each in form.items() if isinstance(each, Station)}
        layers = {name: each.layer for name, each in stations.items()}
        arguments = Arguments(study, form | layers, QgsProcessingContext())
        for option in declared()["studies"]["path-profile"]["options"]:
            if option["name"] in form:
                arguments.add(option)
        arguments.folders |= {name: each.folder for name, each in stations.items()}
        while self.scratch:
            shutil.rmtree(self.scratch.pop(), ignore_errors=True)
        out = Path(QgsProcessingUtils.generateTempFilename("out.gpkg"))
        command = ["profile", source.address(out.parent)] if source else ["path-profile"]
        self.scratch = [out.parent]

        def work(feedback: tasks.Feedback) -> None:
            try:
                engine.run([*command, *arguments.written(feedback), f"--out={out}"], feedback)
            finally:
                for copy in arguments.layer_names:
                    shutil.rmtree(Path(copy).parent, ignore_errors=True)

        self.task = tasks.Task(
            label("path-profile"),
            work,
            lambda _: self._ended(lambda: self._show(out, source)),
            lambda why: self._ended(lambda: self.say(arguments.in_users_terms(why))),
        )
        self.task.start()

    def _ended(self, tell: Callable[[], None]) -> None:
        self.task = None
        if self.outdated:
            self.outdated = False
            return self.compute() if self.point is not None else None
        tell()
        self.answered.emit()

    def _show(self, path: Path, source: Source | None) -> None:
        self.result = path
        self.keep.setEnabled(True)
        self.plot.show_profile(results.rows(path, "profile"))
        self.text.setHtml(page(results.record_of(path), results.rows(path, "budget"), source))

    def _load(self) -> None:
        if self.result:
            self.scratch = []
            results.load(self.result, QgsProject.instance())
