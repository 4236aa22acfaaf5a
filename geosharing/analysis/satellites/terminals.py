"""Fixed receivers stood on the ground and aimed, and the part of the sky that they see."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from geosharing.analysis.link.budgets import BudgetLine
from geosharing.analysis.link.receiver import aperture_db_m2, receiver_coupling_db
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates, plane_amid
from geosharing.arrays import Bools, Floats, Values
from geosharing.geometry import earth
from geosharing.geometry.refraction import apparent_elevation_deg, effective_radius_m
from geosharing.messages import phrase
from geosharing.radio.sky import SkyAntenna
from geosharing.systems.links import LinkEnd
from geosharing.terrain.shadow import Ground

# Farther hills are left out, which can only put more satellites in view.
HORIZON_REACH_M = 30_000.0
_FOOTING_M = 100.0


@dataclass(frozen=True, eq=False)
class Terminal:
    station: LinkEnd
    ground: Ground
    altitude_m: float  # of the antenna
    azimuth_deg: float | None  # None: the study finds the worst
    elevation_deg: float
    antenna: SkyAntenna

    @cached_property
    def coupling_db(self) -> float:
        """I/N at 0 dBi for 1 W/m² in each MHz of the channel: Bw/Bi of IS.1143, eq. (1)."""
        band = self.station.band
        return receiver_coupling_db(self.station, band) + 10 * math.log10(band.width_mhz)

    @property
    def point(self) -> shapely.Point:
        return shapely.Point(self.station.lon, self.station.lat)

    def coupling_lines(self) -> list[BudgetLine]:
        """The terms between a pfd in 1 MHz with its gain, and the noise."""
        station = self.station
        bandwidth_db = 10 * math.log10(station.band.width_mhz)
        loss_db = station.feeder_loss_db + station.shielding_db
        area_db_m2 = aperture_db_m2(station, station.band)
        return [
            (phrase("Receiver bandwidth over 1 MHz"), bandwidth_db, "dB"),
            (phrase("Effective area at 0 dBi"), area_db_m2, "dB(m²)"),
            (phrase("Feeder loss and shielding"), loss_db, "dB"),
            (phrase("Thermal noise, kTBF"), station.noise_dbw, "dBW"),
        ]


def terminals_by_area(
    stations: Sequence[LinkEnd], environment: Environment
) -> Iterator[dict[int, Terminal]]:
    """The stations by number, one square degree of terrain at a time."""
    antennas = _antennas(stations)
    squares = defaultdict(list)
    for number, each in enumerate(stations):
        square = math.floor(each.lon), math.floor(each.lat)
        squares[square if environment.dem else None].append(number)
    for numbers in squares.values():
        near = [stations[number] for number in numbers]
        ground = _ground_under(near, environment)
        altitude_m = ground.height_m(*coordinates(near)) + [each.height_m for each in near]
        aims = _aims_deg(near, ground, altitude_m)
        yield {
            number: Terminal(stations[number], ground, float(altitude), *aim, antennas[number])
            for number, altitude, aim in zip(numbers, altitude_m, aims, strict=True)
        }


def all_terminals(stations: Sequence[LinkEnd], environment: Environment) -> list[Terminal]:
    found = {
        n: terminal
        for area in terminals_by_area(stations, environment)
        for n, terminal in area.items()
    }
    return [found[number] for number in range(len(stations))]


def in_view(
    ground: Ground, normal: Floats, altitude_m: Values, direction: Floats, elevation_deg: Floats
) -> tuple[Floats, Bools]:
    """The angle of arrival of Earth-centred unit vectors (3, n), and which clear the horizon."""
    arrival_deg = apparent_elevation_deg(elevation_deg, altitude_m, ground.refraction)
    normal = np.broadcast_to(normal, direction.shape)
    return arrival_deg, ground.sees(normal, np.asarray(altitude_m), direction, arrival_deg)


def _antennas(stations: Sequence[LinkEnd]) -> list[SkyAntenna]:
    """Stations with the same antenna share its table."""
    shared: dict[object, SkyAntenna] = {}
    antennas = []
    for each in stations:
        # A measured pattern does not depend on the frequency, but on whether it is aimed.
        varies_with = each.azimuth_deg is None if each._measured else each.frequency_mhz
        widths_deg = each.azimuth_beamwidth_deg, each.elevation_beamwidth_deg
        size = each.gain_dbi, each.diameter_m, widths_deg
        key = each.pattern, size, each.electrical_tilt_deg, varies_with
        if key not in shared:
            shared[key] = SkyAntenna(each.antenna)
        antennas.append(shared[key])
    return antennas


def _ground_under(stations: Sequence[LinkEnd], environment: Environment) -> Ground:
    if environment.dem is None:
        return environment.plain()
    plane = plane_amid(stations)
    places = [(each.lon, each.lat) for each in stations]
    places += [each.far_end[:2] for each in stations if each.far_end]
    points = shapely.points(*plane.xy_m(*np.transpose(places)))
    footings = shapely.union_all(shapely.buffer(points, _FOOTING_M, quad_segs=1))
    around = shapely.multipoints(points[: len(stations)]).convex_hull.buffer(HORIZON_REACH_M)
    return environment.ground(plane, footings, around)


def _aims_deg(
    stations: Sequence[LinkEnd], ground: Ground, altitude_m: Floats
) -> list[tuple[float | None, float]]:
    """Azimuth and elevation. A link's far end decides both."""
    aims = [
        (None if each.azimuth_deg is None else each.azimuth_deg % 360, each.elevation_deg or 0.0)
        for each in stations
    ]
    if paired := [number for number, each in enumerate(stations) if each.far_end]:
        ends = [stations[number] for number in paired]
        lon, lat, height_m = np.array([end.far_end for end in ends]).T
        azimuth_deg, length_m = earth.bearing(*coordinates(ends), lon, lat)
        rise_m = ground.height_m(lon, lat) + height_m - altitude_m[paired]
        bulge = length_m / (2 * effective_radius_m(ground.refraction))
        elevation_deg = np.degrees(np.arctan2(rise_m, length_m) - bulge)
        for number, azimuth, elevation in zip(paired, azimuth_deg, elevation_deg, strict=True):
            aims[number] = float(azimuth), float(elevation)
    return [
        (0.0, aim[1]) if aim[0] is None and each.antenna.omnidirectional else aim
        for each, aim in zip(stations, aims, strict=True)
    ]
