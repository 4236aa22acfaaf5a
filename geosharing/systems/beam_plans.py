"""Putting a platform's beams in place: generated from its columns, or the user's own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geosharing.arrays import Floats, Ints, to_db
from geosharing.geometry import earth
from geosharing.geometry.refraction import horizon_distance_m
from geosharing.propagation.free_space import spreading_area_m2
from geosharing.runtime import journal
from geosharing.systems import layouts
from geosharing.systems.platforms import PEAK_PFD_BANDWIDTH_MHZ, Platform, position_of
from geosharing.systems.stations import Beam, Haps

_RAGGED = 0.8  # of the coverage radius


def _gain_dbi(station: Haps, aims_m: Floats) -> Floats:
    """The platform's own gain for beams aimed there."""
    if station.pattern == "isotropic" and station.gain_dbi is None:
        return np.zeros(aims_m.shape[1])
    if station.nadir_gain_dbi is None:
        return np.full(aims_m.shape[1], station.needed("gain_dbi"))
    rays = aims_m - position_of(station)
    up = earth.normals(station.lon, station.lat)
    tilt_deg = 90 + earth.elevation_deg(up, rays / np.linalg.norm(rays, axis=0))
    if station.edge_gain_dbi is not None:
        # Between nadir and edge the gain follows the same law, with the exponent that joins them.
        per_widening_db = layouts.tilted_gain_dbi(0, 1, max(_edge_tilt_deg(station), 1e-3))
        widening = float((station.edge_gain_dbi - station.nadir_gain_dbi) / per_widening_db)
        tilt_deg = np.minimum(tilt_deg, _edge_tilt_deg(station))
        return layouts.tilted_gain_dbi(station.nadir_gain_dbi, widening, tilt_deg)
    if station.beam_widening:
        journal.note(
            "tilted-gain-inferred",
            "M.1456 states the beam gain only for 8 km of coverage. The gain of tilted beams is "
            "inferred from its Table 1; give gain_dbi, or a beam layer, for a real antenna.",
        )
    return layouts.tilted_gain_dbi(station.nadir_gain_dbi, station.beam_widening or 0, tilt_deg)


def coverage_radius_m(station: Haps) -> float:
    if station.min_elevation_deg is not None:
        return layouts.radius_at_elevation_m(station.min_elevation_deg, 1000 * station.altitude_km)
    radius_m = 1000 * station.needed("coverage_radius_km")
    horizon_m = 0.99 * horizon_distance_m(station.altitude_km * 1000, 0, refraction=False)
    if radius_m > horizon_m:
        raise station.refuse(
            "coverage-beyond-horizon",
            "coverage_radius_km is {radius_km:g}; from {altitude_km:g} km up it must be below "
            "{horizon_km:.0f}, the horizon",
            radius_km=radius_m / 1000,
            altitude_km=station.altitude_km,
            horizon_km=horizon_m / 1000,
        )
    return radius_m


def _edge_tilt_deg(station: Haps) -> float:
    """From the nadir to the edge of the coverage."""
    edge = earth.normals(*earth.travel(station.lon, station.lat, 45, coverage_radius_m(station)))
    ray_m = earth.position_m(edge, 0) - position_of(station)[:, 0]
    east, north, up = earth.local_axes(station.lon, station.lat) @ ray_m
    return float(np.degrees(np.arctan2(np.hypot(east, north), -up)))


def _warn_if_ragged(axes: Floats) -> None:
    """Far from the nadir, one step of the lattice is many kilometres on the ground."""
    east, north = axes[:2] / -axes[2]
    reach, sector = np.hypot(east, north), (np.degrees(np.arctan2(east, north)) % 360) // 10
    if min(reach[sector == k].max(initial=0) for k in range(36)) < _RAGGED * reach.max():
        journal.note(
            "layout-ragged",
            "A generated layout reaches its coverage radius on some azimuths only, so the result "
            "depends on how its beams happen to fall. Give the real ones with {--beams}.",
        )


def _generated_aims_m(station: Haps) -> Floats:
    count = int(station.needed("beam_count"))
    if count == 1:
        journal.warn(
            "one-beam-at-nadir",
            "{station} has one beam, aimed at the nadir whatever its coverage.",
            station=station.name,
        )
        axes = np.array([[0.0], [0.0], [-1.0]])
    elif station.layout == "equal-footprint":
        radius_m = coverage_radius_m(station)
        axes = layouts.even_on_the_ground(count, radius_m, 1000 * station.altitude_km)
    else:
        axes = layouts.even_in_direction_cosines(count, _edge_tilt_deg(station))
        _warn_if_ragged(axes)
    local = earth.local_axes(station.lon, station.lat)
    return earth.meet_sea_level_m(position_of(station), local.T @ axes)


def generated_platform(station: Haps) -> Platform:
    """A platform whose beams are laid out from its own columns."""
    if station.pattern == "isotropic" and station.beam_count is None:
        aims_m = earth.position_m(earth.normals(station.lon, station.lat), 0)[:, None]
    else:
        aims_m = _generated_aims_m(station)
    count, gain_dbi = aims_m.shape[1], _gain_dbi(station, aims_m)
    isoflux = station.peak_pfd_4khz_dbw_m2 is not None
    power_dbw = np.full(count, 0.0 if isoflux else station.needed("power_dbw"))
    names = [str(number + 1) for number in range(count)]
    frequency_mhz = np.full(count, station.needed("frequency_mhz"))
    if (reuse := station.frequency_reuse) not in layouts.COLOURINGS:
        raise station.refuse(
            "reuse-not-hexagonal",
            "frequency_reuse is {reuse}; a hexagonal layout allows 1, 3, 4 or 7",
            reuse=reuse,
        )
    colour = layouts.colours(count, reuse)
    if station.channels_mhz:
        frequency_mhz, colour = _channels_of(station, colour, reuse), 0 * colour
    beams = aims_m, power_dbw, gain_dbi, frequency_mhz, colour
    platform = Platform(station, names, *beams, generated=True)
    return _isoflux(platform) if isoflux else platform


def _channels_of(station: Haps, colour: Ints, colours: int) -> Floats:
    """Each beam's frequency, from the platform's channel for its colour."""
    channels_mhz = np.array(str(station.channels_mhz).split(), float)
    if len(channels_mhz) != colours:
        raise station.refuse(
            "channels-and-colours",
            "channels_mhz lists {channels} channels for {colours} colours; give one for each",
            channels=len(channels_mhz),
            colours=colours,
        )
    return channels_mhz[colour]


def _isoflux(platform: Platform) -> Platform:
    """Every beam puts the same pfd on its aim point, and the highest sum on one is the peak."""
    range_m = np.linalg.norm(platform.aims_m - platform.position_m, axis=0)
    even = replace(platform, power_dbw=to_db(spreading_area_m2(range_m)) - platform.gain_dbi - 100)
    highest = even.pfd_at_aims_dbw_m2(PEAK_PFD_BANDWIDTH_MHZ).max()
    peak = platform.station.needed("peak_pfd_4khz_dbw_m2")
    return replace(even, power_dbw=even.power_dbw + peak - highest)


def platform_with_beams(station: Haps, beams: Sequence[Beam], ground_m: Floats) -> Platform:
    """A platform with the user's beams. `ground_m` is the ground's height at each aim point."""
    lon, lat = np.array([(beam.lon, beam.lat) for beam in beams]).T
    altitude_m = _filled([beam.aim_altitude_m for beam in beams], ground_m)
    distance_m = earth.bearing(station.lon, station.lat, lon, lat)[1]
    if distance_m.max() > horizon_distance_m(station.altitude_km * 1000, altitude_m.max(), True):
        raise beams[int(distance_m.argmax())].refuse(
            "aim-beyond-horizon",
            "the aim point is {distance_km:.0f} km from {platform}, beyond its horizon; check lon, "
            "lat and haps",
            distance_km=distance_m.max() / 1000,
            platform=station.name,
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
    isoflux = station.peak_pfd_4khz_dbw_m2 is not None and all(b.power_dbw is None for b in beams)
    power_dbw = np.zeros(len(beams)) if isoflux else own_or_platforms("power_dbw")
    frequency_mhz = own_or_platforms("frequency_mhz")
    names = [beam.name for beam in beams]
    # Beams are all on one channel unless every one of them says otherwise.
    colour = np.array([beam.colour or 0 for beam in beams]) - 1
    if colour.min() < 0 <= colour.max():
        raise beams[int(colour.argmin())].refuse(
            "colour-missing", "colour is missing; give it for all beams or none"
        )
    if station.channels_mhz and all(beam.frequency_mhz is None for beam in beams):
        frequency_mhz = _channels_of(station, colour, int(colour.max()) + 1)
    if np.ptp(frequency_mhz):  # the real channels are known
        colour[:] = 0
    columns = aims_m, power_dbw, gain_dbi, frequency_mhz, np.maximum(colour, 0)
    platform = Platform(station, names, *columns, generated=False, beams=beams)
    return _isoflux(platform) if isoflux else platform


def _filled(values: list[float | None], defaults: Floats) -> Floats:
    given = np.array(values, float)
    return np.where(np.isnan(given), defaults, given)
