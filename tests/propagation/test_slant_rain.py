import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geosharing.propagation.rain import SlantRain, slant_coefficients
from support.rain_cases import examples


def test_the_coefficients_meet_the_examples_for_p838(shared_data):
    cases = examples(shared_data, "ITURP838-3_rain_specific_attenuation")
    found = [slant_coefficients(1000 * c.f, c.el, c.tau) for c in cases.itertuples()]
    assert np.array(found) == pytest.approx(cases[["k", "alpha"]].to_numpy(), abs=1e-7)


def test_the_fade_meets_the_64_examples_for_p618(shared_data):
    cases = examples(shared_data, "ITURP618-14_A_rain")
    found_db = [
        SlantRain(1000 * c.f, c.el, c.tau, c.lat, c.R001, c.Ls * np.sin(np.radians(c.el))).fade_db(
            c.p
        )
        for c in cases.itertuples()
    ]
    assert len(cases) == 64 and found_db == pytest.approx(list(cases.A_rain), abs=0.001)


RAINS = st.builds(
    SlantRain,
    st.floats(1000, 55_000),
    st.floats(0, 90),
    st.floats(0, 90),
    st.floats(-70, 70),
    st.floats(1, 150),
    st.floats(0.1, 6),
)


@given(RAINS, st.floats(0.0011, 5))
def test_the_outage_at_a_fade_is_no_less_than_that_fades_own_time(rain, percent):
    fade_db = float(rain.fade_db(percent))
    outage_percent = rain.exceeded_percent(fade_db)
    assert outage_percent >= percent * 0.999
    assert rain.fade_db(outage_percent) == pytest.approx(fade_db, rel=1e-3)


def test_a_path_below_5_degrees_follows_the_curved_earth():
    """From ITU-Rpy 0.4.0, run beside it."""
    assert SlantRain(20_000, 2, 45, 51.5, 30, 2.45273).fade_db(0.1) == pytest.approx(
        25.132, abs=0.01
    )
