"""One receiver against the arc: I/N and its criterion at every azimuth (ITU-R F.1669)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.analysis.satellites.arc import ArcView, Gases
from geosharing.analysis.satellites.masks import Masks, pfd_in_1_mhz
from geosharing.analysis.satellites.sites import Site
from geosharing.arrays import Floats, from_db, to_db
from geosharing.radio.arc_criteria import NOISE_ALLOWANCE_DB, STEADY_I_OVER_N_DB, ArcMask
from geosharing.radio.sky import Sky
from geosharing.result import BudgetLine

_AROUND_A_PEAK = np.arange(-12, 13) / 4  # in half beamwidths


@dataclass(frozen=True, eq=False)
class ArcLink:
    site: Site
    view: ArcView
    masks: Masks
    gases: Gases | None
    criterion: ArcMask
    crossings_deg: Floats  # none, one or two

    @cached_property
    def _gas_db(self) -> Floats:
        if self.gases is None:
            return np.zeros(len(self.view.arrival_deg))
        frequency_mhz = self.site.station.band.centre_mhz
        return self.gases.loss_db(frequency_mhz, self.view.arrival_deg, self.site.altitude_m)

    @cached_property
    def _sky(self) -> Sky:
        view = self.view
        flux = from_db(pfd_in_1_mhz(self.masks, view.arrival_deg) - self._gas_db)
        return Sky(view.placement.max(initial=0) + 1, view.placement, view.direction, flux)

    def _by_placement(self, sky: Sky, azimuth_deg: Floats) -> Floats:
        return self.site.antenna.gathered(sky, azimuth_deg, self.site.elevation_deg)

    def i_over_n_db(self, azimuth_deg: Floats, sky: Sky | None = None) -> Floats:
        """The sum over the satellites, in their worst placement for each azimuth."""
        gathered = self._by_placement(sky or self._sky, azimuth_deg).max(axis=0)
        return to_db(gathered) + self.site.coupling_db - NOISE_ALLOWANCE_DB

    def refracted_i_over_n_db(self, azimuth_deg: float) -> float:
        """The same with off-axis angles to where the satellites appear to be."""
        east, north, _ = self.view.direction
        arrival = np.radians(self.view.arrival_deg)
        shrink = np.cos(arrival) / np.maximum(np.hypot(east, north), 1e-12)
        lifted = np.array([east * shrink, north * shrink, np.sin(arrival)])
        sky = self._sky._replace(direction=lifted)
        return float(self.i_over_n_db(np.array([azimuth_deg]), sky)[0])

    def criterion_db(self, azimuth_deg: Floats) -> Floats:
        """A row's own criterion_db moves the whole mask."""
        own_db = self.site.station.criterion_db
        shift_db = 0.0 if own_db is None else own_db - STEADY_I_OVER_N_DB
        return self.criterion.level_db(azimuth_deg, self.crossings_deg) + shift_db

    def scan_azimuths_deg(self, step_deg: float, fixed_satellites: bool) -> Floats:
        """Even steps, and every azimuth where a peak or a corner could fall between them."""
        half_deg = min(self.site.antenna.half_beamwidth_deg, 2 * step_deg)
        edge_deg = self.criterion.offset_deg[-1]
        offsets_deg = np.append(half_deg * _AROUND_A_PEAK, [-edge_deg, edge_deg])
        parts = [np.arange(0, 360, step_deg), np.add.outer(self.crossings_deg, offsets_deg).ravel()]
        east, north, up = self.view.direction
        if len(up):
            peaks = slice(None)
            if not fixed_satellites:  # the arc in view may come near the axis without meeting it
                apart = abs(up - math.sin(math.radians(self.site.elevation_deg)))
                peaks = [np.where(side, apart, 9).argmin() for side in (east < 0, east >= 0)]  # type: ignore[assignment]
            parts.append(np.degrees(np.arctan2(east[peaks], north[peaks])))
        azimuth_deg = np.concatenate(parts).round(6) % 360
        own = [] if self.site.azimuth_deg is None else [self.site.azimuth_deg]
        return np.unique(np.append(azimuth_deg, own))

    def budget(self, azimuth_deg: float) -> list[BudgetLine]:
        """The strongest satellite in full, then the rest."""
        view, sky, at = self.view, self._sky, np.array([azimuth_deg])
        total_db, criterion_db = self.i_over_n_db(at)[0], self.criterion_db(at)[0]
        verdict = [
            ("I/N", total_db, "dB"),
            ("I/N allowed at this azimuth", criterion_db, "dB"),
            ("Margin", criterion_db - total_db, "dB"),
        ]
        if not len(sky.flux):
            return [("Satellites in view", 0, ""), *verdict]
        placed = view.placement == self._by_placement(sky, at).argmax()
        singly = sky._replace(groups=len(placed), group=np.arange(len(placed)))
        each = self._by_placement(singly, at)[:, 0] * placed
        top = each.argmax()
        longitude_deg = (self.site.station.lon + view.east_deg[top] + 180) % 360 - 180
        return [
            ("Satellites in view", placed.sum(), ""),
            ("Longitude of the strongest", longitude_deg, "°"),
            ("Its angle of arrival", view.arrival_deg[top], "°"),
            ("Its pfd in 1 MHz", to_db(sky.flux[top]) + self._gas_db[top], "dB(W/m²)"),
            ("Gases on its path", self._gas_db[top], "dB"),
            ("Antenna gain towards it", to_db(each[top] / sky.flux[top]), "dBi"),
            ("The other satellites add", to_db(each.sum() / each[top]), "dB"),
            *self.site.coupling_lines(),
            ("Allowance for interference within the service", NOISE_ALLOWANCE_DB, "dB"),
            *verdict,
        ]  # type: ignore[list-item]


def exceeded_spans(azimuth_deg: Floats, margin_db: Floats) -> list[tuple[float, float, float]]:
    """Clockwise from and to, and the least margin. Each runs out to azimuths shown to comply."""
    over = margin_db < 0
    if over.all():
        return [(0.0, 360.0, float(margin_db.min()))]
    order = np.roll(np.arange(len(over)), -int(over.argmin()))
    order = np.append(order, order[0])
    before, last = np.flatnonzero(np.diff(over[order])).reshape(-1, 2).T
    return [
        (azimuth_deg[order[a]], azimuth_deg[order[b + 1]], margin_db[order[a + 1 : b + 1]].min())
        for a, b in zip(before, last, strict=True)
    ]
