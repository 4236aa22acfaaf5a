"""Moves of a platform, and the nearest one that passes a test."""

from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np

from geosharing.geometry import earth
from geosharing.systems.platforms import Platform, position_of

# Moves are in whole degrees and tens of metres, so the one that is printed is the one checked.
_AZIMUTH_STEP_DEG, _TURNS_DEG = 6, (3, 2, 1)
_LEAST_STEP_M, _STEP_SHARE, _FINEST_M = 1000.0, 0.08, 10.0


class Move(NamedTuple):
    """A horizontal displacement of a platform."""

    azimuth_deg: float
    distance_m: float


def destination(platform: Platform, move: Move) -> tuple[float, float]:
    lon, lat = earth.travel(platform.station.lon, platform.station.lat, *move)
    return float(lon), float(lat)


def moved(platform: Platform, move: Move) -> Platform:
    """The beams go along, each keeping its azimuth and its tilt."""
    (lon, lat), here = destination(platform, move), platform.station
    station = here.model_copy(update={"lon": lon, "lat": lat})
    turn = earth.local_axes(lon, lat).T @ earth.local_axes(here.lon, here.lat)
    aims_m = position_of(station) + turn @ (platform.aims_m - platform.position_m)
    return replace(platform, station=station, aims_m=aims_m)


def _step_m(distance_m: float) -> float:
    return max(_LEAST_STEP_M, round(_STEP_SHARE * distance_m, -1))


class Moves:
    """Tries moves in rings of growing distance, for the nearest that passes.

    `allowed` says where a nadir may be. `clears` tests a move; it may grow stricter between calls,
    never laxer.
    """

    FARTHEST_M: ClassVar[float] = 1_000_000.0

    def __init__(
        self,
        platform: Platform,
        allowed: Callable[[float, float], bool],
        clears: Callable[[Move], bool],
    ) -> None:
        self._passes = lambda move: allowed(*destination(platform, move)) and clears(move)
        self._ring_m = _LEAST_STEP_M

    def nearest(self) -> Move | None:
        azimuths_deg = np.arange(0, 360, _AZIMUTH_STEP_DEG).tolist()
        while self._ring_m <= self.FARTHEST_M:
            ring = [Move(azimuth_deg, self._ring_m) for azimuth_deg in azimuths_deg]
            if passing := list(filter(self._passes, ring)):
                return self._turned(min(map(self._drawn_in, passing), key=lambda m: m.distance_m))
            self._ring_m += _step_m(self._ring_m)
        return None

    def _drawn_in(self, move: Move) -> Move:
        """Back along a move that passes, to where it only just does."""
        short_m = max(0.0, move.distance_m - 2 * _step_m(move.distance_m))
        while move.distance_m - short_m > _FINEST_M:
            tried = move._replace(distance_m=round((short_m + move.distance_m) / 2, -1))
            if self._passes(tried):
                move = tried
            else:
                short_m = tried.distance_m
        return move

    def _turned(self, move: Move) -> Move:
        """Into the azimuth nearby that lets it be shortest."""
        for step_deg in _TURNS_DEG:
            sides = (
                Move((move.azimuth_deg + s * step_deg) % 360, move.distance_m) for s in (-1, 1)
            )
            tried = map(self._drawn_in, filter(self._passes, sides))
            move = min([move, *tried], key=lambda m: m.distance_m)
        return move
