import numpy as np
import pytest

from geosharing.radio.active_arrays import ActiveArray
from geosharing.radio.antennas import active_antenna
from support import plain_arrays

MACRO = ActiveArray()
MILLIMETRE = ActiveArray(5, 65, 65, 16, 8, 0.5, 0.5, 1, 0.5, 0, 50, -30, 5)
RANDOM = np.random.default_rng(0)
AZIMUTH, ELEVATION = RANDOM.uniform(-180, 180, 600), RANDOM.normal(0, 25, 600).clip(-90, 90)


@pytest.mark.parametrize(
    ("steered_deg", "expected_dbi"),
    [((0, -3), [26.20, 23.28, 11.26, -12.76]), ((20, -5), [11.97, 3.72, 25.49, -3.28])],
)
def test_one_beam_has_the_gains_that_pycraf_gives(steered_deg, expected_dbi):
    found = MACRO.gain_dbi(np.array([0, 0, 20, 45]), np.array([-3, 0, -5, 6]), steered_deg)
    assert found == pytest.approx(expected_dbi, abs=0.006)


@pytest.mark.parametrize(("array", "tilt_deg"), [(MACRO, -6), (MACRO, 0), (MILLIMETRE, -10)])
def test_the_envelope_is_never_below_a_beam_and_not_far_above_the_highest(array, tilt_deg):
    azimuths = np.linspace(-1, 1, 81) * array.steering_azimuth_deg
    beams = np.meshgrid(
        azimuths, np.linspace(array.steering_bottom_deg, array.steering_top_deg, 41)
    )
    level = plain_arrays.in_panel(*beams, tilt_deg)
    tilted = plain_arrays.in_panel(beams[0], beams[1] - tilt_deg, 0)
    directions = plain_arrays.in_panel(AZIMUTH, ELEVATION, tilt_deg)
    highest_dbi = plain_arrays.gains_dbi(array, directions, np.hstack([level, tilted])).max(axis=1)
    antenna = active_antenna(array, tilt_deg, False)
    envelope_dbi = antenna.gain_dbi(AZIMUTH, ELEVATION, tilt_deg)
    assert (envelope_dbi >= highest_dbi - 1e-4).all()
    assert np.median(envelope_dbi - highest_dbi) < 0.1
    excess_db = envelope_dbi - highest_dbi  # greatest beside a null
    assert excess_db[highest_dbi > antenna.peak_dbi - 15].max() < 1 and excess_db.max() < 3


def test_the_average_is_the_mean_power_of_the_beams():
    middles = np.arange(0.5, 60) / 60
    beams = plain_arrays.in_panel(*np.meshgrid(120 * middles - 60, -10 * middles), -6)
    each_dbi = plain_arrays.gains_dbi(MACRO, plain_arrays.in_panel(AZIMUTH, ELEVATION, -6), beams)
    found_dbi = active_antenna(MACRO, -6, True).gain_dbi(AZIMUTH, ELEVATION, -6)
    assert found_dbi == pytest.approx(10 * np.log10((10 ** (each_dbi / 10)).mean(axis=1)), abs=0.1)


@pytest.mark.parametrize("average", [False, True])
@pytest.mark.parametrize("array", [MACRO, MILLIMETRE])
def test_the_peak_bounds_every_direction(array, average):
    antenna = active_antenna(array, -6, average)
    gains_dbi = antenna.gain_dbi(np.arange(0, 40, 0.31)[:, None], np.arange(-30, 30, 0.037))
    assert 0 <= antenna.peak_dbi - gains_dbi.max() < 0.02
