"""How a file is understood, as plain data for the command."""

from typing import Any

from geosharing.io import catalogue
from geosharing.io.border_inspection import border_facts
from geosharing.io.constellations import holds_orbits
from geosharing.io.orbit_inspection import orbit_facts
from geosharing.io.parsing.spellings import STAND_INS, source_named
from geosharing.io.patterns import pattern_files
from geosharing.io.stations import bad_rows
from geosharing.io.stations.layers import reviewed, settled
from geosharing.io.stations.roles import MODELS, lenient
from geosharing.io.stations.settings import crs_of, encoding_of, settings
from geosharing.io.stations.station_reader import StationReader
from geosharing.io.tables.table import Table, read_table, split_address
from geosharing.io.terrain_inspection import is_terrain, terrain_facts
from geosharing.messages import Message
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.rows import Place
from geosharing.systems.stations import Beam, Haps

_MODELS: dict[str, type[Place]] = {"ground": GroundStation, "beams": Beam, **MODELS}
_TO_TRANSMIT = ("frequency_mhz", "bandwidth_mhz", "power_dbw", "pattern")


def inspected(
    address: str,
    kind: str | None,
    options: ReadingOptions,
    borders_field: str | None = None,
    **terrain: str | None,
) -> tuple[dict[str, Any], list[Message]]:
    """What the file holds, and the warnings and notes of reading it.

    `kind` is one of the command's choices for --kind; without it, the content decides.
    """
    with journal.recording() as notes:
        path, _ = split_address(address)
        if kind == "terrain" or (kind is None and is_terrain(path)):
            found = terrain_facts(path, **terrain)
        else:
            found = _content(address, kind, options, borders_field)
    return {"file": address} | found, [m for m in notes.messages if m.severity != "credit"]


def _content(
    address: str, kind: str | None, options: ReadingOptions, borders_field: str | None
) -> dict[str, Any]:
    path, _ = split_address(address)
    if kind == "orbits" or (kind is None and holds_orbits(path)):
        return orbit_facts(path)
    if kind == "pattern" or (kind is None and pattern_files.is_vendor_file(path)):
        return _pattern(pattern_files.read_pattern(path))
    role = kind if kind and kind != "ground" else "stations"
    table = read_table(address, role, crs_of(options, role), encoding_of(options, role))
    kind = kind or kind_of(table, options)
    if kind == "pattern":
        return _pattern(pattern_files.read_pattern(path))
    if kind == "borders":
        return {"kind": kind, "form": str(table.form)} | border_facts(address, borders_field)
    if kind == "ground" and only_receives(table, options):
        role = "receivers"
    return {"kind": kind, "form": str(table.form)} | _stations(table, role, _MODELS[kind], options)


def holds_platforms(table: Table, options: ReadingOptions, role: str) -> bool:
    return bool(table.rows) and kind_of(table, options, role) == "haps"


def kind_of(table: Table, options: ReadingOptions, role: str = "stations") -> str:
    if table.geometry is not None and table.geometry.geom_type.str.contains("Polygon").all():
        return "borders"
    if table.geometry is not None and table.geometry.geom_type.str.contains("Line|Polygon").all():
        # Lines may also be radio links, which have a frequency.
        sources = (source_named(name, GroundStation) for name in table.columns)
        if not any(each and each.field in (*_TO_TRANSMIT, "preset") for each in sources):
            return "borders"
    if pattern_files.is_pattern_table(table):
        return "pattern"
    given = {each.key: each.value for each in settings(options, "set", role)} | table.rows[0]
    preset = catalogue.presets(options.presets).get(str(given.get("preset")).lower(), {})
    named = [source_named(name, Haps) for name in (*table.columns, *given)]
    if any(each and (each.field, each.unit) == ("altitude_km", "km") for each in named):
        return "haps"
    if preset:
        return "haps" if preset.get("kind") == "haps" else "ground"
    return "beams" if "haps" in table.columns and "height_m" not in table.columns else "ground"


def only_receives(table: Table, options: ReadingOptions) -> bool:
    """Whether every row has the preset of a receiver that does not transmit."""
    presets = {name.lower(): each for name, each in catalogue.presets(options.presets).items()}
    given = {each.key: each.value for each in settings(options, "set", "stations")}
    names = {str(row.get("preset", given.get("preset"))).lower() for row in table.rows}
    used = [presets.get(name, {}) for name in names]
    return all("criterion_db" in each and "power_dbw" not in each for each in used)


def _stations(
    table: Table, role: str, model: type[Place], options: ReadingOptions
) -> dict[str, Any]:
    reader = StationReader(table, role, lenient(model), options)
    good, bad = reader.read()
    stations = reviewed(settled(good, table.origin), table.origin, role, options)
    rows = [station.model_dump(exclude_unset=True) for station in stations]
    needed = [name for name, info in model.model_fields.items() if info.is_required()]
    needed += _TO_TRANSMIT if model is GroundStation and role != "receivers" else ()
    lacking = {name: sum(name not in row for row in rows) for name in needed}
    return {
        "rows": len(table.rows),
        "columns": _columns(reader),
        "lacking": {name: count for name, count in lacking.items() if count},
        "stations": rows,
        "bad_rows": [each.as_record() for each in bad],
        "problems": [each.text("command") for each in bad_rows.described(bad, table.origin)],
    }


def _columns(reader: StationReader[Place]) -> list[dict[str, Any]]:
    """Each of the file's columns, with what it was read as; None if it was ignored."""
    meanings: dict[str, tuple[str | None, str | None]] = {
        column: (piece, None) for piece, column in reader.values.position.items()
    }
    for piece, column in reader.values.second_position.items():
        meanings.setdefault(column, (f"{piece}, as a check", None))
    for name, sources in reader.values.sources.items():
        said = f"{name}, for {STAND_INS[name]}" if name in STAND_INS else name
        meanings |= {each.column: (said, each.unit or None) for each in sources}
        meanings |= {each.unit_column: (f"unit of {name}", None) for each in sources}
        meanings |= {each.kind_column: (f"reference of {name}", None) for each in sources}
    return [
        {"column": reader.table.header(column), "read_as": ours, "unit": unit}
        for column in reader.table.columns
        for ours, unit in [meanings.get(column, (None, None))]
    ]


def _pattern(file: pattern_files.PatternFile) -> dict[str, Any]:
    for warning in file.warnings:
        journal.add(warning)
    pattern, across = file.pattern, file.pattern.horizontal
    return {
        "kind": "pattern",
        "gain_dbi": pattern.gain_dbi,
        "omnidirectional": pattern.is_omnidirectional,
        "peak_azimuth_deg": pattern.horizontal.peak_deg,
        "azimuth_beamwidth_deg": round(pattern.horizontal.width_deg, 1),
        "downtilt_deg": round(pattern.tilt_deg, 2),
        "has_vertical_cut": pattern.vertical is not None,
        "elevation_beamwidth_deg": pattern.vertical and round(pattern.vertical.width_deg, 1),
        "front_to_back_db": round(float(across.at(across.peak_deg + 180)), 1),
        "round_about_axis": pattern.is_dish,
    }
