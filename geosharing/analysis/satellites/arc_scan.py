"""Receivers against the arc: I/N and its criterion at every azimuth (ITU-R F.1669).

Arrays have a row for each receiver. Azimuths are those of its mount, which a squinted beam leads.
"""

from collections.abc import Sequence

import numpy as np

from geosharing.analysis.link import totals
from geosharing.analysis.link.budgets import BudgetLine
from geosharing.analysis.satellites.arc import Arc, GasLosses, view_from
from geosharing.analysis.satellites.pfd_masks import PfdMasks, pfd_in_1_mhz
from geosharing.analysis.satellites.terminals import Terminal
from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.geometry import earth, gso
from geosharing.messages import phrase
from geosharing.radio.antennas import off_axis_deg
from geosharing.radio.arc_criteria import NOISE_ALLOWANCE_DB, STEADY_I_OVER_N_DB, ArcMask
from geosharing.radio.sky import Sky, worst_gathered

_AROUND_A_PEAK = np.arange(-8, 9) / 4  # in half beamwidths


class ArcScan:
    """Terminals on the same ground, which get the same pfd and have the same criterion."""

    def __init__(
        self,
        terminals: Sequence[Terminal],
        arc: Arc,
        masks: PfdMasks,
        gases: GasLosses | None,
        criterion: ArcMask,
    ) -> None:
        self.terminals, self.arc, self.criterion = terminals, arc, criterion
        self.view = view = view_from(terminals, arc)
        self.starts = np.searchsorted(view.owner, np.arange(len(terminals) + 1))
        self.gas_db = gases.losses_db(terminals, view) if gases else np.zeros(len(view.owner))
        pfd_db = pfd_in_1_mhz(masks, view.arrival_deg, terminals[0].station.reference_bandwidth_mhz)
        flux = from_db(pfd_db - self.gas_db - view.ridge_db)
        self.sky = Sky(view.placement.max(initial=0) + 1, view.placement, view.direction, flux)
        self.elevation_deg = np.array([terminal.elevation_deg for terminal in terminals], float)
        self.own_deg = np.array(
            [terminal.azimuth_deg for terminal in terminals], float
        )  # NaN: not aimed
        self.coupling_db = (
            np.array([[terminal.coupling_db] for terminal in terminals]) - NOISE_ALLOWANCE_DB
        )
        lat_deg, altitude_m = np.transpose([(s.station.lat, s.altitude_m) for s in terminals])
        self.squint_deg, self.beam_elevation_deg = np.array(
            [t.beam_deg for t in terminals]
        ).T.copy()
        crossings_deg = gso.crossing_azimuths_deg(lat_deg, altitude_m, self.beam_elevation_deg)
        self.crossings_deg = (crossings_deg - self.squint_deg).T % 360
        # An omnidirectional antenna shares its rain with no satellite.
        self.crossings_deg[[not t.antenna.is_directional for t in terminals]] = np.nan

    def i_over_n_db(self, azimuth_deg: Floats, sky: Sky | None = None) -> Floats:
        """The sum over the satellites, in their worst placement for each azimuth."""
        antennas = [terminal.antenna for terminal in self.terminals]
        aims = azimuth_deg, self.elevation_deg
        most = worst_gathered(antennas, sky or self.sky, self.starts, *aims)
        return to_db(most) + self.coupling_db

    def refracted_i_over_n_db(self, azimuth_deg: Floats) -> Floats:
        """The same with off-axis angles to where the satellites appear to be."""
        up = np.sin(np.radians(self.view.arrival_deg))
        level_sq = np.maximum(1 - self.view.direction[2] ** 2, 1e-12)
        lifted = self.view.direction * np.sqrt((1 - up * up) / level_sq)
        lifted[2] = up
        return self.i_over_n_db(azimuth_deg, self.sky._replace(direction=lifted))

    def dry_i_over_n_db(self, azimuth_deg: Floats) -> Floats:
        """The same with half the gases' loss: near 40 GHz, water vapour causes about the rest."""
        flux = self.sky.flux * from_db(self.gas_db / 2)
        return self.i_over_n_db(azimuth_deg, self.sky._replace(flux=flux))

    def unshaded_i_over_n_db(self, azimuth_deg: Floats) -> Floats:
        """The same without the loss over ridges."""
        flux = self.sky.flux * from_db(self.view.ridge_db)
        return self.i_over_n_db(azimuth_deg, self.sky._replace(flux=flux))

    def criterion_db(self, azimuth_deg: Floats) -> Floats:
        """A row's own criterion_db moves the whole mask."""
        east, west = (abs(azimuth_deg - each[:, None]) for each in self.crossings_deg.T)
        offset_deg = np.minimum(np.minimum(east, 360 - east), np.minimum(west, 360 - west))
        own_db = np.array([[terminal.station.criterion_db] for terminal in self.terminals], float)
        level_db = self.criterion.level_db(np.fmin(offset_deg, 360))
        return level_db + np.nan_to_num(own_db - STEADY_I_OVER_N_DB)

    def nearest_satellite_deg(self, row: int, azimuth_deg: float) -> float:
        """How far from a receiver's main beam the nearest satellite in clear view is."""
        own = slice(self.starts[row], self.starts[row + 1])
        east, north, up = self.view.direction[:, own][:, self.view.ridge_db[own] == 0]
        aside_deg = np.degrees(np.arctan2(east, north)) - azimuth_deg - self.squint_deg[row]
        off_deg = off_axis_deg(aside_deg, np.degrees(np.arcsin(up)), self.beam_elevation_deg[row])
        return float(off_deg.min(initial=180))

    def scan_azimuths_deg(self, step_deg: float) -> Floats:
        """Even steps, and every azimuth where a peak or a corner could fall between them.

        They ascend, and 0° stands in for any that a receiver does not have.
        """
        count, corners_deg = len(self.terminals), self.criterion.corners_deg()
        half_deg = [
            min(terminal.antenna.half_beamwidth_deg, 2 * step_deg) for terminal in self.terminals
        ]
        around_deg = np.outer(half_deg, _AROUND_A_PEAK)
        offsets_deg = np.hstack([around_deg, np.tile([*-corners_deg, *corners_deg], (count, 1))])
        found_deg = (self.crossings_deg[:, :, None] + offsets_deg[:, None]).reshape(count, -1)
        found_deg = np.hstack([found_deg, self._peaks_deg()]).round(6) % 360
        even_deg = np.tile(np.arange(0, 360, step_deg), (count, 1))
        return np.sort(np.nan_to_num(np.hstack([even_deg, found_deg, self.own_deg[:, None]])))

    def refined_deg(self, azimuth_deg: Floats, step_deg: float) -> Floats:
        """The scan with finer steps about each unaimed receiver's worst azimuth."""
        if not (unaimed := np.isnan(self.own_deg)).any():
            return azimuth_deg
        worst = (self.criterion_db(azimuth_deg) - self.i_over_n_db(azimuth_deg)).argmin(axis=1)
        span_deg = [
            min(each.antenna.half_beamwidth_deg / 4, step_deg / 2) for each in self.terminals
        ]
        near_deg = np.take_along_axis(azimuth_deg, worst[:, None], 1) + np.outer(
            span_deg, _AROUND_A_PEAK
        )
        return np.sort(np.hstack([azimuth_deg, near_deg.round(6) % 360 * unaimed[:, None]]))

    def _peaks_deg(self) -> Floats:
        """Every fixed satellite; of a filled arc, what comes nearest the beam on each side."""
        owner, (east, north, up) = self.view.owner, self.view.direction
        if self.arc.longitudes_deg is None:
            side = 2 * owner + (east > 0)  # ascends, as the arc is taken from west to east
            firsts = np.flatnonzero(np.diff(side, prepend=-1))
            apart = abs(up - np.sin(np.radians(self.beam_elevation_deg))[owner])
            nearest = np.minimum.reduceat(apart, firsts) if len(firsts) else apart
            chosen = np.flatnonzero(apart == nearest.repeat(np.diff(firsts, append=len(side))))
            column = side[chosen] % 2
        else:
            chosen = np.arange(len(owner))
            column = chosen - self.starts[owner]
        peaks_deg = np.zeros((len(self.terminals), column.max(initial=0) + 1))
        seen_deg = np.degrees(np.arctan2(east[chosen], north[chosen]))
        peaks_deg[owner[chosen], column] = seen_deg - self.squint_deg[owner[chosen]]
        return peaks_deg

    def budget(self, azimuth_deg: float) -> list[BudgetLine]:
        """For a lone terminal: the strongest satellite in full, then the rest."""
        [terminal], view, sky, at = self.terminals, self.view, self.sky, np.array([[azimuth_deg]])
        total_db, criterion_db = self.i_over_n_db(at).item(), self.criterion_db(at).item()
        verdict = [
            (totals.I_OVER_N, total_db, "dB"),
            (phrase("I/N allowed at this azimuth"), criterion_db, "dB"),
            (totals.MARGIN, criterion_db - total_db, "dB"),
        ]
        if not len(sky.flux):
            return [(phrase("Satellites in view"), 0, ""), *verdict]
        singly = sky._replace(groups=len(sky.flux), group=np.arange(len(sky.flux)))
        each = terminal.antenna.gathered(singly, at[0], terminal.elevation_deg)[:, 0]
        placed = view.placement == np.bincount(view.placement, each).argmax()
        top = (each * placed).argmax()
        loss_db = self.gas_db[top] + view.ridge_db[top]
        ridge = [(phrase("Diffraction over the ridge in its way"), view.ridge_db[top], "dB")]
        lines = [
            (phrase("Satellites in view"), (placed & (view.ridge_db == 0)).sum(), ""),
            (
                phrase("Longitude of the strongest"),
                earth.wrap_deg(terminal.station.lon + view.east_deg[top]),
                "°",
            ),
            (phrase("Its angle of arrival"), view.arrival_deg[top], "°"),
            (phrase("Its pfd in 1 MHz"), to_db(sky.flux[top]) + loss_db, "dB(W/m²)"),
            (phrase("Gases on its path"), self.gas_db[top], "dB"),
            *(ridge if view.ridge_db[top] else []),
            (phrase("Antenna gain towards it"), to_db(each[top] / sky.flux[top]), "dBi"),
            (phrase("The other satellites add"), to_db(each[placed].sum() / each[top]), "dB"),
            *terminal.coupling_lines(),
            (phrase("Allowance for interference within the service"), NOISE_ALLOWANCE_DB, "dB"),
        ]
        return [(item, float(value), unit) for item, value, unit in lines] + verdict


def exceeded_spans(azimuth_deg: Floats, margin_db: Floats) -> tuple[Ints, Floats, Floats, Floats]:
    """The row, the azimuths from and to (clockwise), and the least margin of each span.

    A span runs out to the nearest azimuths that are shown to comply.
    """
    columns = margin_db.shape[1]
    order = (np.arange(columns + 1) + (margin_db >= 0).argmax(axis=1)[:, None]) % columns
    turned_deg, turned_db = (np.take_along_axis(a, order, 1) for a in (azimuth_deg, margin_db))
    over = turned_db < 0
    all_round = over[:, 0].copy()
    over[:, 0] = over[:, -1] = False
    turned_db[all_round, 1] = margin_db[all_round].min(axis=1)
    turned_deg[all_round, -1] = 360
    before, last = np.flatnonzero(np.diff(over.ravel())).reshape(-1, 2).T
    least_db = np.minimum.reduceat(np.where(over, turned_db, 0).ravel(), before)
    return before // (columns + 1), turned_deg.flat[before], turned_deg.flat[last + 1], least_db
