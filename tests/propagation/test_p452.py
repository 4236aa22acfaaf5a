import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geosharing.errors import InputError
from geosharing.propagation.p452 import p452_loss

USUAL = {
    "frequency_mhz": 3500,
    "time_percent": 20,
    "tx_height_m": 10,
    "rx_height_m": 10,
    "latitude_deg": 50,
}
FLAT = {"distance_km": [0, 1, 2], "height_m": [0, 0, 0]}


def loss(profile, **changes):
    return p452_loss(profile, **USUAL | changes)


def obstruction_mrad(profile, tx_height_m, rx_height_m):
    """Stim − Str."""
    x, h = profile.distance_km.to_numpy(), profile.height_m.to_numpy()
    x, d, hts = x[1:-1] - x[0], x[-1] - x[0], h[0] + tx_height_m
    steepest = ((h[1:-1] + 500 * x * (d - x) / (6371 * 157 / 112) - hts) / x).max()
    return steepest - (h[-1] + rx_height_m - hts) / d


def reverse(profile):
    back = profile[::-1]
    return back.assign(distance_km=back.distance_km.max() - back.distance_km)


@pytest.mark.parametrize("length_m", [0, 10, 49, 50, 51, 250])
@pytest.mark.parametrize("rise_m", [0, 300])
@pytest.mark.parametrize("points", [2, 11])
@pytest.mark.parametrize(("frequency_mhz", "time_percent"), [(100, 0.001), (3500, 20), (5e4, 50)])
def test_short_paths_are_never_below_slant_free_space(
    length_m, rise_m, points, frequency_mhz, time_percent
):
    profile = {
        "distance_km": np.linspace(0, length_m / 1000, points),
        "height_m": np.zeros(points),
        "clutter_m": np.full(points, 15),
    }
    result = loss(
        profile, rx_height_m=10 + rise_m, frequency_mhz=frequency_mhz, time_percent=time_percent
    )
    slant_m = max(np.hypot(length_m, rise_m), 1)
    assert np.isfinite(dataclasses.astuple(result)).all()
    assert result.loss_db >= 92.4 + 20 * np.log10(frequency_mhz * slant_m / 1e6) - 1e-9


@pytest.mark.parametrize("heights_m", [(0, 0), (0, 30), (20_000, 0)])
@pytest.mark.parametrize("length_km", [0.5, 40, 9000])
def test_extreme_antennas_and_lengths_stay_finite(heights_m, length_km):
    profile = {"distance_km": np.linspace(0, length_km, 50), "height_m": np.zeros(50)}
    result = loss(profile, tx_height_m=heights_m[0], rx_height_m=heights_m[1], frequency_mhz=5e4)
    assert np.isfinite(dataclasses.astuple(result)).all()


def test_uneven_land_sea_land_and_its_reverse():
    profile = pd.DataFrame(
        {
            "distance_km": [0, 1, 4, 10, 30, 31, 40],
            "height_m": [120, 110, 20, 0, 0, 5, 30],
            "zone": ["A2", "A2", "A1", "B", "B", "A1", "A1"],
        }
    )
    there, back = loss(profile), loss(reverse(profile))
    for result in (there, back):  # the zones change at 2.5, 7 and 30.5 km
        assert result.sea_fraction == pytest.approx(23.5 / 40)
        assert (result.longest_land_km, result.longest_inland_km) == pytest.approx((9.5, 2.5))
    assert (there.tx_coast_km, there.rx_coast_km) == pytest.approx((7, 9.5))
    assert (back.tx_coast_km, back.rx_coast_km) == pytest.approx((9.5, 7))


@given(st.integers(0, 2**32), st.sampled_from([0.01, 1, 20, 50]), st.sampled_from([0, 2, 30]))
def test_reversing_or_mirroring_a_path_keeps_its_loss(seed, time_percent, roughness_m):
    random = np.random.default_rng(seed)
    count = random.integers(3, 200)
    profile = pd.DataFrame(
        {
            "distance_km": np.cumsum(random.uniform(0.02, 0.6, count)),
            "height_m": np.abs(np.cumsum(random.normal(0, roughness_m, count))),
            "clutter_m": random.choice([0, 0, 15], count),
            "zone": np.repeat(random.choice(["A1", "A2", "B"], count), 20)[:count],
        }
    )
    a, b = random.uniform(1, 200, 2)
    there = loss(profile, time_percent=time_percent, tx_height_m=a, rx_height_m=b)
    south = loss(profile, time_percent=time_percent, tx_height_m=a, rx_height_m=b, latitude_deg=-50)
    assert south == there
    back = loss(reverse(profile), time_percent=time_percent, tx_height_m=b, rx_height_m=a)
    for name in ("line_of_sight_db", "diffraction_db", "troposcatter_db", "ducting_db"):
        assert getattr(back, name) == pytest.approx(getattr(there, name), abs=1e-6)
    assert back.rx_horizon_mrad == pytest.approx(there.tx_horizon_mrad, abs=1e-6)
    # The blend Fj takes a slope at the transmitter, so a grazing ray's loss has a direction.
    if min(abs(obstruction_mrad(profile, a, b)), abs(obstruction_mrad(reverse(profile), b, a))) > 1:
        assert back.loss_db == pytest.approx(there.loss_db, abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"frequency_mhz": 3.5}, "frequency_mhz from 100 to 50000"),
        ({"time_percent": 80}, "time_percent"),
        ({"time_percent": "20"}, "one number"),
        ({"tx_height_m": -1}, "tx_height_m"),
        ({"rx_height_m": np.nan}, "rx_height_m"),
        ({"latitude_deg": 91}, "latitude_deg"),
        ({"delta_n": 157}, "delta_n"),
        ({"rx_coast_km": -2}, "rx_coast_km"),
        ({"polarization": "circular"}, "horizontal"),
    ],
)
def test_options_out_of_range_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        loss(FLAT, **changes)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ({"distance_km": [0, 1]}, "height_m"),
        ("profile.csv", "must be a table"),
        ({"distance_km": [0], "height_m": [0]}, "each end"),
        (FLAT | {"distance_km": [0, 2, 1]}, "row 3"),
        (FLAT | {"height_m": [0, -32768, 0]}, "Row 2"),
        (FLAT | {"height_m": [0, 0]}, "3 distances but 2"),
        (FLAT | {"clutter_m": [0, 0, np.nan]}, "Row 3"),
        (FLAT | {"zone": ["A1", "sea", "B"]}, "Row 2"),
    ],
)
def test_bad_profiles_are_refused(profile, message):
    with pytest.raises(InputError, match=message):
        loss(profile)
