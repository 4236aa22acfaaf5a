"""The platforms of a study, from its station and beam layers."""

from collections import defaultdict
from os import PathLike
from pathlib import Path

import numpy as np
import pyogrio

from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates
from geosharing.arrays import Floats
from geosharing.errors import InputError, suggestion
from geosharing.io.stations.borrowing import warn_of_borrowed_bandwidth
from geosharing.io.stations.layers import read_stations
from geosharing.messages import Keyword
from geosharing.options.common import GasOptions, PlatformOptions, ReceptionOptions
from geosharing.propagation.slant_gases import has_fits
from geosharing.runtime import journal
from geosharing.systems.beam_plans import generated_platform, platform_with_beams
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import Beam, Haps

_HIGHEST_SIDELOBE_DB = -25


def read_platforms(options: PlatformOptions, environment: Environment) -> list[Platform]:
    stations = read_stations(options, "haps", Haps)
    beams = _beams_by_platform(options, stations)
    for station in stations:
        if station.pattern == "m1456" and station.near_sidelobe_db > _HIGHEST_SIDELOBE_DB:
            journal.warn(
                "side-lobes-above-m1456",
                "{station}: M.1456 allows near side lobes of −25 dB at most.",
                station=station.name,
            )
    if beams and (bare := [station.name for station in stations if station.name not in beams]):
        journal.warn(
            "platform-without-beams",
            "No beam names {stations}; generated layouts were used for them.",
            stations=bare,
        )
    _warn_of_beams_without_bandwidth(stations, beams)
    _note_fits_replaced(options, stations)
    return [
        platform_with_beams(station, own, _ground_at_aims_m(own, environment))
        if (own := beams.get(station.name))
        else generated_platform(station)
        for station in stations
    ]


def _warn_of_beams_without_bandwidth(stations: list[Haps], beams: dict[str, list[Beam]]) -> None:
    lacking = (each for each in stations if "bandwidth_mhz" in each.borrowed.columns)
    powered = [
        each
        for each in lacking
        if any(beam.power_dbw is not None for beam in beams.get(each.name, ()))
    ]
    warn_of_borrowed_bandwidth(powered, Keyword("beams"))


def _note_fits_replaced(options: PlatformOptions, stations: list[Haps]) -> None:
    if not (isinstance(options, GasOptions) and isinstance(options, ReceptionOptions)):
        return
    if options.no_gases or options.water_vapour_g_m3 is None:
        return
    if names := [each.name for each in stations if has_fits(each.frequency_mhz or 0)]:
        journal.note(
            "vapour-replaces-fits",
            "{stations}: with {--water-vapour-g-m3} the gases on slant paths follow P.676, and not "
            "F.1609's fits to the least absorption of each latitude, which may be lower.",
            stations=names,
        )


def _beams_by_platform(options: PlatformOptions, stations: list[Haps]) -> dict[str, list[Beam]]:
    if options.beams is None:
        _refuse_beams_left_behind(options.haps)
        return {}
    names, beams = [station.name for station in stations], defaultdict(list)
    for beam in read_stations(options, "beams", Beam):
        if beam.haps is None and len(names) > 1:
            raise beam.refuse(
                "beam-without-platform",
                "haps is missing; with several platforms each beam names its own",
            )
        if (name := beam.haps or names[0]) not in names:
            raise beam.refuse(
                "beam-of-unknown-platform",
                "haps is {name!r}{suggestion}; it must be one of {known}",
                name=name,
                suggestion=suggestion(name, names),
                known=names,
            )
        beams[name].append(beam)
    return beams


def _refuse_beams_left_behind(haps: object) -> None:
    """A generated layout must not quietly replace the real beams in the same file."""
    if not isinstance(haps, str | PathLike) or Path(haps).suffix.lower() != ".gpkg":
        return
    layers = set(pyogrio.list_layers(Path(haps).expanduser())[:, 0])
    if layers & {"input_beams", "verdicts_before"} or ("beams" in layers and "study" not in layers):
        raise InputError(
            "beams-left-behind",
            "{file} also holds the platforms' beams. Give it as {--beams} too; or, for generated "
            "layouts, name the platforms' layer as 'FILE|layername=NAME'.",
            file=haps,
        )


def _ground_at_aims_m(beams: list[Beam], environment: Environment) -> Floats:
    loose = np.array([beam.aim_altitude_m is None for beam in beams])
    ground_m, (lon, lat) = np.zeros(len(beams)), coordinates(beams)
    if loose.any():
        ground_m[loose] = environment.heights_m(lon[loose], lat[loose])
    return ground_m
