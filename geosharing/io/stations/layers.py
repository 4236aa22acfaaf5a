"""From tables to typed stations, and back."""

import gc
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from typing import Any

import geopandas
import pandas as pd

from geosharing.analysis.scenario.environment import Environment
from geosharing.errors import InputError, Words, suggestion
from geosharing.io import catalogue
from geosharing.io.patterns.pattern_files import STORED_COLUMN, MountedFile
from geosharing.io.stations import bad_rows, reception
from geosharing.io.stations.borrowing import SENDING_ROLES, report_borrowed
from geosharing.io.stations.completion import BORROWED_COLUMN
from geosharing.io.stations.plausibility import warn_of_odd_places
from geosharing.io.stations.settings import crs_of, encoding_of
from geosharing.io.stations.station_reader import P, StationReader
from geosharing.io.tables.table import Table, read_table, split_address
from geosharing.messages import Keyword
from geosharing.options.common import PropagationOptions
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.rows import Place
from geosharing.systems.stations import Station


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Python would search the growing register for garbage again and again, and find none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_stations(
    options: ReadingOptions,
    role: str,
    model: type[P],
    check: Callable[[P], object] | None = None,
    environment: Environment | None = None,
) -> list[P]:
    """The rows of the table in the option `role`. The result keeps a copy as understood."""
    stations = parse_stations(
        station_table(options, role), role, model, options, check, environment
    )
    journal.keep_input(role, stored_layer(stations))
    return stations


def station_table(options: ReadingOptions, role: str) -> Table:
    return read_table(
        getattr(options, role), role, crs_of(options, role), encoding_of(options, role)
    )


def parse_stations(
    table: Table,
    role: str,
    model: type[P],
    options: ReadingOptions,
    check: Callable[[P], object] | None = None,
    environment: Environment | None = None,
) -> list[P]:
    """Every row as a `model`. All bad rows are reported together, or skipped on request.

    `check` may refuse a station that lacks what the study needs, which makes its row bad too.
    The `environment` has the ground for heights that are above sea level.
    """
    good, bad = StationReader(table, role, model, options).read(check, None, environment)
    unexcused = [] if options.skip_invalid else [each for each in bad if not each.is_left_out]
    if unexcused or not good:
        raise bad_rows.refusal(unexcused if good else bad, table, bool(good))
    if table.stored:
        bad_rows.carry_over_skipped(table, role)
    if bad:
        bad_rows.record_skipped(bad, table.origin, role)
    return reviewed(settled(good, table.origin), table.origin, role, options)


def reviewed(stations: list[P], origin: Words, role: str, options: ReadingOptions) -> list[P]:
    """With what was borrowed or assumed for them named."""
    found: list[Any] = stations
    if found and isinstance(found[0], GroundStation) and role not in SENDING_ROLES:
        found = reception.with_antenna_temperatures(found, origin)
        reception.report_noise(found, origin)
        if isinstance(options, PropagationOptions) and options.judges_the_year:
            reception.note_monthly_criteria(found)
    if found and isinstance(found[0], Station):
        report_borrowed(found, origin, role)
    return found


def settled(good: list[tuple[int, P]], origin: Words) -> list[P]:
    """Results refer to stations by name, so namesakes get their row number. Strays are named."""
    keys = [(vars(station).get("haps"), station.name) for _, station in good]
    if good and isinstance(good[0][1], GroundStation):  # only beams are named within a platform
        keys = [(None, name) for _, name in keys]
    counts = Counter(keys)
    if repeated := [name for (_, name), count in counts.items() if count > 1]:
        journal.note(
            "namesakes-numbered",
            "{origin}: rows that share a name were numbered: {names}.",
            origin=origin,
            names=repeated,
        )
    stations = [
        station.model_copy(update={"name": f"{station.name} (row {number})"})
        if counts[key] > 1
        else station
        for (number, station), key in zip(good, keys, strict=True)
    ]
    if stations:
        warn_of_odd_places(stations, origin)
    return stations


def read_typical_station(
    options: ReadingOptions, role: str, keep_preset_frequency: bool = False
) -> GroundStation:
    """A station that a study moves about: a preset's name, or a table of one row.

    A preset's frequency is dropped unless asked for, as it must not tune the station away.
    """
    dropped = () if keep_preset_frequency else ("frequency_mhz",)
    reader = StationReader(one_row(options, role), role, GroundStation, options, dropped)
    station = _only_station(reader, options, (0.0, 0.0))
    journal.keep_input(role, pd.DataFrame(stored_layer([station]).drop(columns="geometry")))
    return station


def read_one_station(
    options: ReadingOptions,
    role: str,
    lon: float | None = None,
    lat: float | None = None,
    environment: Environment | None = None,
    keep_preset_frequency: bool = True,
) -> GroundStation:
    """A preset's name or a table of one row, at `lon` and `lat` if given, else at its own place."""
    dropped = () if keep_preset_frequency else ("frequency_mhz",)
    reader = StationReader(one_row(options, role), role, GroundStation, options, dropped)
    place = None if lon is None or lat is None else (lon, lat)
    if not place and ((lon, lat) != (None, None) or not reader.has_position):
        raise InputError(
            "station-lacks-position",
            "{option} needs a position. Give both {lon} and {lat}.",
            option=Keyword(role),
            lon=Keyword(f"{role}_lon"),
            lat=Keyword(f"{role}_lat"),
        )
    station = _only_station(reader, options, place, environment)
    warn_of_odd_places([station], Keyword(role))
    journal.keep_input(role, stored_layer([station]))
    return station


def one_row(options: ReadingOptions, role: str) -> Table:
    source, presets = getattr(options, role), catalogue.presets(options.presets)
    if isinstance(source, str) and source.lower() in map(str.lower, presets):
        row = {"name": source, "preset": source}
        return Table(Keyword(role), list(row), [row], [1], None)
    if isinstance(source, str | PathLike) and not split_address(source)[0].exists():
        raise InputError(
            "not-a-file-or-preset",
            "{option}: {source} is neither a file nor a preset{hint}. `geosharing presets` lists "
            "them.",
            option=Keyword(role),
            source=source,
            hint=suggestion(str(source), presets),
        )
    table = station_table(options, role)
    if len(table.rows) > 1:
        raise InputError(
            "one-row-only",
            "{origin}: it has {count} rows; {option} takes one.",
            origin=table.origin,
            count=len(table.rows),
            option=Keyword(role),
        )
    return table


def _only_station(
    reader: StationReader[GroundStation],
    options: ReadingOptions,
    place: tuple[float, float] | None,
    environment: Environment | None = None,
) -> GroundStation:
    good, bad = reader.read(None, place, environment)
    if bad:
        raise bad_rows.refusal(bad, reader.table, some_are_good=False)
    return reviewed([good[0][1]], reader.table.origin, reader.role, options)[0]


def stored_layer(stations: Sequence[Place]) -> geopandas.GeoDataFrame:
    """A result's copy of its input, which says what the presets filled."""
    frame = station_layer(stations)
    taken = [each.borrowed.columns if isinstance(each, Station) else () for each in stations]
    if any(taken):
        listed = [" ".join(sorted(columns)) or None for columns in taken]
        frame.insert(len(frame.columns) - 1, BORROWED_COLUMN, listed)
    return frame


def _values_used(station: Place) -> dict[str, object]:
    values, columns = vars(station).copy(), type(station).model_fields
    if isinstance(station, GroundStation) and station.electrical_tilt_deg is None:
        # The column is always there. It is empty where a pattern file keeps its own tilt.
        values["electrical_tilt_deg"] = 0 if station._measured is None else float("nan")
    return {name: value for name, value in values.items() if value is not None and name in columns}


def station_layer(stations: Sequence[Place]) -> geopandas.GeoDataFrame:
    """Stations with every value that was used: presets', defaults and antenna files' included."""
    rows, stored = [_values_used(station) for station in stations], set()
    for row, station in zip(rows, stations, strict=True):
        if "pattern" in row and row["pattern"] not in stored:
            stored.add(row["pattern"])
            if isinstance(measured := getattr(station, "_measured", None), MountedFile):
                row[STORED_COLUMN] = measured.file.as_json()
    frame = pd.DataFrame(rows)
    points = geopandas.points_from_xy(frame.pop("lon"), frame.pop("lat"), crs=4326)
    return geopandas.GeoDataFrame(frame, geometry=points)
