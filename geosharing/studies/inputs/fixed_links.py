"""The fixed receivers of a satellite study: the user's, or reference ones across a country."""

from collections.abc import Iterable, Sequence

import shapely

from geosharing.arrays import to_db
from geosharing.errors import InputError, suggestion
from geosharing.io.borders import read_borders
from geosharing.io.stations.layers import read_typical_station
from geosharing.io.tables.records import checked
from geosharing.messages import Keyword
from geosharing.options.ngso import Options
from geosharing.rules.limits import Limit
from geosharing.runtime import journal
from geosharing.systems.borders import Administration
from geosharing.systems.links import LinkEnd

_REFERENCE = {"digital": "is1143-digital-45m", "analogue": "is1143-analogue"}


def note_unaimed(stations: Sequence[LinkEnd]) -> None:
    if unaimed := [
        each.name for each in stations if each.is_unaimed and not each.antenna.omnidirectional
    ]:
        journal.note(
            "worst-azimuth-judged",
            "Without azimuth_deg, the worst azimuth was judged: {stations}.",
            stations=unaimed,
        )


def warn_of_unused_criteria(fdps_percent: Iterable[tuple[LinkEnd, float]]) -> None:
    """IS.1143 has criteria of its own. FDP is the mean I/N, so it shows who misses theirs."""
    own = [
        (s.name, to_db(fdp / 100) > s.criterion_db)
        for s, fdp in fdps_percent
        if s.criterion_db is not None
    ]
    if own:
        journal.warn(
            "own-criterion-unused",
            "{stations}: criterion_db was not applied. This study judges by the "
            "criteria in its options.",
            stations=[name for name, _ in own],
        )
    if over := [name for name, is_over in own if is_over]:
        journal.warn(
            "own-criterion-exceeded",
            "{stations}: the mean I/N is above the station's own criterion_db, whatever the "
            "verdict.",
            stations=over,
        )


def find_administration(options: Options) -> Administration:
    borders, name = read_borders(options.borders), options.administration or ""
    if (found := borders.named(name)) is None:
        known = [each.name for each in borders.administrations]
        raise InputError(
            "unknown-tested-administration",
            "{--administration}: the borders have no {name!r}{hint}. "
            "Use a name or an ISO code that they hold, or give {--borders}.",
            name=name,
            hint=suggestion(name, known),
        )
    return found


def reference_receivers(
    options: Options, lines: dict[float, shapely.Geometry], limits: list[Limit]
) -> list[LinkEnd]:
    """One in the middle of each parallel's longest stretch, left to find its worst azimuth."""
    if options.receiver is None:
        preset = journal.resolve("receiver", _REFERENCE[options.system])
        options = options.model_copy(update={"receiver": preset})
    given = read_typical_station(options, "receiver")
    # The lowest frequency gathers most of a given pfd.
    lowest_mhz = min((band.low_mhz for limit in limits for band in limit.bands_mhz), default=None)
    frequency_mhz = options.frequency_mhz or given.frequency_mhz or lowest_mhz
    if frequency_mhz is None:
        raise InputError(
            "downlink-frequency-missing",
            "{--frequency-mhz} is missing. Give the downlink's frequency.",
        )
    band = given.replacing(frequency_mhz=frequency_mhz).band
    untested = [limit.name for limit in limits if not limit.covers("satellite", [band])]
    if len(limits) > 1 and untested:
        raise InputError(
            "one-band-at-a-time",
            "{--administration} is tested at one frequency, {frequency_mhz:g} MHz, and the limit "
            "{limit} is not meant for satellites there. Run each band on its own.",
            frequency_mhz=frequency_mhz,
            limit=untested[0],
        )
    journal.resolve("frequency_mhz", frequency_mhz)
    model = checked(LinkEnd, given.model_dump(exclude_unset=True), Keyword("receiver"))
    model._origin, model._measured, model._borrowed = given._origin, given._measured, given.borrowed
    stations = []
    for lat_deg, line in lines.items():
        name = f"{abs(lat_deg):g}° {'NS'[lat_deg < 0]}"
        lon_deg = max(line.geoms, key=lambda piece: piece.length).centroid.x
        place = {"lon": lon_deg, "lat": lat_deg, "azimuth_deg": None}
        stations.append(model.replacing(name=name, frequency_mhz=frequency_mhz, **place))
    return stations
