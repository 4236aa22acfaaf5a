"""Reference receivers at latitudes across an administration (ITU-R IS.1143, Annex 1 §2.1)."""

import math

import numpy as np
import shapely

from geosharing.errors import InputError, suggestion
from geosharing.io.borders import read_borders
from geosharing.io.stations.layers import read_typical_station
from geosharing.io.tables.records import checked
from geosharing.options.ngso import Options
from geosharing.rules.limits import Limit
from geosharing.runtime import journal
from geosharing.systems.borders import Administration
from geosharing.systems.links import LinkEnd

_REFERENCE = {"digital": "is1143-digital-45m", "analogue": "is1143-analogue"}
_INSIDE_DEG = 0.01


def find_administration(options: Options) -> Administration:
    borders, name = read_borders(options.borders), options.administration or ""
    if (found := borders.named(name)) is None:
        known = [each.name for each in borders.administrations]
        raise InputError(
            f"--administration: the borders have no {name!r}{suggestion(name, known)}. "
            "Use a name or an ISO code that they hold, or give --borders."
        )
    return found


def parallels(territory: shapely.Geometry, step_deg: float) -> dict[float, shapely.Geometry]:
    """The territory's stretch of every so many degrees, of its two ends, and of outlying parts."""
    parts = sorted(shapely.get_parts(territory), key=lambda part: -part.area)
    _, south, _, north = territory.bounds
    inside_deg = min(_INSIDE_DEG, (north - south) / 4)
    even = np.arange(math.ceil(south / step_deg), math.floor(north / step_deg) + 1) * step_deg
    found: dict[float, shapely.Geometry] = {}

    def take(lat_deg: float) -> None:
        lat_deg = round(float(lat_deg), 4)
        pieces = shapely.get_parts(
            territory & shapely.LineString([(-180, lat_deg), (180, lat_deg)])
        )
        if lines := [piece for piece in pieces if piece.length > 0]:
            found[lat_deg] = shapely.MultiLineString(lines)

    for lat_deg in (south + inside_deg, *even, north - inside_deg):
        take(lat_deg)
    for part in parts:  # islands that the even steps pass by
        lat_deg = part.representative_point().y
        if all(abs(lat_deg - taken) > step_deg / 2 for taken in found):
            take(lat_deg)
    return dict(sorted(found.items()))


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
        raise InputError("--frequency-mhz is missing. Give the downlink's frequency.")
    band = given.replacing(frequency_mhz=frequency_mhz).band
    untested = [limit.name for limit in limits if not limit.covers("satellite", [band])]
    if len(limits) > 1 and untested:
        raise InputError(
            f"--administration is tested at one frequency, {frequency_mhz:g} MHz, and the limit "
            f"{untested[0]} is not meant for satellites there. Run each band on its own."
        )
    journal.resolve("frequency_mhz", frequency_mhz)
    model = checked(LinkEnd, given.model_dump(exclude_unset=True), "--receiver")
    model._origin, model._measured = given._origin, given._measured
    stations = []
    for lat_deg, line in lines.items():
        name = f"{abs(lat_deg):g}° {'NS'[lat_deg < 0]}"
        lon_deg = max(line.geoms, key=lambda piece: piece.length).centroid.x
        place = {"lon": lon_deg, "lat": lat_deg, "azimuth_deg": None}
        stations.append(model.replacing(name=name, frequency_mhz=frequency_mhz, **place))
    return stations
