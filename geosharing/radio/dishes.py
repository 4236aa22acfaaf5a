"""Reference patterns that depend on the off-axis angle alone. All gains are in dBi.

`size` is the diameter in wavelengths, D/λ.
"""

import math

import numpy as np

from geosharing.arrays import Floats


def size_from_gain(peak_dbi: float) -> float:
    """D/λ when only the gain is known (ITU-R F.699, recommends 3)."""
    return 10 ** ((peak_dbi - gain_from_size_dbi(1)) / 20)


def gain_from_size_dbi(size: float) -> float:
    return 20 * math.log10(size) + 7.7


def first_sidelobe_dbi(size: float) -> float:
    return 2 + 15 * math.log10(size)


def half_beamwidth_deg(size: float) -> float:
    """Where the main lobe is 3 dB down."""
    return math.sqrt(3 / 2.5e-3) / size


def _main_lobe(off_axis_deg: Floats, peak_dbi: float, size: float) -> Floats:
    return peak_dbi - 2.5e-3 * (size * off_axis_deg) ** 2


def _roll_off(off_axis_deg: Floats, at_1_deg_dbi: float) -> Floats:
    return at_1_deg_dbi - 25 * np.log10(np.maximum(off_axis_deg, 1e-9))


def _envelope(
    off_axis_deg: Floats,
    peak_dbi: float,
    size: float,
    plateau_end_deg: float,
    at_1_deg_dbi: float,
    floor_from_deg: float,
    floor_dbi: float,
) -> Floats:
    """Main lobe, first side lobe, 25 dB a decade, floor: the shape of F.699 and F.1245."""
    first_dbi = first_sidelobe_dbi(size)
    main_end_deg = 20 / size * math.sqrt(max(0, peak_dbi - first_dbi))
    gain = np.select(
        [off_axis_deg < edge for edge in (main_end_deg, plateau_end_deg, floor_from_deg)],
        [
            _main_lobe(off_axis_deg, peak_dbi, size),
            first_dbi,
            _roll_off(off_axis_deg, at_1_deg_dbi),
        ],
        floor_dbi,
    )
    return np.minimum(gain, peak_dbi)


def f699(off_axis_deg: Floats, peak_dbi: float, size: float, frequency_mhz: float) -> Floats:
    """Peak side lobes of a fixed-service antenna (ITU-R F.699-8, recommends 2)."""
    log_size = math.log10(size)
    floor_from_deg, drop_db = (120, 10) if frequency_mhz > 70_000 else (48, 0)
    if frequency_mhz < 1000:
        tail = 100 / size, 52 - 10 * log_size, 144.5 * size**-0.2, -2 - 5 * log_size
    elif size > 100:
        tail = 15.85 * size**-0.6, 32, floor_from_deg, -10 - drop_db
    else:
        tail = 100 / size, 52 - 10 * log_size, floor_from_deg, 10 - 10 * log_size - drop_db
    return _envelope(off_axis_deg, peak_dbi, size, *tail)


def f1245(off_axis_deg: Floats, peak_dbi: float, size: float, frequency_mhz: float) -> Floats:
    """Average side lobes of a fixed-service antenna (ITU-R F.1245-3, recommends 2)."""
    log_size = math.log10(size)
    floor_from_deg, drop_db = (120, 10) if frequency_mhz > 70_000 else (48, 0)
    if size > 100:
        tail = 12.02 * size**-0.6, 29.0, floor_from_deg, -13.0 - drop_db
    else:
        tail = 0, 39 - 5 * log_size, floor_from_deg, -3 - 5 * log_size - drop_db
    return _envelope(off_axis_deg, peak_dbi, size, *tail)


def s465(off_axis_deg: Floats, peak_dbi: float, size: float, frequency_mhz: float) -> Floats:
    """An earth station (ITU-R S.465-6).

    The Recommendation is silent inside its φmin. There the side-lobe law goes on, up to the peak
    gain and never below the main lobe of F.699.
    """
    side = np.where(off_axis_deg < 48, _roll_off(off_axis_deg, 32), -10)
    least_deg = max(1, 100 / size) if size >= 50 else max(2, 114 * size**-1.09)
    return _with_main_lobe(off_axis_deg, side, least_deg, peak_dbi, size)


def s580(off_axis_deg: Floats, peak_dbi: float, size: float, frequency_mhz: float) -> Floats:
    """The design objective for earth stations (ITU-R S.580-6), with the main lobe of `s465`."""
    side = np.select(
        [off_axis_deg <= 20, off_axis_deg <= 26.3],
        [_roll_off(off_axis_deg, 29), -3.5],
        s465(off_axis_deg, peak_dbi, size, frequency_mhz),
    )
    return _with_main_lobe(off_axis_deg, side, max(1, 100 / size), peak_dbi, size)


def _with_main_lobe(
    off_axis_deg: Floats, side_dbi: Floats, least_deg: float, peak_dbi: float, size: float
) -> Floats:
    main_dbi = np.where(off_axis_deg < least_deg, _main_lobe(off_axis_deg, peak_dbi, size), -np.inf)
    return np.minimum(np.maximum(side_dbi, main_dbi), peak_dbi)
