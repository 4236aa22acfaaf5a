"""An active antenna as ITU-R M.2101 writes it: sums of phasors."""

import numpy as np


def in_panel(azimuth_deg, elevation_deg, tilt_deg):
    """Unit vectors (3, n): out of a panel at this elevation, to its right, and up its face."""
    a, e, t = np.radians(np.ravel(azimuth_deg)), np.radians(np.ravel(elevation_deg)), tilt_deg
    turned = (np.cos(e) * np.cos(a) + 1j * np.sin(e)) * np.exp(-1j * np.radians(t))
    return np.array([turned.real, np.cos(e) * np.sin(a), turned.imag])


def _line(count, spacing, towards, steered):
    place = 2j * np.pi * spacing * np.arange(count)
    return abs(np.exp(np.outer(towards, place)) @ np.exp(-np.outer(place, steered))) ** 2 / count


def gains_dbi(array, directions, beams):
    """By direction (rows) and beam (columns)."""
    out, right, up = directions
    a, e = np.degrees(np.arctan2(right, out)), np.degrees(np.arcsin(up))
    across_db = np.minimum(12 * (a / array.element_azimuth_beamwidth_deg) ** 2, 30)
    along_db = np.minimum(12 * (e / array.element_elevation_beamwidth_deg) ** 2, 30)
    element_dbi = array.element_gain_dbi - np.minimum(across_db + along_db, 30)
    tilt = -np.sin(np.radians(array.subarray_tilt_deg))
    factor = (
        _line(array.subarray_elements, array.element_spacing_wavelengths, up, tilt)
        * _line(array.array_rows, array.row_spacing_wavelengths, up, beams[2])
        * _line(array.array_columns, array.column_spacing_wavelengths, right, beams[1])
    )
    return element_dbi[:, None] + 10 * np.log10(factor)
