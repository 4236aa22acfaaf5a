"""Coarse answers, quick enough to follow a station that is dragged. None is an all-clear."""

from collections.abc import Callable
from typing import Any

from geosharing.api import recorded_options
from geosharing.io.output.rasters import as_declared
from geosharing.options import declaration
from geosharing.options.layers.lookup import summary_columns
from geosharing.result import Result
from geosharing.runtime import cancelling, journal
from geosharing.sketches import (
    border_check,
    coordination_contour,
    coverage,
    exclusion_zone,
    pfd_map,
    siting_map,
)
from geosharing.version import __version__

_SKETCHES: dict[str, Callable[[Any], Result | None]] = {
    "border-check": border_check.sketch,
    "coordination-contour": coordination_contour.sketch,
    "coverage": coverage.sketch,
    "exclusion-zone": exclusion_zone.sketch,
    "pfd-map": pfd_map.sketch,
    "siting-map": siting_map.sketch,
}


@cancelling.one_run()
def sketch(study: str, values: dict[str, Any]) -> Result | None:
    """Some of the study's layers, roughly; None if the study or the scene has no quick way.

    It is quick from the second call in a workspace on. Warnings are left to the exact study.
    """
    options = declaration(study).checked(values)
    if study not in _SKETCHES:
        return None
    given = recorded_options(options)
    with journal.recording() as notes:
        result = _SKETCHES[study](options)
    cancelling.check()
    if result is None:
        return None
    result.study, result.product_version, result.exceeded = study, __version__, True
    if "receiver" in notes.inputs:  # a map's colours break at its criterion
        result.layers["input_receiver"] = notes.inputs["receiver"]
    result.rasters = as_declared(study, result.rasters)
    result.headline_columns = summary_columns(study, result.headline)
    result.options = {name: notes.resolved.get(name, value) for name, value in given.items()}
    result.defaults = [name for name in given if name not in options.model_fields_set]
    result.cell_messages = notes.cells
    result.credits = [each for each in notes.messages if each.severity == "credit"]
    return result
