"""The two ends of a profile, and the results whose settings it can take."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsExpression,
    QgsFeatureRequest,
    QgsProject,
    QgsVectorLayer,
)

from . import inputs, layer_tree, results
from .declarations import declared, presets

# The studies that move a station about their map: its option, and its end of a path.
_MOVED = {
    "exclusion-zone": ("interferer", "transmitter"),
    "siting-map": ("receiver", "receiver"),
    "coordination-contour": ("victim", "receiver"),
}


@dataclass(frozen=True)
class Station:
    layer: QgsVectorLayer  # a copy with this station alone
    name: str
    roles: tuple[str, ...]  # those it can take, of haps, transmitter and receiver; the usual first
    frequency_mhz: float
    folder: Path | None  # of its own layer's file, from which its antenna file is found


def station_from(whole: QgsVectorLayer, feature_id: int) -> Station:
    layer = whole.materialize(QgsFeatureRequest(feature_id))
    cells = zip(layer.fields().names(), next(layer.getFeatures()).attributes())
    row = {name.lower(): cell for name, cell in cells if cell not in (None, NULL, "")}
    known = presets("haps") | presets("ground")
    row = known.get(str(row.get("preset")).lower(), {}) | {"name": layer.name()} | row
    roles: tuple[str, ...] = ("receiver",)
    if "altitude_km" in row:
        roles = ("haps",)
    elif any(name.startswith(("power", "eirp", "erp")) for name in row):
        roles = ("transmitter", "receiver") if "criterion_db" in row else ("transmitter",)
    frequency = row.get("frequency_mhz")
    frequency_mhz = frequency if isinstance(frequency, (int, float)) else 0
    return Station(layer, str(row["name"]), roles, frequency_mhz, inputs.folder_of(whole))


def far_end_of(role: str) -> str:
    return "transmitter" if role == "receiver" else "receiver"


def presets_facing(station: Station, role: str) -> list[str]:
    """Those that can stand at the other end, the nearest in frequency first."""
    names = declared()["offered"]["transmitter" if role == "receiver" else "protected"]
    known = presets("ground")
    # One with no frequency takes the station's, so it goes before those of other bands.
    untuned_mhz = 1.1 * station.frequency_mhz
    return sorted(
        names,
        key=lambda name: abs(known[name].get("frequency_mhz", untuned_mhz) - station.frequency_mhz),
    )


@dataclass(frozen=True)
class Source:
    """A result in the project, or the live panel's."""

    title: str
    study: str
    path: str  # empty for the live panel's
    options: str  # for the live panel's, as JSON
    is_shown: bool

    @property
    def key(self) -> str:
        return self.path or "live"

    def address(self, folder: Path) -> str:
        """For the engine."""
        if self.path:
            return self.path
        file = folder / "settings.json"
        record = {"study": self.study, "options": json.loads(self.options)}
        file.write_text(json.dumps(record), encoding="utf-8")
        return str(file)

    def role_of(self, station: Station) -> str:
        """The role that it has in the study, or else the one that best suits the study."""
        listed = [role for role in ("transmitter", "receiver") if self._lists(station, role)]
        roles = station.roles if station.roles == ("haps",) else listed or station.roles
        return "receiver" if self.study == "exclusion-zone" and "receiver" in roles else roles[0]

    def _lists(self, station: Station, role: str) -> bool:
        if not self.path:
            return False
        options = QgsVectorLayer.LayerOptions(False)
        table = QgsVectorLayer(
            results.address(Path(self.path), f"input_{role}s"), "", "ogr", options
        )
        named = QgsExpression.createFieldEqualityExpression("name", station.name)
        return table.isValid() and next(table.getFeatures(named), None) is not None

    def moved_station(self, role: str) -> str:
        """The name of the station that the study moves, if it faces one in this role."""
        option, end = _MOVED.get(self.study, ("", ""))
        if end != far_end_of(role):
            return ""
        if self.path:
            rows = results.rows(Path(self.path), f"input_{option}")
            return str(rows[0]["name"]) if rows else ""
        given = str(json.loads(self.options)[option])
        return given if given in presets("ground") else Path(given.partition("|")[0]).stem

    @property
    def shows_i_over_n(self) -> bool:
        return self.study in _MOVED or self.study == "interference"


def sources() -> list[Source]:
    """From the top of the layers' panel down: the studies of paths over the ground."""
    return [
        Source(
            group.name(),
            group.customProperty(results.STUDY),
            "" if group.customProperty(results.LIVE) else group.customProperty(results.PATH),
            group.customProperty(layer_tree.OPTIONS) or "",
            any(node.isVisible() for node in group.findLayers()),
        )
        for group in results.study_groups(QgsProject.instance().layerTreeRoot())
        if _has_paths(group.customProperty(results.STUDY))
        and (group.customProperty(layer_tree.OPTIONS) or not group.customProperty(results.LIVE))
    ]


def _has_paths(study: str) -> bool:
    options: list[dict[str, Any]] = declared()["studies"].get(study, {}).get("options", [])
    return study != "path-profile" and any(each["name"] == "clutter" for each in options)
