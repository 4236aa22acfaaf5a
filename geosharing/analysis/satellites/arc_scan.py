"""Receivers against the arc: I/N and its criterion at every azimuth (ITU-R F.1669).

Arrays have a row for each receiver.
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
    """Sites on the same ground, under the same pfd masks and the same criterion."""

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
        flux = from_db(pfd_in_1_mhz(masks, view.arrival_deg) - self.gas_db)
        self.sky = Sky(view.placement.max(initial=0) + 1, view.placement, view.direction, flux)
        self.elevation_deg = np.array([terminal.elevation_deg for terminal in terminals], float)
        self.own_deg = np.array(
            [terminal.azimuth_deg for terminal in terminals], float
        )  # NaN: not aimed
        self.coupling_db = (
            np.array([[terminal.coupling_db] for terminal in terminals]) - NOISE_ALLOWANCE_DB
        )
        lat_deg, altitude_m = np.transpose([(s.station.lat, s.altitude_m) for s in terminals])
        self.crossings_deg = gso.crossing_azimuths_deg(lat_deg, altitude_m, self.elevation_deg).T
        # An antenna without an axis shares its rain with no satellite.
        self.crossings_deg[[terminal.antenna.antenna.omnidirectional for terminal in terminals]] = (
            np.nan
        )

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

    def criterion_db(self, azimuth_deg: Floats) -> Floats:
        """A row's own criterion_db moves the whole mask."""
        east, west = (abs(azimuth_deg - each[:, None]) for each in self.crossings_deg.T)
        offset_deg = np.minimum(np.minimum(east, 360 - east), np.minimum(west, 360 - west))
        own_db = np.array([[terminal.station.criterion_db] for terminal in self.terminals], float)
        level_db = self.criterion.level_db(np.fmin(offset_deg, 360))
        return level_db + np.nan_to_num(own_db - STEADY_I_OVER_N_DB)

    def nearest_satellite_deg(self, row: int, azimuth_deg: float) -> float:
        """How far off a receiver's axis the nearest satellite in view is."""
        east, north, up = self.view.direction[:, self.starts[row] : self.starts[row + 1]]
        seen_deg = np.degrees(np.arctan2(east, north)) - azimuth_deg, np.degrees(np.arcsin(up))
        return float(off_axis_deg(*seen_deg, self.elevation_deg[row]).min(initial=180))

    def scan_azimuths_deg(self, step_deg: float) -> Floats:
        """Even steps, and every azimuth where a peak or a corner could fall between them.

        They ascend, and 0° stands in for any that a receiver does not have.
        """
        count, edge_deg = len(self.terminals), self.criterion.offset_deg[-1]
        half_deg = [
            min(terminal.antenna.half_beamwidth_deg, 2 * step_deg) for terminal in self.terminals
        ]
        around_deg = np.outer(half_deg, _AROUND_A_PEAK)
        offsets_deg = np.hstack([around_deg, np.tile([-edge_deg, edge_deg], (count, 1))])
        found_deg = (self.crossings_deg[:, :, None] + offsets_deg[:, None]).reshape(count, -1)
        found_deg = np.hstack([found_deg, self._peaks_deg()]).round(6) % 360
        even_deg = np.tile(np.arange(0, 360, step_deg), (count, 1))
        return np.sort(np.nan_to_num(np.hstack([even_deg, found_deg, self.own_deg[:, None]])))

    def _peaks_deg(self) -> Floats:
        """Every fixed satellite; of a filled arc, what comes nearest the axis on each side."""
        owner, (east, north, up) = self.view.owner, self.view.direction
        if self.arc.longitudes_deg is None:
            side = 2 * owner + (east > 0)  # ascends, as the arc is taken from west to east
            firsts = np.flatnonzero(np.diff(side, prepend=-1))
            apart = abs(up - np.sin(np.radians(self.elevation_deg))[owner])
            nearest = np.minimum.reduceat(apart, firsts) if len(firsts) else apart
            chosen = np.flatnonzero(apart == nearest.repeat(np.diff(firsts, append=len(side))))
            column = side[chosen] % 2
        else:
            chosen = np.arange(len(owner))
            column = chosen - self.starts[owner]
        peaks_deg = np.zeros((len(self.terminals), column.max(initial=0) + 1))
        peaks_deg[owner[chosen], column] = np.degrees(np.arctan2(east[chosen], north[chosen]))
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
        lines = [
            (phrase("Satellites in view"), placed.sum(), ""),
            (
                phrase("Longitude of the strongest"),
                earth.wrap_deg(terminal.station.lon + view.east_deg[top]),
                "°",
            ),
            (phrase("Its angle of arrival"), view.arrival_deg[top], "°"),
            (phrase("Its pfd in 1 MHz"), to_db(sky.flux[top]) + self.gas_db[top], "dB(W/m²)"),
            (phrase("Gases on its path"), self.gas_db[top], "dB"),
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
