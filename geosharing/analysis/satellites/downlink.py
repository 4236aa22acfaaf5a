"""What a constellation radiates, and the sky that this makes at a site (IS.1143, Annex 1 §3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from geosharing.analysis.satellites.masks import Masks, pfd_in_1_mhz
from geosharing.analysis.satellites.sites import Site, in_view
from geosharing.arrays import Floats, Ints, from_db
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.geometry.orbits import Orbits
from geosharing.geometry.passes import Track
from geosharing.geometry.refraction import sea_horizon_deg
from geosharing.io.tables.records import read_records
from geosharing.options.satellites import ConstellationOptions
from geosharing.propagation.free_space import spreading_area_m2
from geosharing.radio import satellite_beams
from geosharing.radio.satellite_beams import SpotBeams
from geosharing.radio.sky import Sky, gain_table
from geosharing.runtime import journal
from geosharing.systems.satellites import MOST_SATELLITES, SpotBeam

_MOST_BENDING_DEG = 2.0
_CHOICE = 0  # the stream of draws that picks a satellite; beams take the others


@dataclass(frozen=True, eq=False)
class Downlink:
    options: ConstellationOptions
    beams: SpotBeams | None  # None: every satellite radiates at the site's pfd masks

    def sky(self, site: Site, masks: Masks, track: Track, first_step: int) -> Sky:
        """The pfd in W/m² and 1 MHz from each satellite that counts, grouped by time step."""
        station, refraction = site.station, site.ground.refraction
        lowest_deg = sea_horizon_deg(site.altitude_m, refraction) - _MOST_BENDING_DEG * refraction
        place = station.lon, station.lat, site.altitude_m
        seen = track.seen_from(*place, float(lowest_deg), self.beams is not None)
        axes = earth.local_axes(station.lon, station.lat)
        # A smooth Earth needs only the elevation.
        direction = axes.T @ seen.direction if site.ground.heights else seen.direction
        elevation_deg = np.degrees(np.arcsin(np.minimum(seen.direction[2], 1)))
        arrival_deg, counts = in_view(
            site.ground, axes[2][:, None], site.altitude_m, direction, elevation_deg
        )
        keys = (seen.step + first_step) * MOST_SATELLITES + seen.satellite
        keys ^= np.int64(satellite_beams.draw(self.options.seed, _CHOICE) * 2**62)
        if self.options.selection != "all":
            highest = self.options.selection == "highest"
            merit = elevation_deg if highest else satellite_beams.draws(keys, _CHOICE)
            counts &= _best_of_each_step(np.where(counts, merit, -np.inf), seen.step, track.steps)
        if self.beams is None:
            flux = from_db(pfd_in_1_mhz(masks, arrival_deg))
        else:
            flux = self.beams.eirp(seen.from_satellite, keys) / spreading_area_m2(seen.range_m)
        flux *= counts * from_db(-self.options.averaging_db)
        return Sky(track.steps, seen.step, seen.direction, flux)


def _best_of_each_step(merit: Floats, step: Ints, steps: int) -> np.ndarray:
    best = np.full(steps, -np.inf)
    np.maximum.at(best, step, merit)
    tied = np.flatnonzero(merit == best[step])
    winner = np.full(steps, -1)
    winner[step[tied]] = tied
    return winner[step] == np.arange(len(step))


def read_downlink(options: ConstellationOptions, orbits: Orbits) -> Downlink:
    if options.limit:
        return Downlink(options, None)
    given = _generated(options, orbits) if options.beams is None else None
    return Downlink(
        options, _beams(given or read_records(options.beams, "beams", SpotBeam), options)
    )


def _generated(options: ConstellationOptions, orbits: Orbits) -> list[SpotBeam]:
    assert options.beam_count
    radius_m = np.median(orbits.semi_major_axis_m)
    sine = earth.MEAN_RADIUS_M / radius_m * math.cos(math.radians(options.service_elevation_deg))
    *angles, width_deg = satellite_beams.ring_layout(
        options.beam_count, np.degrees(np.arcsin(sine))
    )
    width_deg = options.beamwidth_deg or min(max(round(width_deg, 2), 0.1), 180)
    journal.resolve("beamwidth_deg", width_deg)
    journal.warn(
        "The beams were laid out in even rings, all alike. Real outer beams are often stronger, "
        "and they decide the result: --beams takes the real ones."
    )
    return [
        SpotBeam(off_nadir_deg=tilt, azimuth_deg=turn % 360, beamwidth_deg=width_deg)
        for tilt, turn in zip(*angles, strict=True)
    ]


def _beams(rows: Sequence[SpotBeam], options: ConstellationOptions) -> SpotBeams:
    def column(name: str) -> Floats:
        values = [getattr(row, name) for row in rows]
        values = [getattr(options, name) if value is None else value for value in values]
        if None in values:
            raise InputError(
                f"Beam {values.index(None) + 1} has no {name}. Fill that column of --beams, or "
                f"give --{name.replace('_', '-')}."
            )
        return np.array(values, float)

    full_dbw = column("eirp_dbw")
    mean_dbw = full_dbw if options.loading == "max" else column("mean_eirp_dbw")
    if (mean_dbw > full_dbw).any():
        number = (mean_dbw > full_dbw).argmax() + 1
        raise InputError(f"Beam {number}: mean_eirp_dbw is above eirp_dbw. Exchange them.")
    shapes = [
        (width, satellite_beams.peak_gain_dbi(width) if row.gain_dbi is None else row.gain_dbi)
        for row, width in zip(rows, column("beamwidth_deg"), strict=True)
    ]
    distinct, table_of = np.unique(shapes, axis=0, return_inverse=True)
    pattern = partial(satellite_beams.discrimination_db, options.beam_pattern)
    tables = [
        gain_table(partial(pattern, beamwidth_deg=w, peak_dbi=g, sidelobe_db=options.sidelobe_db))
        for w, g in distinct
    ]
    per_mhz = 1000 / options.reference_bandwidth_khz
    return SpotBeams(
        satellite_beams.beam_axes(column("off_nadir_deg"), column("azimuth_deg")),
        np.array(tables),
        table_of.ravel(),
        from_db(mean_dbw) * per_mhz,
        from_db(mean_dbw if options.loading == "mean" else full_dbw) * per_mhz,
    )
