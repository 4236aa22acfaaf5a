"""What a constellation radiates, and the pfd that this gives (IS.1143, Annex 1 §3)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from geosharing.analysis.satellites.pfd_masks import (
    bunching_db,
    masks_of,
    pfd_in_1_mhz,
    unbounded_density_db,
)
from geosharing.analysis.satellites.terminals import Terminal, arrivals
from geosharing.arrays import Floats, Ints, from_db
from geosharing.geometry import earth
from geosharing.geometry.passes import Track
from geosharing.geometry.refraction import sea_horizon_deg
from geosharing.propagation.free_space import spreading_area_m2
from geosharing.radio import satellite_beams
from geosharing.radio.satellite_beams import SpotBeams
from geosharing.radio.sky import Sky
from geosharing.rules.limits import Limit
from geosharing.systems.links import LinkEnd
from geosharing.systems.satellites import MOST_SATELLITES

_CIRCULAR_INTO_LINEAR_DB = 3.0
_MOST_BENDING_DEG = 2.0
_SHADED_HANDICAP = 1000.0  # a satellite behind a ridge is chosen only if none is in clear view
_CHOICE = 0  # the stream of draws that picks a satellite; beams take the others


@dataclass(frozen=True, eq=False)
class Downlink:
    limits: list[Limit]  # the pfd masks that every satellite radiates at, if it has no beams
    beams: SpotBeams | None
    beam_bandwidth_mhz: float  # that their e.i.r.p. was given in
    selection: Literal["all", "highest", "random"]  # the satellites in view that share a frequency
    averaging_db: float
    is_circular: bool  # known to be circularly polarised
    polarization_db: float | None  # the user's own advantage, for every station

    def advantage_db(self, station: LinkEnd) -> float:
        """P of eq. (1), which holds inside the station's 3 dB beamwidth."""
        if self.polarization_db is not None:
            return self.polarization_db
        return self.earned_advantage_db(station)

    def earned_advantage_db(self, station: LinkEnd) -> float:
        """A linear antenna takes half of a circular wave. A dual or slant pair may take it all."""
        is_linear = station.polarization in ("vertical", "horizontal")
        return _CIRCULAR_INTO_LINEAR_DB if self.is_circular and is_linear else 0.0

    def unbounded_density_db(self, station: LinkEnd) -> float:
        """How much more the station could get than the flat spectrum of eq. (1) gives it."""
        if self.beams is not None:
            return bunching_db(self.beam_bandwidth_mhz, station.reference_bandwidth_mhz)
        return unbounded_density_db(masks_of(station, self.limits), station.reference_bandwidth_mhz)

    def sky(self, terminal: Terminal, track: Track, first_step: int, seed: int) -> Sky:
        """The pfd in W/m² and 1 MHz from each satellite that counts, grouped by time step."""
        station, refraction = terminal.station, terminal.ground.refraction
        lowest_deg = (
            sea_horizon_deg(terminal.altitude_m, refraction) - _MOST_BENDING_DEG * refraction
        )
        place = station.lon, station.lat, terminal.altitude_m
        seen = track.seen_from(*place, float(lowest_deg), self.beams is not None)
        axes = earth.local_axes(station.lon, station.lat)
        # A smooth Earth needs only the elevation.
        direction = axes.T @ seen.direction if terminal.ground.heights else seen.direction
        elevation_deg = np.degrees(np.arcsin(np.minimum(seen.direction[2], 1)))
        arrival_deg, ridge_db = arrivals(
            terminal.ground,
            axes[2][:, None],
            terminal.altitude_m,
            direction,
            elevation_deg,
            station.band.centre_mhz,
        )
        counts = np.isfinite(ridge_db)
        keys = (seen.step + first_step) * MOST_SATELLITES + seen.satellite
        keys ^= np.int64(satellite_beams.draw(seed, _CHOICE) * 2**62)
        if self.selection != "all":
            highest = self.selection == "highest"
            merit = elevation_deg if highest else satellite_beams.draws(keys, _CHOICE)
            merit = merit - _SHADED_HANDICAP * (ridge_db > 0)
            counts &= _best_of_each_step(np.where(counts, merit, -np.inf), seen.step, track.steps)
        if self.beams is None:
            masks = masks_of(station, self.limits)
            flux = from_db(pfd_in_1_mhz(masks, arrival_deg, station.reference_bandwidth_mhz))
        else:
            flux = self.beams.eirp(seen.from_satellite, keys) / spreading_area_m2(seen.range_m)
        flux *= counts * from_db(-self.averaging_db)
        if terminal.ground.heights:
            flux *= from_db(-ridge_db)
        return Sky(track.steps, seen.step, seen.direction, flux)


def _best_of_each_step(merit: Floats, step: Ints, steps: int) -> np.ndarray:
    best = np.full(steps, -np.inf)
    np.maximum.at(best, step, merit)
    tied = np.flatnonzero(merit == best[step])
    winner = np.full(steps, -1)
    winner[step[tied]] = tied
    return winner[step] == np.arange(len(step))
