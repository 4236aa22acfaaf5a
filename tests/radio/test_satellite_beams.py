import numpy as np
import pytest

from geosharing.radio.satellite_beams import beam_axes, discrimination_db, ring_layout


@pytest.mark.parametrize(
    "pattern, expected_db",
    [
        ("parabolic", [0, -3, -12, -20, -20, -20, -20]),
        ("s672", [0, -3, -12, -20, -27.53, -40, -35]),
        ("s1528", [0, -3, -8.49, -20, -27.53, -40, -35]),
    ],
)
def test_each_segment_of_the_patterns(pattern, expected_db):
    off_axis_deg = np.array([0, 1, 2, 5, 12.64, 80, 120])
    assert discrimination_db(pattern, off_axis_deg, 2, 40, -20) == pytest.approx(
        expected_db, abs=0.01
    )


@pytest.mark.parametrize("count", [1, 2, 3, 4, 7, 16, 48, 163])
def test_rings_cover_the_footprint(count):
    off_nadir_deg, azimuth_deg, width_deg = ring_layout(count, 54)
    places = beam_axes(*np.reshape(np.meshgrid(np.arange(55), np.arange(360)), (2, -1)))
    nearest = (beam_axes(off_nadir_deg, azimuth_deg).T @ places).max(axis=0)
    farthest_deg = np.degrees(np.arccos(nearest.min()))
    assert len(azimuth_deg) == count and farthest_deg == pytest.approx(width_deg / 2, rel=0.05)
