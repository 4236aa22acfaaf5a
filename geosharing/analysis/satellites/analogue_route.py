"""The analogue reference route of ITU-R IS.1143 (Annex 1 §2.2 and §4.1)."""

from dataclasses import dataclass, replace

import numpy as np

from geosharing.analysis.satellites.degradation import (
    LEVELS_DB,
    Degradation,
    Distribution,
    by_block,
)
from geosharing.analysis.satellites.simulation import Interval, Simulation, error_of_mean
from geosharing.analysis.satellites.terminals import Terminal
from geosharing.arrays import Floats, from_db, to_db
from geosharing.geometry import earth
from geosharing.messages import phrase
from geosharing.terrain.shadow import Ground

STATIONS = 51
THERMAL_PW0P = 25.0  # of each station
DRAW_SCATTER_DB = 1.5  # other draws of the hops, or a nearby trend line, add up to about this
_HOP_M = 50_000.0
_WANDER_DEG = 12.5


@dataclass(frozen=True, eq=False)
class ReferenceRoute:
    terminals: list[Terminal]
    blocks: list[Distribution]  # of I/N summed over the stations

    @property
    def distribution(self) -> Distribution:
        return Distribution.joined(self.blocks)

    def may_exceed(self, noise_pw0p: float, time_percent: float) -> bool:
        """Whether this noise could last longer than that, within the run's error."""
        level_db = to_db(noise_pw0p / THERMAL_PW0P)
        percents = np.array(
            [np.interp(level_db, LEVELS_DB, b.exceeded_percent) for b in self.blocks]
        )
        return bool(percents.mean() + error_of_mean(percents) > time_percent)

    def noise_pw0p(self, time_percent: float) -> float:
        """The interference noise exceeded for this much of the time."""
        return THERMAL_PW0P * float(from_db(self.distribution.level_db(time_percent)))


def route_terminals(centre: Terminal, seed: int) -> list[Terminal]:
    """Stations on a smooth Earth, each aimed level at the next, along the centre's azimuth."""
    assert centre.azimuth_deg is not None
    wander_deg = np.random.default_rng(seed).uniform(-_WANDER_DEG, _WANDER_DEG, STATIONS)
    azimuth_deg = (centre.azimuth_deg + wander_deg) % 360
    middle, places = STATIONS // 2, np.empty((STATIONS, 2))
    places[middle] = centre.station.lon, centre.station.lat
    for k in range(middle, STATIONS - 1):
        places[k + 1] = earth.travel(places[k, 0], places[k, 1], azimuth_deg[k], _HOP_M)
    for k in range(middle - 1, -1, -1):
        back_deg = azimuth_deg[k] + 180
        for _ in range(3):  # meridians converge, so the way back is not quite the opposite one
            places[k] = earth.travel(places[k + 1, 0], places[k + 1, 1], back_deg, _HOP_M)
            back_deg += azimuth_deg[k] - earth.bearing(*places[k], *places[k + 1])[0]
    return [
        replace(
            centre,
            station=centre.station.replacing(lon=lon, lat=lat),
            ground=Ground(None, centre.ground.refraction),
            altitude_m=centre.station.height_m,
            azimuth_deg=float(azimuth),
            elevation_deg=0.0,
        )
        for (lon, lat), azimuth in zip(places, azimuth_deg, strict=True)
    ]


def reference_route(simulation: Simulation, centre: Degradation) -> ReferenceRoute:
    terminals = route_terminals(centre.terminal, simulation.seed)

    def summed(interval: Interval) -> Floats:
        return sum(
            (interval.series(terminal) for terminal in terminals), np.zeros(interval.track.steps)
        )

    # The stations between them meet far more main-beam passes than one does.
    steps = simulation.runs(centre.step_s)[0]
    return ReferenceRoute(
        terminals, by_block(simulation, summed, steps, centre.step_s, phrase("Along the route"))
    )
