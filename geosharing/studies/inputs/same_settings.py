"""The options under which `path-profile` sees one path as another study saw it."""

from collections.abc import Iterator
from typing import Any

import geopandas

from geosharing.io.stations.completion import BORROWED_COLUMN
from geosharing.io.stations.settings import crs_of, encoding_of, settings
from geosharing.io.tables.table import read_table, split_address
from geosharing.options import declaration
from geosharing.options.common import PathOptions, ShieldingOptions
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.stations import Haps

Values = dict[str, Any]

# The studies that move a station about their map: its option, and its end of a path.
_MOVED = {
    "exclusion-zone": ("interferer", "transmitter"),
    "siting-map": ("receiver", "receiver"),
    "coordination-contour": ("victim", "receiver"),
}
_TABLES = {"haps": "haps", "transmitter": "transmitters", "receiver": "receivers"}


def for_one_path(study: str, values: Values, ends: Values) -> Values:
    """From the study's option `values`, and path-profile's own for the two `ends`.

    An end that has a place stands in for the station that the study moves, if there is one. Any
    other end is taken to be a row of the study's tables.
    """
    values = {name: value for name, value in values.items() if value is not None}
    path = _picked(values, *PathOptions.model_fields, "presets") | _of_interference(study, values)
    tables = {end: table for end, table in _TABLES.items() if end in ends and table in values}
    tables = {end: table for end, table in tables.items() if f"{end}_lon" not in ends}
    moved, end = _MOVED.get(study, ("", ""))
    if is_moved := f"{end}_lon" in ends:
        path |= _picked(values, "satellite_lon_deg") | {"retune": end}
        for angle in ("azimuth_deg", "elevation_deg"):
            path[f"{end}_{angle}"] = values.get(f"{moved}_{angle}")
        if end not in ends:
            path[end], tables[end] = values[moved], moved
    if is_moved or "receiver" in tables:
        path |= _picked(values, *ShieldingOptions.model_fields)
        if isinstance(tried := path.get("shielding_db"), list):  # the rasters are for the least
            path["shielding_db"] = min(tried, default=None)
    if "haps" in tables and (beams := _own_beams(values.get("beams"), ends["haps"])) is not None:
        path["beams"], tables["beams"] = beams, "beams"
    options = declaration(study).model_construct(**values)
    for end, table in tables.items():
        for name, entry in _reading(options, table, ends.get(end)):
            joint = "=" if name in ("crs", "encoding") else "."
            path.setdefault(name, []).append(f"{end}{joint}{entry}")
    return path | ends


def _picked(values: Values, *names: str) -> Values:
    return {name: values[name] for name in names if name in values}


def _of_interference(study: str, values: Values) -> Values:
    """Studies of service have other settings for their wanted paths."""
    if study == "plan":
        return {"propagation": values.get("protection_propagation")}
    percent = values.get("interference_time_percent")
    return {"time_percent": percent} if percent else {}


def _own_beams(beams: Any, platform: str) -> Any:
    """Of a result's beams, those of this platform. Any other table is passed on whole."""
    if beams is None or "|layername=input_" not in str(beams):
        return beams
    file, layer = split_address(beams)
    frame = geopandas.read_file(file, layer=layer)
    if "haps" in frame:
        frame = frame[frame.haps == read_table(platform, "haps").rows[0].get("name")]
    return frame.drop(columns=BORROWED_COLUMN, errors="ignore") if len(frame) else None


def _reading(options: Any, table: str, copy: str | None) -> Iterator[tuple[str, str]]:
    """How the study read a table: each option, with an entry. `copy` holds one of its rows."""
    if copy is None:
        if "|layername=input_" in str(getattr(options, table)):  # stored as it was understood
            return
        known = {"crs": crs_of(options, table), "encoding": encoding_of(options, table)}
        yield from ((name, str(value)) for name, value in known.items() if value)
    columns = copy and {each.lower() for each in read_table(copy, table).columns}
    if columns and BORROWED_COLUMN in columns:
        return
    for each in settings(options, "column", table):
        if not (columns and each.value) or each.value.lower() in columns:
            yield "column", f"{each.key}={each.value}"
    own, other = (Haps, GroundStation) if table == "haps" else (GroundStation, Haps)
    for each in settings(options, "set", table):
        if not each.shared or each.key in own.model_fields or each.key not in other.model_fields:
            yield "set", f"{each.key}={each.value}"
