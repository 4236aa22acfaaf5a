"""The geostationary satellites that each receiver sees, with the pfd that each delivers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from geosharing.analysis.satellites.terminals import Terminal, arrivals
from geosharing.arrays import Floats, Ints
from geosharing.geometry import earth, gso
from geosharing.propagation.gases import slant_path_db

_REACH_DEG = 86.0  # in longitude: from the highest summit no more of the arc is in view
_PLACES_PER_HALF_BEAM = 4  # so a satellite comes within 0.05 dB of the beam's peak
_FINEST_STEP_DEG = 0.005
_EDGE_HALVINGS = 7
_GAS_STEP = 1.01  # between the frequencies at which the gases are worked out
_GAS_ELEVATIONS_DEG = 90 * np.linspace(0, 1, 160) ** 2


@dataclass(frozen=True)
class Arc:
    """Satellites at `longitudes_deg`; without them, evenly spaced in every placement."""

    longitudes_deg: Floats | None
    spacing_deg: float = 0.0

    def places_deg(self, terminal: Terminal) -> tuple[Floats, Ints]:
        """Longitudes east of the terminal, and the placement that each belongs to."""
        if self.longitudes_deg is not None:
            return self.longitudes_deg - terminal.station.lon, np.zeros(
                len(self.longitudes_deg), int
            )
        finest_deg = min(terminal.antenna.half_beamwidth_deg / _PLACES_PER_HALF_BEAM, 1.0)
        count = math.ceil(self.spacing_deg / max(finest_deg, _FINEST_STEP_DEG))
        return _placements(self.spacing_deg, count)


@lru_cache(maxsize=64)
def _placements(spacing_deg: float, count: int) -> tuple[Floats, Ints]:
    step_deg = spacing_deg / count
    number = np.arange(-math.ceil(_REACH_DEG / step_deg), math.ceil(_REACH_DEG / step_deg) + 1)
    return number * step_deg, number % count


class ArcView(NamedTuple):
    """The satellites above the sea's horizon of several terminals, one terminal after another."""

    owner: Ints
    placement: Ints
    east_deg: Floats
    direction: Floats  # geometric: east, north, up
    arrival_deg: Floats
    ridge_db: Floats  # the loss by diffraction; 0 in clear view


def view_from(terminals: Sequence[Terminal], arc: Arc) -> ArcView:
    """For terminals on the same ground."""
    places, placements = zip(*(arc.places_deg(terminal) for terminal in terminals), strict=True)
    owner = np.repeat(np.arange(len(terminals)), [len(each) for each in places])
    east_deg, geometry = np.concatenate(places), _ArcGeometry(terminals)
    direction, arrival_deg, ridge_db = geometry.directions(owner, east_deg)
    if arc.longitudes_deg is None:
        # The worst placement often has a satellite right on a horizon, so put one there.
        shade = _shade(ridge_db)
        edge = np.flatnonzero((shade[:-1] != shade[1:]) & (owner[:-1] == owner[1:]))
        darkens = shade[edge] < shade[edge + 1]
        hidden, shown = edge + darkens, edge + ~darkens
        ends_deg = east_deg[shown], east_deg[hidden]
        east_deg[hidden] = geometry.edge_deg(owner[edge], *ends_deg, shade[shown])
        moved = geometry.directions(owner[hidden], east_deg[hidden])
        direction[:, hidden], arrival_deg[hidden], ridge_db[hidden] = moved
    columns = owner, np.concatenate(placements), east_deg, direction, arrival_deg, ridge_db
    return ArcView(*(np.compress(np.isfinite(ridge_db), each, axis=-1) for each in columns))


def _shade(ridge_db: Floats) -> Ints:
    """0 in clear view, 1 behind a ridge, 2 below the sea's horizon."""
    return (ridge_db > 0).astype(int) + np.isinf(ridge_db)


class _ArcGeometry:
    """Directions from terminals on the same ground to points of the arc."""

    def __init__(self, terminals: Sequence[Terminal]) -> None:
        self.ground = terminals[0].ground
        lon_deg, lat_deg, self.altitude_m = np.transpose(
            [
                (terminal.station.lon, terminal.station.lat, terminal.altitude_m)
                for terminal in terminals
            ]
        )
        self.frequency_mhz = np.array([each.station.band.centre_mhz for each in terminals])
        self.frames = gso.meridian_frames(lat_deg, self.altitude_m)
        if self.ground.heights:
            self.axes = np.array(list(map(earth.local_axes, lon_deg, lat_deg)))

    def directions(self, owner: Ints, east_deg: Floats) -> tuple[Floats, Floats, Floats]:
        """With the angles of arrival and the losses over ridges."""
        local = gso.local_directions(self.frames, owner, east_deg)
        normal, direction = np.zeros((3, 1)), local  # a smooth Earth needs only the elevation
        if self.ground.heights:
            axes = self.axes[owner]
            normal, direction = axes[:, 2].T, np.einsum("nij,in->jn", axes, local)
        elevation_deg = np.degrees(np.arcsin(np.clip(local[2], -1, 1)))
        return local, *arrivals(
            self.ground,
            normal,
            self.altitude_m[owner],
            direction,
            elevation_deg,
            self.frequency_mhz[owner],
        )

    def edge_deg(self, owner: Ints, shown_deg: Floats, hidden_deg: Floats, shade: Ints) -> Floats:
        """The last longitudes towards `hidden_deg` that lie in no deeper `shade`."""
        for _ in range(_EDGE_HALVINGS):
            middle_deg = (shown_deg + hidden_deg) / 2
            seen = _shade(self.directions(owner, middle_deg)[2]) <= shade
            shown_deg, hidden_deg = np.where(
                seen, [middle_deg, hidden_deg], [shown_deg, middle_deg]
            )
        return shown_deg


class GasLosses:
    """Slant-path losses for many channels, interpolated between a few of them."""

    def __init__(self, frequencies_mhz: Sequence[float], vapour_g_m3: float) -> None:
        self.slant_db = partial(slant_path_db, vapour_g_m3=vapour_g_m3)
        distinct = sorted(set(frequencies_mhz))
        self.nodes_mhz = distinct[:1]
        for frequency_mhz, following in zip(distinct[1:], [*distinct[2:], math.inf], strict=False):
            if following > self.nodes_mhz[-1] * _GAS_STEP:
                self.nodes_mhz.append(frequency_mhz)
        for node_mhz in self.nodes_mhz:  # or each thread would work out the same tables
            self.slant_db(node_mhz, 0.0)

    def losses_db(self, terminals: Sequence[Terminal], view: ArcView) -> Floats:
        """On the way from each satellite in view."""
        frequency_mhz = [terminal.station.band.centre_mhz for terminal in terminals]
        altitude_m = np.array([[terminal.altitude_m] for terminal in terminals])
        curves_db = np.zeros((len(terminals), len(_GAS_ELEVATIONS_DEG)))
        for node_mhz, unit in zip(self.nodes_mhz, np.eye(len(self.nodes_mhz)), strict=True):
            weight = np.interp(frequency_mhz, self.nodes_mhz, unit)
            if len(near := np.flatnonzero(weight)):
                loss_db = self.slant_db(node_mhz, _GAS_ELEVATIONS_DEG, altitude_m[near])
                curves_db[near] += weight[near, None] * loss_db
        # The curves laid end to end make one table.
        table_deg = 100 * np.arange(len(terminals))[:, None] + _GAS_ELEVATIONS_DEG
        at_deg = 100 * view.owner + np.maximum(view.arrival_deg, 0)
        return np.interp(at_deg, table_deg.ravel(), curves_db.ravel())
