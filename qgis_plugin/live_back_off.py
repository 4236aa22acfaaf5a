"""Writing the cuts that `back-off` finds into the user's layers."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.core import Qgis, QgsProcessingException
from qgis.gui import QgisInterface

from . import station_edits
from .declarations import label
from .language import tr
from .live_session import LiveSession

STUDIES = ("border-check", "interference")


def apply(iface: QgisInterface, session: LiveSession, edits: list[dict[str, Any]]) -> None:
    """`edits` are the engine's, for the session's present scene."""
    if not edits:
        raise QgsProcessingException(tr("No cut in power mends this. The findings say why."))
    station_edits.set_cells([_cell(session, each) for each in edits], tr("Back off"))
    count = len({(each["role"], each["row"]) for each in edits})
    said = tr("The power of {count} row(s) was lowered. Edit > Undo restores it.")
    text = escape(said.format(count=count))
    iface.messageBar().pushMessage("geosharing", text, Qgis.MessageLevel.Info, 10)


def _cell(session: LiveSession, edit: dict[str, Any]) -> station_edits.Cell:
    role = edit["role"]
    if (copy := session.scene.copies.get(role)) is None:
        problem = tr("{field}: add its file to the project, so that it can be edited.")
        raise QgsProcessingException(problem.format(field=label(role)))
    layer, feature_id = session.inputs.layers[role], copy.feature_ids[edit["row"]]
    return station_edits.Cell(layer, feature_id, edit["column"], edit["value"])
