import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geosharing.radio import arc_criteria as f1669

margins, shares = st.floats(3, 40), st.floats(0, 1)


@given(margins, shares, st.floats(0, 40))
def test_eq_9_brings_eq_5_to_the_threshold(margin_db, share, interference_fade_db):
    fades = margin_db, share * margin_db, interference_fade_db
    # Eqs. (1)-(5): the faded interference adds to the noise, and the two use up what rain leaves.
    i_over_n = 10 ** ((f1669.allowed_i0_n0_db(*fades) - interference_fade_db - 1) / 10)
    degradation_db = 10 * math.log10(0.9 + i_over_n)
    assert degradation_db == pytest.approx(margin_db - share * margin_db, abs=1e-9)


@given(margins, shares)
def test_eq_12_undoes_eq_11(margin_db, fraction):
    level_db = f1669.partly_correlated_i0_n0_db(margin_db, fraction)
    assert f1669.correlated_fraction(margin_db, level_db) == pytest.approx(fraction, abs=1e-9)


def test_the_two_ends_of_correlation():
    assert f1669.allowed_i0_n0_db(14, 14, 14) == pytest.approx(5)
    assert f1669.allowed_i0_n0_db(14, 14, 0) == pytest.approx(-9)
    assert f1669.partly_correlated_i0_n0_db(10, 1) == pytest.approx(1)
