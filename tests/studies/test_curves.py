import numpy as np
import pytest

import geosharing
from support import plain
from support.scenes import EXAMPLES, at, away, own_path_loss, table


def test_separation_follows_eq_5_of_sf1486():
    curve = (
        geosharing.run(EXAMPLES / "separation-curve.toml")
        .layers["curve"]
        .set_index(["shielding_db", "angle_deg"])
    )
    for angle_deg, side_db in (
        (0, 18),
        (10, 18 - 0.0267 * 100),
        (25, 9.7),
        (40, 46.9 - 25 * np.log10(40)),
    ):
        for shielding_db in (20, 30, 40):
            printed_km = 10 ** ((73.2 + side_db - 25 * np.log10(20) - shielding_db) / 20)
            assert curve.distance_km[shielding_db, angle_deg] == pytest.approx(printed_km, rel=0.02)


def test_separation_against_elevation_follows_eq_3_of_f1609():
    curve = geosharing.separation_curve(
        interferer="f1609-ground-station-31ghz",
        receiver="f1609-subscriber-31ghz",
        vary="interferer-elevation",
        pointing="worst-case",
        angle_step_deg=10,
    ).layers["curve"][2:]
    loss_db = plain.free_space_db(1000 * curve.distance_km, 31_280) + 0.093 * curve.distance_km
    i_over_n_db = -29.31 - 0.5 + plain.f1245_dbi(curve.angle_deg, 35) - loss_db + 43 + 136.93
    assert list(i_over_n_db) == pytest.approx([-15] * 8, abs=0.05)


def test_separation_can_use_p452_over_smooth_land():
    curve = geosharing.separation_curve(
        interferer="sf1486-terminal",
        receiver="sf1486-vsat-1.8m",
        vary="receiver-azimuth",
        propagation="p452",
        angle_step_deg=45,
    ).layers["curve"]
    ends = (*away(0, 45, 90, curve.distance_km.iloc[-1]), 10), (0, 45, 10)
    loss_db = own_path_loss(lambda x, y: 0, *ends, 200, tx_gain_dbi=18, rx_gain_dbi=-10).loss_db
    assert -3 + 18 - loss_db - 10 - 3.01 == pytest.approx(-166.14, abs=0.05)


def test_front_side_and_back_differ_by_the_antennas_pattern():
    lamp = table(
        at(
            20,
            30,
            pattern="isotropic",
            altitude_km=20,
            power_dbw=10,
            frequency_mhz=28_000,
            bandwidth_mhz=20,
        )
    )
    curve = geosharing.nadir_curve(
        haps=lamp, receiver="f1609-subscriber-28ghz", radius_km=700, step_km=100
    ).layers["curve"]
    row = curve.iloc[3]
    _, elevation, range_m = plain.look(
        row.geometry.x, row.geometry.y, 10, plain.ecef(20, 30, 20_000)
    )
    gas_db = plain.f1609_gas_db(28, 30, plain.apparent_deg(elevation, 0.01), 0.01)
    gains_dbi = plain.f1245_dbi(
        plain.between_deg(np.array([0, 90, 180]), elevation, 0, elevation), 36
    )
    expected = 10 - 13.01 - plain.free_space_db(range_m, 28_000) - gas_db + gains_dbi + 137.93
    assert [row.front_db, row.side_db, row.back_db] == pytest.approx(expected, abs=0.02)
    assert np.isnan(curve.front_db.iloc[-1])  # beyond the horizon
