"""The panel that runs `path-profile` from a station to a point, and shows the answer."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsApplication,
    QgsFeature,
    QgsMapLayerProxyModel,
    QgsPointXY,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from qgis.gui import QgsDockWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import QTimer, pyqtSignal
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

from . import results
from .declarations import presets
from .messages import Said
from .profile_plot import ProfilePlot

_HINT = "Click a station, then any point. A right click lets you choose another station."


@dataclass(frozen=True)
class Station:
    layer: QgsVectorLayer  # a copy with this station alone
    name: str
    role: str  # haps, transmitter or receiver
    frequency_mhz: float


def station_from(layer: QgsVectorLayer) -> Station:
    feature: QgsFeature = next(layer.getFeatures())
    cells = zip(layer.fields().names(), feature.attributes())
    row = {name.lower(): cell for name, cell in cells if cell not in (None, NULL, "")}
    known = presets("haps") | presets("ground")
    row = known.get(str(row.get("preset")).lower(), {}) | {"name": layer.name()} | row
    role = "haps" if "altitude_km" in row else "transmitter" if "power_dbw" in row else "receiver"
    frequency = row.get("frequency_mhz")
    return Station(
        layer, str(row["name"]), role, frequency if isinstance(frequency, (int, float)) else 0
    )


def _far_ends(station: Station) -> list[str]:
    """The presets that can stand at the other end, those nearest in frequency first."""
    needed = "power_dbw" if station.role == "receiver" else "criterion_db"
    gaps_mhz = {
        name: abs(preset.get("frequency_mhz", 0) - station.frequency_mhz)
        for name, preset in presets("ground").items()
        if needed in preset
    }
    return sorted(gaps_mhz, key=gaps_mhz.__getitem__)


class _Feedback(QgsProcessingFeedback):
    problem = ""

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.problem = self.problem or error


class ProfilePanel(QgsDockWidget):
    answered = pyqtSignal()

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__("Path profile", parent)
        self.setObjectName("geosharing_profile")
        self.station: Station | None = None
        self.point: QgsPointXY | None = None  # in longitude and latitude
        self.result: Path | None = None
        self.task: QgsProcessingAlgRunnerTask | None = None
        self.outdated = False
        self.offered: list[str] = []
        self.far_label, self.far_end = QLabel("Preset at the clicked point"), QComboBox()
        self.terrain = QgsMapLayerComboBox()
        self.terrain.setFilters(QgsMapLayerProxyModel.Filter.RasterLayer)
        self.terrain.setAllowEmptyLayer(True, "None: a smooth Earth")
        self.terrain.setLayer(None)
        self.keep = QPushButton("Add to the map", enabled=False, clicked=lambda: self._load())
        self.plot, self.text = ProfilePlot(), QTextBrowser()
        self._lay_out()
        self.far_end.activated.connect(lambda _: self.compute())
        self.terrain.activated.connect(lambda _: self.compute())
        self.say(_HINT)

    def _lay_out(self) -> None:
        controls, answer, body = QHBoxLayout(), QSplitter(), QWidget()
        for widget in (self.far_label, self.far_end, QLabel("Terrain"), self.terrain):
            controls.addWidget(widget, 0 if isinstance(widget, QLabel) else 1)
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
        self.station, self.point = station, None
        self.cancel()
        self.terrain.setExceptedLayerList(results.loaded_layers(QgsProject.instance()))
        if station is None:
            return self.say(_HINT)
        if (names := _far_ends(station)) != self.offered:  # else the user's choice stays
            self.offered = names
            self.far_end.clear()
            self.far_end.addItems(names)
        far = "Transmitter" if station.role == "receiver" else "Receiver"
        self.far_label.setText(f"{far} at the clicked point")
        self.say(f"{station.name}: now click the other end of the path.")

    def set_point(self, point: QgsPointXY) -> None:
        self.point = point
        self.compute()

    def cancel(self) -> None:
        if self.task is not None:
            self.outdated = True
            self.task.cancel()

    def compute(self) -> None:
        if self.station is None or self.point is None:
            return
        self.say("Computing…")
        if self.task is not None:  # its end starts the next
            return self.cancel()
        far = "transmitter" if self.station.role == "receiver" else "receiver"
        form = {
            self.station.role: self.station.layer,
            far: self.far_end.currentText(),
            f"{far}_lon": self.point.x(),
            f"{far}_lat": self.point.y(),
            "terrain": self.terrain.currentLayer(),
            "out": QgsProcessingUtils.generateTempFilename("out.gpkg"),
        }
        # The task keeps none of these alive.
        self.form, self.context, self.feedback = form, QgsProcessingContext(), _Feedback(False)
        study = QgsApplication.processingRegistry().algorithmById("geosharing:path-profile")
        self.task = QgsProcessingAlgRunnerTask(study, form, self.context, self.feedback)
        self.task.executed.connect(self._finished)
        QgsApplication.taskManager().addTask(self.task)

    def _finished(self, succeeded: bool, outputs: dict[str, Any]) -> None:
        self.task = None
        if self.outdated:
            self.outdated = False
            QTimer.singleShot(0, self.compute)
            return
        if succeeded:
            self._show(Path(outputs["out"]))
        else:
            self.say(self.feedback.problem or "Cancelled.")
        self.answered.emit()

    def _show(self, path: Path) -> None:
        self.result = path
        self.keep.setEnabled(True)
        self.plot.show_profile(results.rows(path, "profile"))
        self.text.setHtml(_page(results.record_of(path), results.rows(path, "budget")))

    def _load(self) -> None:
        if self.result:
            results.load(self.result, QgsProject.instance())


def _page(record: dict[str, Any], budget: list[dict[str, Any]]) -> str:
    said = Said.in_record(record)
    first, *rest = map(escape, said.findings)
    warnings = "".join(f"<p><b>Warning:</b> {escape(each)}</p>" for each in said.warnings)
    notes = "".join(f"<p><small>Note: {escape(each)}</small></p>" for each in said.notes)
    lines, case = [], None
    for row in budget:
        if row["case"] != case:
            case = row["case"]
            lines.append(f"<tr><th colspan=3 align=left>{escape(case)}</th></tr>")
        value = f"{row['value']:.2f}" if isinstance(row["value"], float) else "–"
        lines.append(
            f"<tr><td>{escape(row['item'])}</td><td align=right>{value}</td>"
            f"<td>&nbsp;{escape(row['unit'] or '')}</td></tr>"
        )
    return f"<p><b>{first}</b> {' '.join(rest)}</p>{warnings}<table>{''.join(lines)}</table>{notes}"
