import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geosharing.propagation.multipath import exceeded_percent


@given(st.floats(-9, 3.25))
def test_shallow_fades_join_the_rayleigh_tail(log_factor):
    depth_db = np.arange(0, 60, 0.05)
    percent = exceeded_percent(depth_db, 10**log_factor)
    assert percent[0] == pytest.approx(100 * (1 - 1 / np.e))
    assert percent[800] == pytest.approx(10**log_factor * 1e-4)
    assert (np.diff(percent) < 0).all() and np.diff(np.log10(percent))[200:].min() > -0.05
