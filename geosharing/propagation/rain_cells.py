"""A rain cell that drifts over a link, and the interference that it leaves room for.

ITU-R F.1669, Annex 1, Appendix 3. The receiver is at the origin, the link runs along x, and the
interference arrives in the same plane.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.errors import InputError
from geosharing.propagation.rain import rain_coefficients
from geosharing.radio.arc_criteria import allowed_i0_n0_db

_PLACES_ALONG = 800
_OUTWARDS = np.linspace(0, 1, 14) ** 4  # crowded where the link is at its margin
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


class RainCell(Protocol):
    @property
    def reach_km(self) -> float:
        """No rain worth counting falls farther from its centre."""

    def loss_db(self, along_km: Floats, aside_km: Floats, length_km: float) -> Floats:
        """On a path from the origin, with the cell's centre so far along it and to its side."""


@dataclass(frozen=True)
class CylindricalCell:
    reach_km: float = 0.2
    attenuation_db_km: float = 50.0

    def loss_db(self, along_km: Floats, aside_km: Floats, length_km: float) -> Floats:
        half_km = np.sqrt(np.maximum(self.reach_km**2 - aside_km**2, 0))
        leaves, enters = (np.clip(along_km + side * half_km, 0, length_km) for side in (1, -1))
        return self.attenuation_db_km * (leaves - enters)


def cell_radius_km(peak_rain_mm_h: Values) -> Floats:
    """The radius in km of an exponential rain cell (ITU-R F.1669, Annex 1, eq. 14).

    It is the distance at which the rain rate has fallen to 1/e of its peak.

    Parameters
    ----------
    peak_rain_mm_h : mm/h, a number or an array
        The rain rate at the cell's centre. The equation holds above 5 mm/h.

    Examples
    --------
    >>> import geosharing
    >>> round(float(geosharing.cell_radius_km(200)), 2)
    0.68
    """
    ratio = np.asarray(peak_rain_mm_h) / 6
    return 1.7 * (ratio**-10 + ratio**-0.26)


@dataclass(frozen=True)
class ExponentialCell:
    """The rain of eq. (13). Its γ = k·R^α falls exponentially too."""

    scale_km: float
    peak_db_km: float

    @classmethod
    def of(
        cls, peak_rain_mm_h: float, frequency_mhz: float, polarization: str
    ) -> "ExponentialCell":
        k, alpha = rain_coefficients(frequency_mhz, polarization)
        return cls(float(cell_radius_km(peak_rain_mm_h)) / alpha, k * peak_rain_mm_h**alpha)

    @property
    def reach_km(self) -> float:
        return 10 * self.scale_km

    def loss_db(self, along_km: Floats, aside_km: Floats, length_km: float) -> Floats:
        return self._from_nearest_db(along_km, aside_km) + self._from_nearest_db(
            length_km - along_km, aside_km
        )

    def _from_nearest_db(self, run_km: Floats, aside_km: Floats) -> Floats:
        """Signed, from the path's nearest point to the centre. It is smooth in √distance."""
        root = np.sqrt(np.minimum(abs(run_km), self.reach_km))
        at = root[..., None] * (_NODES + 1) / 2
        rain = np.exp(-np.sqrt((at * at) ** 2 + aside_km[..., None] ** 2) / self.scale_km)
        return np.sign(run_km) * self.peak_db_km * root * ((rain * at) @ _WEIGHTS)


def allowed_by_offset_db(
    cell: RainCell, length_km: float, fade_margin_db: float, offset_deg: Floats
) -> Floats:
    """The least of eq. (9) over every place of the cell that leaves the link within its margin."""
    deepest_db = cell.loss_db(np.array([length_km / 2]), np.zeros(1), length_km).item()
    if deepest_db < fade_margin_db:
        raise InputError(
            "rain-cell-too-weak",
            "This rain cell fades the link by {deepest_db:.1f} dB at most, less than its margin of "
            "{fade_margin_db:.1f} dB, so it says nothing of the fades that matter. Choose a "
            "stronger or a larger cell.",
            deepest_db=deepest_db,
            fade_margin_db=fade_margin_db,
        )
    along_km = np.linspace(-cell.reach_km, length_km + cell.reach_km, _PLACES_ALONG)
    ends_km = _at_margin_on_axis_km(cell, length_km, fade_margin_db)
    along_km = np.concatenate([along_km, np.linspace(*ends_km, _PLACES_ALONG // 4)])[:, None]
    nearest_km = _at_margin_aside_km(cell, along_km, length_km, fade_margin_db)
    # A cell on the far side of the link from the interference always shields it less.
    aside_km = nearest_km + (cell.reach_km - nearest_km) * _OUTWARDS
    wanted_db = cell.loss_db(along_km, aside_km, length_km)

    def least_db(offset: float) -> float:
        cosine, sine = math.cos(offset), math.sin(offset)
        # The least value often lies in a cusp, where the cell just grazes the interfering path.
        grazing_km = np.maximum((cell.reach_km - along_km * sine) / cosine, nearest_km)
        x_km, y_km = np.broadcast_arrays(along_km, np.hstack([aside_km, grazing_km]))
        fades_db = np.hstack([wanted_db, cell.loss_db(along_km, grazing_km, length_km)])
        shield_db = cell.loss_db(x_km * cosine - y_km * sine, x_km * sine + y_km * cosine, math.inf)
        return allowed_i0_n0_db(fade_margin_db, fades_db, shield_db).min()

    # Rain beyond the far end earns no more than perfect correlation does (eqs. 6 and 7).
    most_db = allowed_i0_n0_db(fade_margin_db, fade_margin_db, fade_margin_db)
    return np.minimum([least_db(offset) for offset in np.radians(offset_deg)], most_db)


def _at_margin_aside_km(
    cell: RainCell, along_km: Floats, length_km: float, margin_db: float
) -> Floats:
    near_km, far_km = np.zeros_like(along_km), np.full_like(along_km, cell.reach_km)
    for _ in range(40):
        middle_km = (near_km + far_km) / 2
        broken = cell.loss_db(along_km, middle_km, length_km) > margin_db
        near_km, far_km = np.where(broken, [middle_km, far_km], [near_km, middle_km])
    return far_km


def _at_margin_on_axis_km(
    cell: RainCell, length_km: float, margin_db: float
) -> tuple[float, float]:
    """Between these places along the link, the cell can break it."""
    outside_km, inside_km = -cell.reach_km, length_km / 2
    for _ in range(40):
        middle_km = (outside_km + inside_km) / 2
        if cell.loss_db(np.array([middle_km]), np.zeros(1), length_km) > margin_db:
            inside_km = middle_km
        else:
            outside_km = middle_km
    return outside_km, length_km - outside_km
