"""From tables to typed stations, and back."""

from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from os import PathLike
from typing import Any, TypeVar

import geopandas
import pandas as pd
import shapely
from pydantic import ValidationError

from geosharing import journal
from geosharing.errors import InputError, explained, suggestion
from geosharing.io import catalogue
from geosharing.io.tables import Table, read_table, split_address
from geosharing.options.reading import ReadingOptions
from geosharing.systems.stations import GroundStation, Haps, Place

P = TypeVar("P", bound=Place)
_MOST_PROBLEMS_SHOWN = 20


def read_stations(options: ReadingOptions, role: str, model: type[P]) -> list[P]:
    """The rows of the table in the option `role`. The result keeps a copy as understood."""
    stations = parse_stations(read_table(getattr(options, role), role), role, model, options)
    journal.keep_input(role, station_layer(stations))
    return stations


def read_roaming_station(
    options: ReadingOptions, role: str, keep_preset_frequency: bool = False
) -> GroundStation:
    """A station that a study moves about: a preset's name, or a table of one row.

    A preset's frequency is dropped unless asked for, as it must not tune the station away.
    """
    table = _one_row(options, role)
    [station] = parse_stations(_placed(table, 0, 0), role, GroundStation, options)
    if not keep_preset_frequency and "frequency_mhz" not in table.rows[0]:
        station = station.replacing(frequency_mhz=None)
    journal.keep_input(role, pd.DataFrame(station_layer([station]).drop(columns="geometry")))
    return station


def read_one_station(
    options: ReadingOptions, role: str, lon: float | None = None, lat: float | None = None
) -> GroundStation:
    """A preset's name or a table of one row, at `lon` and `lat` if given, else at its own place."""
    table = _one_row(options, role)
    has_place = table.geometry is not None or {"lon", "lat"} <= table.rows[0].keys()
    if lon is not None and lat is not None:
        table = _placed(table, lon, lat)
    elif lon is not None or lat is not None or not has_place:
        raise InputError(f"--{role} needs a position. Give both --{role}-lon and --{role}-lat.")
    [station] = parse_stations(table, role, GroundStation, options)
    journal.keep_input(role, station_layer([station]))
    return station


def _one_row(options: ReadingOptions, role: str) -> Table:
    source, presets = getattr(options, role), catalogue.presets(options.presets)
    if isinstance(source, str) and source.lower() in presets:
        return Table(f"--{role}", ["preset"], [{"name": source, "preset": source}], [1], None)
    if isinstance(source, str | PathLike) and not split_address(source)[0].exists():
        raise InputError(
            f"--{role}: {source} is neither a file nor a preset{suggestion(str(source), presets)}. "
            "`geosharing presets` lists them."
        )
    table = read_table(source, role)
    if len(table.rows) > 1:
        raise InputError(f"{table.origin}: it has {len(table.rows)} rows; --{role} takes one.")
    return table


def _placed(table: Table, lon: float, lat: float) -> Table:
    rows = [table.rows[0] | {"lon": lon, "lat": lat}]
    return Table(table.origin, table.columns, rows, table.numbers, None)


def parse_stations(table: Table, role: str, model: type[P], options: ReadingOptions) -> list[P]:
    """Every row as a `model`. All bad rows are reported together."""
    presets = catalogue.presets(options.presets)
    _warn_of_near_misses(table, model)
    stations, problems = [], []
    for index, row in enumerate(table.rows):
        try:
            values = {key: row[key] for key in row.keys() & model.model_fields.keys()}
            if table.geometry is not None:
                values |= _coordinates(table.geometry.iloc[index])
            values.setdefault("name", f"{role} {index + 1}")
            station = model(**_with_preset(values, model, presets))
            station._origin = table.where(index)
            stations.append(station)
        except ValidationError as error:
            problem = explained(error, model, if_missing="fill that column")
            problems.append(f"{table.where(index)}: {problem}.")
        except InputError as error:
            problems.append(f"{table.where(index)}: {error}.")
    if problems:
        more = len(problems) - _MOST_PROBLEMS_SHOWN
        rest = [f"{more} more rows are bad."] if more > 0 else []
        raise InputError("\n".join(problems[:_MOST_PROBLEMS_SHOWN] + rest))
    return _with_distinct_names(stations, table)


def _coordinates(shape: shapely.Geometry | None) -> dict[str, float]:
    if shape is None or shape.is_empty:
        raise InputError("it has no geometry; place the point, or delete the row")
    points = shapely.get_coordinates(shape)
    if len(points) > 1:
        raise InputError(f"its geometry is a {shape.geom_type}; it must be a single point")
    return {"lon": points[0, 0], "lat": points[0, 1]}


def _with_preset(
    values: dict[str, Any], model: type[P], presets: catalogue.Entries
) -> dict[str, Any]:
    if "preset" not in values:
        return values
    name = next((n for n in presets if n.lower() == str(values["preset"]).lower()), None)
    if name is None:
        raise InputError(
            f"preset is {values['preset']!r}, which is not known"
            f"{suggestion(str(values['preset']), presets)}; `geosharing presets` lists them"
        )
    preset, kind = presets[name], "haps" if issubclass(model, Haps) else "ground"
    if preset.get("kind", kind) != kind:
        raise InputError(
            f"preset is {name}, a {preset['kind']} preset; a {kind} one is needed here"
        )
    filled = {key: value for key, value in preset.items() if key not in catalogue.PRESET_NOTES}
    if unknown := sorted(filled.keys() - model.model_fields.keys()):
        hint = suggestion(unknown[0], model.model_fields)
        raise InputError(f"its preset {name} sets {unknown[0]}, which is not a column{hint}")
    for one, other in model.alternatives:
        for given, dropped in ((one, other), (other, one)):
            if given & values.keys():
                filled = {key: value for key, value in filled.items() if key not in dropped}
    catalogue.note_if_unconfirmed("preset", name, preset.get("confirmed", True))
    if "coverage_radius_km" in filled.keys() - values.keys():
        journal.warn(
            f"A platform has no coverage_radius_km, so {name}'s {filled['coverage_radius_km']} km "
            "applies to its generated beams. A wider coverage reaches much farther."
        )
    return filled | values


def _warn_of_near_misses(table: Table, model: type[P]) -> None:
    """A misspelt column would be ignored, and a preset or a default would take its place."""
    absent = [name for name in model.model_fields if name not in table.columns]
    for column in table.columns:
        if column in model.model_fields:
            continue
        stem = column.rpartition("_")[0] or column
        close = [
            name for name in absent if name.rpartition("_")[0] in (stem, column) and "_" in name
        ]
        if close := close or get_close_matches(column, absent, n=1, cutoff=0.85):
            journal.warn(
                f"{table.origin}: the column {column} was ignored; did you mean {close[0]}?"
            )


def _with_distinct_names(stations: list[P], table: Table) -> list[P]:
    """Results refer to stations by name, so namesakes get their row number."""
    keys = [(getattr(station, "haps", None), station.name) for station in stations]
    counts = Counter(keys)
    if repeated := [name for (_, name), count in counts.items() if count > 1]:
        journal.warn(
            f"{table.origin}: rows that share a name were numbered: {journal.some(repeated)}."
        )
    return [
        station.model_copy(update={"name": f"{station.name} (row {number})"})
        if counts[key] > 1
        else station
        for station, key, number in zip(stations, keys, table.numbers, strict=True)
    ]


def station_layer(stations: Sequence[Place]) -> geopandas.GeoDataFrame:
    """Stations with every value that was used, presets' and defaults included."""
    frame = pd.DataFrame([station.model_dump(exclude_none=True) for station in stations])
    points = geopandas.points_from_xy(frame.pop("lon"), frame.pop("lat"), crs=4326)
    return geopandas.GeoDataFrame(frame, geometry=points)
