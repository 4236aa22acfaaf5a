"""Fixed receivers stood on the ground and aimed, and the part of the sky that they see."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from geosharing.analysis.link.budgets import BudgetLine
from geosharing.analysis.link.receiver import aperture_db_m2, receiver_coupling_db
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates, plane_amid
from geosharing.arrays import Floats, Values
from geosharing.geometry import earth
from geosharing.geometry.refraction import apparent_elevation_deg, effective_radius_m
from geosharing.messages import phrase
from geosharing.propagation.ridge_shadow import ridge_loss_db
from geosharing.radio.measured import Mounted
from geosharing.radio.sky import SkyAntenna
from geosharing.systems.links import LinkEnd
from geosharing.terrain.shadow import Ground

# Farther hills are left out, which can only put more satellites in view.
HORIZON_REACH_M = 30_000.0
_FOOTING_M = 100.0


@dataclass(frozen=True, eq=False)
class Terminal:
    """The angles are those of the antenna's mount, as in the station's columns."""

    station: LinkEnd
    ground: Ground
    altitude_m: float  # of the antenna
    azimuth_deg: float | None  # None: the study finds the worst
    elevation_deg: float
    antenna: SkyAntenna
    wanted_gain_dbi: float  # towards the far end of its link

    @cached_property
    def beam_deg(self) -> tuple[float, float]:
        """The main beam's azimuth from the mount's own, and its elevation."""
        if self.antenna.antenna.omnidirectional:  # it tilts all round
            return 0.0, self.elevation_deg + self.antenna.beam.uptilt_deg
        return self.antenna.beam.pointing_deg(self.elevation_deg)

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


class TerminalAreas:
    """Stations by square degree, whose terrain is read for one square at a time."""

    def __init__(self, stations: Sequence[LinkEnd], environment: Environment) -> None:
        self._stations, self._environment = stations, environment
        self._antennas = _antennas(stations)
        squares = defaultdict(list)
        for number, each in enumerate(stations):
            square = math.floor(each.lon), math.floor(each.lat)
            squares[square if environment.dem else None].append(number)
        self.numbers: list[list[int]] = list(squares.values())  # of each area's stations
        self._latest: dict[int, dict[int, Terminal]] = {}

    def terminals(self, area: int) -> dict[int, Terminal]:
        """By the stations' numbers."""
        if found := self._latest.get(area):
            return found
        numbers = self.numbers[area]
        near = [self._stations[number] for number in numbers]
        ground = _ground_under(near, self._environment)
        altitude_m = ground.height_m(*coordinates(near)) + [each.height_m for each in near]
        ends = zip(numbers, near, altitude_m, _far_ends_deg(near, ground, altitude_m), strict=True)
        found = {
            number: _aimed(station, ground, float(altitude), self._antennas[number], far_end)
            for number, station, altitude, far_end in ends
        }
        self._latest = {area: found}
        return found


def all_terminals(stations: Sequence[LinkEnd], environment: Environment) -> list[Terminal]:
    areas = TerminalAreas(stations, environment)
    found: dict[int, Terminal] = {}
    for area in range(len(areas.numbers)):
        found |= areas.terminals(area)
    return [found[number] for number in range(len(stations))]


def arrivals(
    ground: Ground,
    normal: Floats,
    altitude_m: Values,
    direction: Floats,
    elevation_deg: Floats,
    frequency_mhz: Values,
) -> tuple[Floats, Floats]:
    """The angle of arrival of Earth-centred unit vectors (3, n), and the loss over any ridge.

    The loss is infinite below the sea's horizon.
    """
    arrival_deg = apparent_elevation_deg(elevation_deg, altitude_m, ground.refraction)
    normal = np.broadcast_to(normal, direction.shape)
    ridge = ground.obstruction(normal, altitude_m, direction, arrival_deg)
    return arrival_deg, ridge_loss_db(ridge, frequency_mhz)


def _antennas(stations: Sequence[LinkEnd]) -> list[SkyAntenna]:
    """Stations with the same antenna share its table."""
    shared: dict[object, SkyAntenna] = {}
    antennas = []
    for each in stations:
        mounted = each._measured
        if isinstance(mounted, Mounted) and not each.antenna.omnidirectional:
            # Every azimuth is tried, so a station without one keeps its file's squint too.
            mounted = replace(mounted, aimed=True)
        # A measured pattern does not depend on the frequency, but on how it is mounted.
        varies_with = (
            (each.antenna.omnidirectional, each.antenna.electrical_tilt_deg)
            if mounted
            else each.frequency_mhz
        )
        widths_deg = each.azimuth_beamwidth_deg, each.elevation_beamwidth_deg
        size = each.gain_dbi, each.diameter_m, widths_deg
        steered = each.antenna if each.antenna.array else None
        key = each.pattern, size, each.electrical_tilt_deg, varies_with, steered
        if key not in shared:
            shared[key] = SkyAntenna(mounted(each.gain_dbi) if mounted else each.antenna)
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


def _far_ends_deg(
    stations: Sequence[LinkEnd], ground: Ground, altitude_m: Floats
) -> list[tuple[float, float] | None]:
    """The azimuth and elevation at which each station sees the far end of its link."""
    found: list[tuple[float, float] | None] = [None] * len(stations)
    if paired := [number for number, each in enumerate(stations) if each.far_end]:
        ends = [stations[number] for number in paired]
        lon, lat, height_m = np.array([end.far_end for end in ends]).T
        azimuth_deg, length_m = earth.bearing(*coordinates(ends), lon, lat)
        rise_m = ground.height_m(lon, lat) + height_m - altitude_m[paired]
        bulge = length_m / (2 * effective_radius_m(ground.refraction))
        elevation_deg = np.degrees(np.arctan2(rise_m, length_m) - bulge)
        for number, azimuth, elevation in zip(paired, azimuth_deg, elevation_deg, strict=True):
            found[number] = float(azimuth), float(elevation)
    return found


def _aimed(
    station: LinkEnd,
    ground: Ground,
    altitude_m: float,
    antenna: SkyAntenna,
    far_end_deg: tuple[float, float] | None,
) -> Terminal:
    """A link is aligned for the strongest signal, so its main beam faces the far end."""
    azimuth_deg = None if station.azimuth_deg is None else station.azimuth_deg % 360
    elevation_deg, gain_dbi = station.elevation_deg or 0.0, antenna.antenna.peak_dbi
    if far_end_deg and antenna.is_directional:
        azimuth_deg, elevation_deg = antenna.beam.mount_deg(*far_end_deg)
    elif far_end_deg:  # an omnidirectional antenna stands upright
        azimuth_deg, elevation_deg = far_end_deg[0], 0.0
        gain_dbi = float(antenna.antenna.gain_dbi(0.0, far_end_deg[1]))
    elif azimuth_deg is None and antenna.antenna.omnidirectional:
        azimuth_deg = 0.0
    return Terminal(station, ground, altitude_m, azimuth_deg, elevation_deg, antenna, gain_dbi)
