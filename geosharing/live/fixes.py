"""What `back-off` finds, as new values for the cells of the user's own tables."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import geopandas
import pandas as pd
import pyogrio
import shapely

from geosharing import api
from geosharing.delivery import Delivery
from geosharing.errors import InputError
from geosharing.live.controls import Cell, StationRow, power_field, station_rows
from geosharing.options.back_off import Options
from geosharing.result import Result

Values = dict[str, Any]
Edit = dict[str, Any]  # a role, a row, a column and its new value

_NOTICEABLE_DB = 0.005


def back_off_edits(study: str, values: Values) -> list[Edit]:
    """For the stations and settings of a border check, or of `interference`."""
    values = {name: value for name, value in values.items() if name in Options.model_fields}
    if study == "interference":  # one administration has no border to keep to
        world = [shapely.box(-180, -90, 180, 90)]
        values["borders"] = geopandas.GeoDataFrame({"name": ["World"]}, geometry=world, crs=4326)
    options = Options.checked(values)
    assert isinstance(options, Options)
    roles: list[str] = [role for role in ("haps", "beams", "transmitters") if role in values]
    rows = {role: station_rows(options, role) for role in roles}
    edits: list[Edit] = []
    for own_values, own_rows in _separate_problems(values, rows):
        result = api.run_study("back-off", own_values, Delivery())
        if result.layers["power_kept"].empty:
            raise InputError(result.messages[0].with_severity("error"))
        edits += _edits(result, own_rows)
    return edits


def _separate_problems(
    values: Values, rows: dict[str, list[StationRow]]
) -> Iterator[tuple[Values, dict[str, list[StationRow]]]]:
    """Generated beams share their platform's one power, so they all take the same cut.

    That objective cuts every station alike, so each platform is solved alone where it can be.
    """
    if "beams" in rows or "haps" not in rows:
        yield values, rows
        return
    uniform = values | {"objective": "uniform"}
    if "receivers" in values:  # whose sum binds them all
        yield uniform, rows
        return
    table, by_nadir = pyogrio.read_dataframe(values["haps"]), defaultdict(list)
    for row in rows["haps"]:
        by_nadir[row.station.lon, row.station.lat].append(row)
    for own in by_nadir.values():
        alone = {"haps": table.iloc[[row.position for row in own]]}
        yield _without(uniform, "transmitters") | alone, {"haps": own}
    if "transmitters" in rows:
        yield _without(values, "haps"), {"transmitters": rows["transmitters"]}


def _without(values: Values, role: str) -> Values:
    """Nor the settings that are aimed at that table."""
    aimed = f"{role}.", f"{role}="
    return {
        name: [each for each in value if not str(each).startswith(aimed)]
        if isinstance(value, list)
        else value
        for name, value in values.items()
        if name != role
    }


def _edits(result: Result, rows: dict[str, list[StationRow]]) -> Iterator[Edit]:
    if "transmitters" in rows:
        cuts_db = result.layers["transmitters"].set_index("name").back_off_db
        for row in rows["transmitters"]:
            yield from _lowered("transmitters", row, cuts_db[row.station.name])
    if "haps" not in rows:
        return
    beams: pd.DataFrame = result.layers["beams"].set_index(["haps", "name"])
    platforms = dict(zip(result.layers["input_haps"].name, rows["haps"], strict=True))
    only = next(iter(platforms))
    for row in rows.get("beams", ()):
        platforms.pop(platform := row.station.haps or only, None)
        beam = beams.loc[platform, row.station.name]
        if row.station.power_dbw is not None:
            yield from _lowered("beams", row, beam.back_off_db)
        elif beams.back_off_db.max() >= _NOTICEABLE_DB:  # none may be left to an isoflux platform
            yield _edit("beams", row, "power_dbw", math.floor(beam.power_dbw * 1000) / 1000)
    for name, row in platforms.items():
        yield from _lowered("haps", row, beams.back_off_db[name].max())


def _lowered(role: str, row: StationRow, cut_db: float) -> Iterator[Edit]:
    if cut_db < _NOTICEABLE_DB:
        return
    if (cells := row.cells(power_field(row.station))) is None:
        raise row.station.refuse(
            "power-not-editable",
            "its power is not a plain number, so it cannot be edited here; lower it by "
            "{cut_db:.2f} dB",
            cut_db=math.ceil(cut_db * 100) / 100,
        )
    for cell in cells:
        yield _edit(role, row, cell.column, _less(cell, math.ceil(cut_db * 100) / 100))


def _less(cell: Cell, cut_db: float) -> float:
    assert cell.value is not None
    return cell.value * 10 ** (-cut_db / 10) if cell.is_watts else round(cell.value - cut_db, 9)


def _edit(role: str, row: StationRow, column: str, value: float) -> Edit:
    return {"role": role, "row": row.position, "column": column, "value": float(value)}
