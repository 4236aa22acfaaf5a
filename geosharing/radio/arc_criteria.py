"""The I/N masks of ITU-R F.1669, and the partly correlated fading behind them (Annex 1).

I0/N0 is the unfaded interference over kTBF. The masks refer to a noise 1 dB higher.
"""

from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats, Values, from_db, to_db

NOISE_ALLOWANCE_DB = 1.0  # N = kTBF + 1 dB (§5)
STEADY_I_OVER_N_DB = -10.0
STEADY_I0_OVER_N0_DB = STEADY_I_OVER_N_DB + NOISE_ALLOWANCE_DB
BANDS_MHZ = ((37_000, 40_000), (40_500, 42_500))
# Table 1: the margin for each objective, from that for severely errored seconds.
MARGIN_STEPS_DB = {"ES": -4.0, "BER 1e-6": -1.0, "SES": 0.0, "BER 1e-3": 1.0}
_OTHER_NOISE = 0.9  # the share of the reference noise that is not this interference


class ArcMask(NamedTuple):
    """The I/N allowed against the azimuth from where the antenna's axis meets the arc."""

    name: str
    offset_deg: tuple[float, ...]
    i_over_n_db: tuple[float, ...]

    def level_db(self, offset_deg: Floats) -> Floats:
        """Linear in dB between the points; beyond them, the criterion for steady interference."""
        beyond_db = min(STEADY_I_OVER_N_DB, self.i_over_n_db[-1])
        return np.interp(offset_deg, self.offset_deg, self.i_over_n_db, right=beyond_db)

    def corners_deg(self) -> Floats:
        """The offsets above 0 where the mask bends, and the foot of any step at its end."""
        foot_deg = [self.offset_deg[-1] + 1e-4] if self.i_over_n_db[-1] > STEADY_I_OVER_N_DB else []
        return np.array([*self.offset_deg[1:], *foot_deg])


MASKS = {
    "general": ArcMask("general", (0, 15), (5, STEADY_I_OVER_N_DB)),  # recommends 1.1
    "bwa": ArcMask("bwa", (0, 5), (1, STEADY_I_OVER_N_DB)),  # recommends 1.2
}


def allowed_i0_n0_db(
    fade_margin_db: Values, wanted_fade_db: Values, interference_fade_db: Values
) -> Floats:
    """The I0/N0 in dB that just brings a faded link to its threshold (F.1669, Annex 1, eq. 9).

    I0/N0 is the unfaded interference over kTBF. With both fades at the margin this is eq. (6);
    what it falls short of that by is L_IN of eqs. (7) and (8). It is −inf where the rain alone
    breaks the link.

    Parameters
    ----------
    fade_margin_db : dB, a number or an array
        The link's margin for rain.
    wanted_fade_db, interference_fade_db : dB, numbers or arrays
        How much the rain attenuates the wanted signal, and the interference.

    Examples
    --------
    >>> import geosharing
    >>> round(float(geosharing.allowed_i0_n0_db(14, 14, 14)), 1)
    5.0
    """
    room = np.maximum(from_db(fade_margin_db - wanted_fade_db) - _OTHER_NOISE, 0)
    return interference_fade_db + NOISE_ALLOWANCE_DB + to_db(room)


def partly_correlated_i0_n0_db(fade_margin_db: Values, fraction: Values) -> Floats:
    """The I0/N0 in dB allowed if some interference fades too (F.1669, Annex 1, eqs. 10 and 11).

    Parameters
    ----------
    fade_margin_db : dB, a number or an array
        The link's margin for rain.
    fraction : 0 to 1, a number or an array
        The share of the interference's power that fades with the wanted signal.

    Examples
    --------
    >>> import geosharing
    >>> round(float(geosharing.partly_correlated_i0_n0_db(14, 0.9)), 1)
    -0.3
    """
    return STEADY_I0_OVER_N0_DB - to_db(fraction * from_db(-fade_margin_db) + 1 - fraction)


def correlated_fraction(fade_margin_db: Values, i0_n0_db: Values) -> Floats:
    """The share of the interference that must fade with the signal (F.1669, Annex 1, eq. 12).

    Parameters
    ----------
    fade_margin_db : dB, a number or an array
        The link's margin for rain.
    i0_n0_db : dB, a number or an array
        The unfaded interference over kTBF that the link is to bear.

    Examples
    --------
    >>> import geosharing
    >>> round(float(geosharing.correlated_fraction(14, 0)), 2)
    0.91
    """
    return (1 - from_db(STEADY_I0_OVER_N0_DB - i0_n0_db)) / (1 - from_db(-fade_margin_db))
