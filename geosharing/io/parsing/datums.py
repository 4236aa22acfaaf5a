"""Coordinate systems and datums by name, and the way from them to WGS84."""

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError

from geosharing.arrays import Bools, Floats
from geosharing.errors import Words
from geosharing.io.parsing.words import squashed
from geosharing.runtime import journal

WGS84, _NAD27 = 4326, 4267
_DATUMS = {
    name: code
    for code, names in {
        # These lie within two metres of WGS84.
        WGS84: "83 nad83 nad1983 84 wgs84 wgs1984 etrs89 regcan95 rgf93 gda94 gda2020 sirgas "
        "sirgas2000 jgd2000 jgd2011 nzgd2000",
        _NAD27: "27 nad27 nad1927",
        4230: "ed50 ed1950",
        4277: "osgb36 osgb1936",
        4301: "tokyo",
        4284: "pulkovo1942 sk42",
        4618: "sad69",
        4248: "psad56",
        4135: "oldhawaiian",
    }.items()
    for name in names.split()
}
# NAD27 never reached these islands. Registers use its name for their own datums of that time.
_CALLED_NAD27 = (4135, 4139)  # Old Hawaiian, Puerto Rico
_BEYOND_AREA_DEG = 3


def system_named(name: str) -> CRS | None:
    key = squashed(name).removeprefix("epsg")
    try:
        found = CRS.from_epsg(_DATUMS.get(key) or int(key))
    except (ValueError, CRSError):
        return None
    return found if found.is_geographic or found.is_projected else None


def to_wgs84(x: Floats, y: Floats, crs: CRS, origin: Words) -> tuple[Floats, Floats]:
    """Infinite where the system cannot hold a point. Those beyond its area are warned of."""
    lon, lat = _transformed(x, y, crs)
    if crs.is_projected:
        if not (inside := _within(crs, lon, lat, _BEYOND_AREA_DEG)).all():
            journal.warn(
                "outside-crs-area",
                "{origin}: {count} row(s) lie outside the area of {system}. Check {--crs}, and "
                "that x is the easting.",
                origin=origin,
                count=(~inside).sum(),
                system=crs.name,
            )
        return lon, lat
    # Where it knows no shift, PROJ leaves a point as it is, and says nothing.
    unmoved = np.hypot(lon - x, lat - y) < 1e-9
    if not unmoved.all():
        journal.note(
            "datum-transformed",
            "{origin}: {count} row(s) were moved from {system}.",
            origin=origin,
            count=(~unmoved).sum(),
            system=crs.name,
        )
    if unmoved.any() and is_local(crs):
        _take_island_datums(lon, lat, unmoved, crs, origin)
        if unmoved.any():
            journal.warn(
                "outside-datum-area",
                "{origin}: {count} row(s) lie outside the area of {system}, and were not moved. "
                "They may be hundreds of metres off; give their true datum, or WGS84 positions.",
                origin=origin,
                count=unmoved.sum(),
                system=crs.name,
            )
    return lon, lat


def _transformed(x: Floats, y: Floats, crs: CRS) -> tuple[Floats, Floats]:
    lon, lat = Transformer.from_crs(crs, WGS84, always_xy=True).transform(x.tolist(), y.tolist())
    return np.array(lon), np.array(lat)


def is_local(crs: CRS) -> bool:
    """Whether it is in degrees on one of the older ellipsoids, each fitted to one region."""
    ellipsoid = crs.ellipsoid if crs.is_geographic else None
    return ellipsoid is not None and abs(ellipsoid.semi_major_metre - 6_378_137) > 5


def _take_island_datums(lon: Floats, lat: Floats, unmoved: Bools, crs: CRS, origin: Words) -> None:
    for local in map(CRS.from_epsg, _CALLED_NAD27 if crs.to_epsg() == _NAD27 else ()):
        moved_lon, moved_lat = _transformed(lon, lat, local)
        here = unmoved & _within(local, lon, lat, 0) & (abs(moved_lat - lat) > 1e-9)
        if here.any():
            lon[here], lat[here] = moved_lon[here], moved_lat[here]
            unmoved &= ~here
            journal.warn(
                "island-datum-taken",
                "{origin}: {count} row(s) lie outside the area of NAD27. There that name stands "
                "for the {system} datum, from which they were moved. Check their positions.",
                origin=origin,
                count=here.sum(),
                system=local.name,
            )


def _within(crs: CRS, lon: Floats, lat: Floats, margin_deg: float) -> Bools:
    if (area := crs.area_of_use) is None:
        return np.ones(len(lon), bool)
    span = (area.east - area.west) % 360 or 360
    with np.errstate(invalid="ignore"):
        east_of = (lon - area.west + margin_deg) % 360
    is_abreast = (area.south - margin_deg <= lat) & (lat <= area.north + margin_deg)
    return (east_of <= span + 2 * margin_deg) & is_abreast
