import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geosharing.radio.emissions import Emission, window_shares
from geosharing.radio.spectrum import Band, noise_dbw, noise_temperature_k


@pytest.mark.parametrize(("figure_db", "printed"), [(6, -137.9), (7, -136.9), (8, -135.9)])
def test_noise_is_that_of_f1609(figure_db, printed):
    assert noise_dbw(noise_temperature_k(figure_db), 1) == pytest.approx(printed, abs=0.05)


def test_adjacent_channels_do_not_overlap_and_a_narrow_emission_counts_whole():
    assert Band.around(3500.1, 0.2).share_in(Band.around(3500.3, 0.2)) == 0
    assert Band.around(3500, 0.3072).share_in(Band.around(3500, 0.1536)) == pytest.approx(0.5)
    assert window_shares([Band.around(2140, 0.2)], 1).tolist() == [[1]]


@given(
    st.lists(
        st.tuples(st.integers(0, 40), st.integers(1, 12), st.integers(1, 9)), min_size=1, max_size=5
    ),
    st.integers(1, 9),
)
def test_the_fullest_window_is_found(emissions, width):
    spectrum = np.zeros(80)
    for low, span, power in emissions:
        spectrum[low + 10 : low + 10 + span] += power / span
    shares = window_shares([Band(low, low + span) for low, span, _ in emissions], width)
    found = (shares @ [power for *_, power in emissions]).max()
    assert found == pytest.approx(np.convolve(spectrum, np.ones(width)).max())


def test_each_colour_is_tried_in_turn_beside_a_plain_emission():
    band = Band(0, 20)
    shares = window_shares(
        [Emission.of(band, colour=0, colours=2), Emission.of(band, colour=1, colours=2), band], 20
    )
    assert shares.tolist() == [[1, 0, 1], [0, 1, 1]]
