"""The analogue reference route of ITU-R IS.1143 (Annex 1 §2.2 and §4.1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geosharing.analysis.satellites.degradation import (
    LEVELS_DB,
    Degradation,
    Distribution,
    by_block,
)
from geosharing.analysis.satellites.simulation import BLOCKS, Interval, Simulation, error_of_mean
from geosharing.analysis.satellites.terminals import Terminal
from geosharing.arrays import Floats, from_db, to_db
from geosharing.geometry import earth
from geosharing.messages import phrase
from geosharing.runtime.units import in_units
from geosharing.terrain.shadow import Ground

STATIONS = 51
THERMAL_PW0P = 25.0  # of each station
DRAW_SCATTER_DB = 1.5  # other draws of the hops, or a nearby trend line, add up to about this
_HOP_M = 50_000.0
_WANDER_DEG = 12.5
_TREND_STEP_DEG = 10  # §2.1
_SAMPLES, _RAREST_SAMPLED_PERCENT = 10_000, 0.2


@dataclass(frozen=True, eq=False)
class ReferenceRoute:
    azimuth_deg: float  # of the centre's mount, whose main beam gives the trend line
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


def route_terminals(centre: Terminal, mount_deg: float, seed: int) -> list[Terminal]:
    """Stations on a smooth Earth, each with its main beam at the next.

    The beams are level (§2.2), bar the centre's, which keeps the elevation of the real link.
    """
    squint_deg, elevation_deg = centre.beam_deg
    wander_deg = np.random.default_rng(seed).uniform(-_WANDER_DEG, _WANDER_DEG, STATIONS)
    azimuth_deg = (mount_deg + squint_deg + wander_deg) % 360
    middle, places = STATIONS // 2, np.empty((STATIONS, 2))
    places[middle] = centre.station.lon, centre.station.lat
    for k in range(middle, STATIONS - 1):
        places[k + 1] = earth.travel(places[k, 0], places[k, 1], azimuth_deg[k], _HOP_M)
    for k in range(middle - 1, -1, -1):
        back_deg = azimuth_deg[k] + 180
        for _ in range(3):  # meridians converge, so the way back is not quite the opposite one
            places[k] = earth.travel(places[k + 1, 0], places[k + 1, 1], back_deg, _HOP_M)
            back_deg += azimuth_deg[k] - earth.bearing(*places[k], *places[k + 1])[0]
    terminals = []
    for k, ((lon, lat), azimuth) in enumerate(zip(places, azimuth_deg.tolist(), strict=True)):
        mount = azimuth, centre.elevation_deg
        if centre.antenna.is_directional:
            mount = centre.antenna.beam.mount_deg(azimuth, elevation_deg if k == middle else 0.0)
        terminal = replace(
            centre,
            station=centre.station.replacing(lon=lon, lat=lat),
            ground=Ground(None, centre.ground.refraction),
            altitude_m=centre.station.height_m,
            azimuth_deg=mount[0],
            elevation_deg=mount[1],
        )
        terminals.append(terminal)
    return terminals


def worst_route(
    simulation: Simulation, centre: Degradation, objectives: Sequence[tuple[float, float]]
) -> ReferenceRoute:
    """The route along the centre's azimuth or, if it has none, along the worst trend line.

    That need not be the azimuth of the worst FDP: the objectives concern other parts of the time,
    and the route spans 2,500 km. So trend lines all round are sampled, and the worst run in full.
    """
    assert centre.terminal.azimuth_deg is not None
    # The stations between them meet far more main-beam passes than one does.
    steps = simulation.runs(centre.step_s)[0]

    def route(azimuth_deg: float, stride: int = 1) -> ReferenceRoute:
        terminals = route_terminals(centre.terminal, azimuth_deg, simulation.seed)

        def summed(interval: Interval) -> Floats:
            return sum(map(interval.series, terminals), np.zeros(interval.track.steps))

        taken = BLOCKS * math.ceil(steps / stride / BLOCKS)
        label = phrase("Along the route") if stride == 1 else None
        blocks = by_block(simulation, summed, taken, centre.step_s * stride, label)
        return ReferenceRoute(azimuth_deg, terminals, blocks)

    candidates_deg = [centre.terminal.azimuth_deg]
    if centre.terminal.station.is_unaimed:
        stride = math.ceil(steps / _SAMPLES)
        trends_deg = np.arange(0.0, 360, _TREND_STEP_DEG).tolist()
        percents = [max(percent, _RAREST_SAMPLED_PERCENT) for percent, _ in objectives]

        def sampled_pw0p(number: int) -> list[float]:
            return list(map(route(trends_deg[number], stride).noise_pw0p, percents))

        noise_pw0p = list(in_units(sampled_pw0p, len(trends_deg), phrase("Trend lines")))
        candidates_deg += [trends_deg[number] for number in np.argmax(noise_pw0p, axis=0)]
    return max(
        map(route, dict.fromkeys(candidates_deg)),
        key=lambda each: max(each.noise_pw0p(percent) / most for percent, most in objectives),
    )
