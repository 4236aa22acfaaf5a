"""A platform with its beams in place: what it radiates in each direction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geosharing import journal
from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.geometry.refraction import horizon_distance_m
from geosharing.propagation.free_space import spreading_area_m2
from geosharing.radio import spot_beams
from geosharing.radio.spectrum import Band, window_shares
from geosharing.systems import layouts
from geosharing.systems.stations import Beam, Haps

PEAK_PFD_BANDWIDTH_MHZ = 0.004


@dataclass(frozen=True, eq=False)
class Platform:
    """Arrays run over the beams. Vectors are Earth-centred."""

    station: Haps
    beam_names: list[str]
    aims_m: Floats  # (3, beams)
    power_dbw: Floats
    gain_dbi: Floats
    frequency_mhz: Floats
    generated: bool

    @cached_property
    def plane(self) -> Plane:
        return Plane(self.station.lon, self.station.lat)

    @cached_property
    def position_m(self) -> Floats:
        """A column vector."""
        return _position_m(self.station)

    @cached_property
    def axes(self) -> Floats:
        rays = self.aims_m - self.position_m
        return rays / np.linalg.norm(rays, axis=0)

    @cached_property
    def aims_lonlat_deg(self) -> tuple[Floats, Floats]:
        return earth.geodetic(self.aims_m)[:2]

    @cached_property
    def bands(self) -> list[Band]:
        """The channels in use."""
        width_mhz = self.station.needed("bandwidth_mhz")
        return [Band.around(float(f), width_mhz) for f in np.unique(self.frequency_mhz)]

    @cached_property
    def channel(self) -> Ints:
        """Each beam's place in `bands`."""
        return np.unique(self.frequency_mhz, return_inverse=True)[1]

    @cached_property
    def finest_detail_deg(self) -> float:
        """The half beamwidth of the narrowest beam."""
        return float(spot_beams.half_beamwidth_deg(self.gain_dbi.max()))

    @cached_property
    def _peak_eirp_w(self) -> Floats:
        return from_db(self.power_dbw + self.gain_dbi - self.station.feeder_loss_db)

    @cached_property
    def _table(self) -> Floats:
        sidelobe_db = self.station.near_sidelobe_db
        return spot_beams.beam_table(self.axes, self._peak_eirp_w, self.gain_dbi, sidelobe_db)

    def _eirp_w(self, beams: Ints, directions: Floats) -> Floats:
        if self.station.pattern == "isotropic":
            return np.full(directions.shape[1], self._peak_eirp_w[beams].sum())
        return spot_beams.summed_eirp_w(self._table[beams], directions)

    def eirp_w(self, directions: Floats) -> Floats:
        """The e.i.r.p. in each of `bands` (rows) towards unit vectors."""
        channels = (np.flatnonzero(self.channel == k) for k in range(len(self.bands)))
        return np.array([self._eirp_w(beams, directions) for beams in channels])

    def beam_eirp_w(self, directions: Floats) -> Floats:
        """The e.i.r.p. of each beam (rows) towards unit vectors."""
        each = np.arange(len(self.beam_names))[:, None]
        return np.array([self._eirp_w(beam, directions) for beam in each])

    def pfd_at_aims_dbw_m2(self, bandwidth_mhz: float) -> Floats:
        """The free-space pfd of all beams together, at each aim point."""
        eirp_w = (window_shares(self.bands, bandwidth_mhz) @ self.eirp_w(self.axes)).max(axis=0)
        range_m = np.linalg.norm(self.aims_m - self.position_m, axis=0)
        return to_db(eirp_w / spreading_area_m2(range_m))


def _position_m(station: Haps) -> Floats:
    return earth.position_m(earth.normals(station.lon, station.lat), station.altitude_km * 1000)[
        :, None
    ]


def _gain_dbi(station: Haps, aims_m: Floats) -> Floats:
    """The platform's own gain for beams aimed there."""
    if station.pattern == "isotropic" and station.gain_dbi is None:
        return np.zeros(aims_m.shape[1])
    if station.nadir_gain_dbi is None:
        return np.full(aims_m.shape[1], station.needed("gain_dbi"))
    rays = aims_m - _position_m(station)
    up = earth.normals(station.lon, station.lat)
    tilt_deg = 90 + earth.elevation_deg(up, rays / np.linalg.norm(rays, axis=0))
    if station.beam_widening:
        journal.warn(
            "M.1456 states the beam gain only for 8 km of coverage. The gain of tilted beams is "
            "inferred from its Table 1; give gain_dbi, or a beam layer, for a real antenna."
        )
    return layouts.tilted_gain_dbi(station.nadir_gain_dbi, station.beam_widening or 0, tilt_deg)


def _generated_aims_m(station: Haps) -> Floats:
    count = int(station.needed("beam_count"))
    radius_m = 1000 * station.needed("coverage_radius_km") if count > 1 else 0.0
    horizon_m = 0.99 * horizon_distance_m(station.altitude_km * 1000, 0, refraction=False)
    if radius_m > horizon_m:
        raise station.refuse(
            f"coverage_radius_km is {radius_m / 1000:g}; from {station.altitude_km:g} km up it "
            f"must be below {horizon_m / 1000:.0f}, the horizon"
        )
    position_m, local = _position_m(station), earth.local_axes(station.lon, station.lat)
    edge = earth.normals(*earth.travel(station.lon, station.lat, 45, radius_m))
    east, north, up = local @ (earth.position_m(edge, 0) - position_m[:, 0])
    edge_tilt_deg = np.degrees(np.arctan2(np.hypot(east, north), -up))
    axes = local.T @ layouts.even_in_direction_cosines(count, edge_tilt_deg)
    return earth.meet_sea_level_m(position_m, axes)


def generated_platform(station: Haps) -> Platform:
    """A platform whose beams are laid out from its own columns.

    With `peak_pfd_4khz_dbw_m2` the layout is isoflux: every beam puts the same pfd on its aim point
    at sea level, and the highest sum on an aim point is that peak. With `power_dbw` every beam has
    that power.
    """
    if station.pattern == "isotropic" and station.beam_count is None:
        aims_m = earth.position_m(earth.normals(station.lon, station.lat), 0)[:, None]
    else:
        aims_m = _generated_aims_m(station)
    count, gain_dbi = aims_m.shape[1], _gain_dbi(station, aims_m)
    if station.peak_pfd_4khz_dbw_m2 is None:
        power_dbw = np.full(count, station.needed("power_dbw"))
    else:
        range_m = np.linalg.norm(aims_m - _position_m(station), axis=0)
        power_dbw = to_db(spreading_area_m2(range_m)) - gain_dbi - 100
    names = [str(number + 1) for number in range(count)]
    frequency_mhz = np.full(count, station.needed("frequency_mhz"))
    platform = Platform(station, names, aims_m, power_dbw, gain_dbi, frequency_mhz, generated=True)
    if station.peak_pfd_4khz_dbw_m2 is None:
        return platform
    highest = platform.pfd_at_aims_dbw_m2(PEAK_PFD_BANDWIDTH_MHZ).max()
    return replace(platform, power_dbw=power_dbw + station.peak_pfd_4khz_dbw_m2 - highest)


def platform_with_beams(station: Haps, beams: Sequence[Beam], ground_m: Floats) -> Platform:
    """A platform with the user's beams. `ground_m` is the ground's height at each aim point."""
    lon, lat = np.array([(beam.lon, beam.lat) for beam in beams]).T
    altitude_m = _filled([beam.aim_altitude_m for beam in beams], ground_m)
    distance_m = earth.bearing(station.lon, station.lat, lon, lat)[1]
    if distance_m.max() > horizon_distance_m(station.altitude_km * 1000, altitude_m.max(), True):
        raise beams[int(distance_m.argmax())].refuse(
            f"the aim point is {distance_m.max() / 1000:.0f} km from {station.name}, beyond its "
            "horizon; check lon, lat and haps"
        )
    aims_m = earth.position_m(earth.normals(lon, lat), altitude_m)

    def own_or_platforms(column: str) -> Floats:
        default = getattr(station, column)
        return np.array(
            [
                b.needed(column) if default is None or getattr(b, column) is not None else default
                for b in beams
            ]
        )

    gains = [beam.gain_dbi for beam in beams]
    gain_dbi = _filled(gains, _gain_dbi(station, aims_m) if None in gains else ground_m)
    power_dbw, frequency_mhz = own_or_platforms("power_dbw"), own_or_platforms("frequency_mhz")
    names = [beam.name for beam in beams]
    return Platform(station, names, aims_m, power_dbw, gain_dbi, frequency_mhz, generated=False)


def _filled(values: list[float | None], defaults: Floats) -> Floats:
    given = np.array(values, float)
    return np.where(np.isnan(given), defaults, given)
