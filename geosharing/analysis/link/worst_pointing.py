"""The pointing at which a receiver that turns gathers the most from all its sources."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geosharing.analysis.link.sources import Arrival
from geosharing.arrays import Floats, Ints, Values, from_db
from geosharing.radio.antennas import Antenna
from geosharing.radio.path_gains import OUT_OF_VIEW_DEG, Gains
from geosharing.radio.pointing_climb import FOR_A_FLAT_TOP_ON_A_MAP, FOR_A_MAP, Effort
from geosharing.radio.pointing_search import Couplings, search
from geosharing.radio.sky import gain_table
from geosharing.radio.turning import Turntable, half_width_deg
from geosharing.systems.pointing import LARGER_DISH_UP_TO_DEG, Pointing

GEOMETRY_ROWS = 4
_WIDE_FROM_DEG = 5.0  # half a beam's width
_SIDE_LOBE_DBI = -10.0


class Worst(NamedTuple):
    """By row of the couplings and by place."""

    i_over_n: Floats  # linear, from tabulated gains
    azimuth_deg: Floats  # of the main beam
    elevation_deg: Floats


def packed(arrival: Arrival, aim: Pointing) -> Floats:
    """An arrival in 32 bits: the geometry that `load_paths` takes, then each band's flux."""
    flux_w_m2, fading = _with_fading(arrival, aim)
    rows = np.empty((GEOMETRY_ROWS + len(flux_w_m2), flux_w_m2.shape[1]), np.float32)
    rows[0], rows[2], rows[3] = arrival.azimuth_deg, arrival.ridge_rise_deg, fading
    rows[1] = np.where(flux_w_m2.any(axis=0), arrival.elevation_deg, OUT_OF_VIEW_DEG)
    rows[GEOMETRY_ROWS:] = flux_w_m2
    return rows


def _with_fading(arrival: Arrival, aim: Pointing) -> tuple[Floats, Values]:
    """Troposcatter's coupling loss, as a fall of the flux with the gain's fourth root.

    That is how the loss grows in ITU-R P.452-18, §4.3. The line is exact in the side lobes and
    when the source is faced, and errs towards more flux between.
    """
    if arrival.spreading_into is None:
        return arrival.flux_w_m2, 0.0
    high_dbi = np.maximum(aim.gain_dbi(arrival), _SIDE_LOBE_DBI + 1)
    low_dbi = np.full(high_dbi.shape, _SIDE_LOBE_DBI)
    low, high = (1 / arrival.spreading_at_m2(each) for each in (low_dbi, high_dbi))
    slope = (low - high) / (from_db(high_dbi / 4) - from_db(low_dbi / 4))
    at_no_gain = low + slope * from_db(low_dbi / 4)
    return arrival.eirp_w * at_no_gain, slope / np.maximum(at_no_gain, 1e-300)


def sparse(couplings: Floats, source: Ints) -> Couplings:
    """`couplings` has a column for each band of each source, and `source` says whose that is."""
    row, band = np.nonzero(couplings)
    starts = np.searchsorted(row, np.arange(len(couplings) + 1))
    return Couplings(starts, band.copy(), source[band], couplings[row, band].astype(float))


@dataclass(frozen=True, eq=False)
class PointingSearch:
    couplings: Couplings
    effort: Effort

    def worst(self, aim: Pointing, geometry: Floats, flux_w_m2: Floats) -> Worst:
        """`geometry` is (4, sources, places) and `flux_w_m2` (bands, places), from `packed`."""
        places = geometry.shape[2]
        worst = np.zeros((3, len(self.couplings.starts) - 1, places), np.float32)
        for gains, lowest_deg, highest_deg in _reaches(aim, geometry):
            limits_deg = float(lowest_deg), np.full(places, highest_deg, float)
            flat = self.effort == FOR_A_MAP and _has_a_flat_top(aim.antennas[0])
            effort = FOR_A_FLAT_TOP_ON_A_MAP if flat else self.effort
            search(gains, effort, geometry, flux_w_m2, self.couplings, *limits_deg, worst)
        return Worst(*worst)


def is_tabulated_well(antenna: Antenna) -> bool:
    """Whether the search's own sums are within 0.01 dB, so that a map need not repeat them."""
    return antenna.is_dish and not antenna.electrical_tilt_deg


def _has_a_flat_top(antenna: Antenna) -> bool:
    """As the earth stations of ITU-R S.465 have. The worst pointing then has sources on its rim."""
    inside_deg = np.array(half_width_deg(antenna) / 4)
    return bool(antenna.by_angle and antenna.by_angle(inside_deg) > antenna.peak_dbi - 0.01)


def _reaches(aim: Pointing, geometry: Floats) -> list[tuple[Gains, float, Values]]:
    """Each antenna to try, with the lowest and the highest elevation of its beam."""
    antennas, count = tuple(aim.antennas), aim.sector_count
    if aim.elevation_deg is None:
        if len(antennas) == 1:
            return [(_round(antennas, count), -90.0, aim.highest_deg)]
        low_deg = float(min(LARGER_DISH_UP_TO_DEG, np.min(aim.highest_deg)))
        own = _round(antennas[:1], count), low_deg, aim.highest_deg
        return [own, (_round(antennas, count), -90.0, low_deg)]
    axis_deg = float(aim.elevation_deg)
    beam_deg = axis_deg + aim.beam.uptilt_deg
    if antennas[0].is_dish:
        return [(_round(antennas[:1], count), beam_deg, beam_deg)]
    elevation_deg, rise_deg = geometry[1:3]
    in_view = elevation_deg != OUT_OF_VIEW_DEG
    # Behind a ridge, the table is read at the elevation nearest the beam.
    elevation_deg += in_view * np.clip(beam_deg - elevation_deg, 0, rise_deg)
    turntable = Turntable(antennas[0], axis_deg, count)
    table, best_deg = turntable.table(elevation_deg[in_view])
    return [(Gains(table, False, 1, half_width_deg(antennas[0]), True, best_deg), 0.0, 0.0)]


@lru_cache(maxsize=256)
def _round(dishes: tuple[Antenna, ...], sector_count: int) -> Gains:
    """The highest gain of these dishes at each angle from the beam."""
    table = np.max([gain_table(each.by_angle) for each in dishes if each.by_angle], axis=0)
    width_deg = min(map(half_width_deg, dishes))
    needs_a_scan = width_deg > _WIDE_FROM_DEG or sector_count > 1
    return Gains(table[None], True, sector_count, width_deg, needs_a_scan, np.zeros(1, np.float32))
