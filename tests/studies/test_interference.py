import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geosharing
from geosharing.analysis.link import network
from geosharing.propagation.p452 import Conditions
from geosharing.propagation.p452.least_loss import least_loss_db
from support import plain
from support.scenes import CLIMATE, at, away, own_path_loss, srtm, table, warned, write_ground

OMNI = {"pattern": "isotropic", "frequency_mhz": 3500, "bandwidth_mhz": 10, "height_m": 20}
EAR = OMNI | {"noise_temperature_k": 290, "criterion_db": -10}
NOISE_DBW = 10 * np.log10(1.380649e-23 * 290e7)
FREE = {"propagation": "free-space", "no_gases": True}


def test_paths_count_by_their_overlap_and_add_in_power():
    masts = table(
        at(*away(20, 50, 0, 10), power_dbw=0, feeder_loss_db=1, gain_dbi=6, **OMNI),
        at(*away(20, 50, 90, 5), power_dbw=0, **OMNI | {"frequency_mhz": 3507.5}),
    )
    ear = table(at(20, 50, feeder_loss_db=2, shielding_db=3, **EAR))
    result = geosharing.interference(transmitters=masts, receivers=ear, **FREE)
    paths, [row] = result.layers["paths"], result.layers["receivers"].itertuples()
    expected = (
        np.array([5 - plain.free_space_db(10_000, 3500), -6.02 - plain.free_space_db(5000, 3507.5)])
        - 5
        - NOISE_DBW
    )
    assert list(paths.transmitter) == ["s0", "s1"] and list(paths.distance_km) == pytest.approx(
        [10, 5]
    )
    assert list(paths.i_over_n_db) == pytest.approx(expected, abs=0.01)
    assert row.i_over_n_db == pytest.approx(plain.power_sum_db(expected), abs=0.01)
    assert row.margin_db == pytest.approx(-10 - row.i_over_n_db) and result.exceeded
    assert row.main_offenders == "s0 (76 %), s1 (24 %)"
    terms = (
        paths.eirp_dbw
        - paths.loss_db
        + paths.rx_gain_dbi
        - paths.rx_feeder_loss_db
        - paths.shielding_db
        + paths.overlap_db
    )
    assert list(terms) == pytest.approx(list(paths.interference_dbw), abs=1e-4)


def test_on_real_terrain_both_antennas_look_at_their_horizons(shared_data):
    rng, ground = np.random.default_rng(5), srtm(shared_data / "terrain")
    rows = [
        at(
            lon,
            lat,
            "sf1486-terminal",
            azimuth_deg=azimuth,
            elevation_deg=-2,
            polarization="horizontal",
        )
        for lon, lat, azimuth in rng.uniform([16.1, 50.55, 0], [16.9, 50.95, 360], (12, 3))
    ]
    vsat = table(
        at(16.5, 50.75, "sf1486-vsat-2.4m", azimuth_deg=170, elevation_deg=15, criterion_db=-60)
    )
    paths = (
        geosharing.interference(
            transmitters=table(*rows),
            receivers=vsat,
            terrain=shared_data / "terrain",
            profile_step_m=60,
            time_percent=1,
            **CLIMATE,
        )
        .layers["paths"]
        .set_index("transmitter")
    )
    for number, row in enumerate(rows):
        ends = (row["lon"], row["lat"], 10), (16.5, 50.75, 10)
        radio = {"time_percent": 1, "polarization": "horizontal"}
        bare, (out, back, _) = (
            own_path_loss(ground, *ends, 60, **radio),
            plain.GEOD.inv(*ends[0][:2], 16.5, 50.75),
        )
        tx_dbi = plain.f699_dbi(
            plain.between_deg(out, np.degrees(bare.tx_horizon_mrad / 1000), row["azimuth_deg"], -2),
            18,
        )
        rx_dbi = plain.vsat_dbi(
            plain.between_deg(back, np.degrees(bare.rx_horizon_mrad / 1000), 170, 15)
        )
        loss_db = own_path_loss(
            ground, *ends, 60, tx_gain_dbi=float(tx_dbi), rx_gain_dbi=float(rx_dbi), **radio
        ).loss_db
        found = paths.loc[f"s{number}"]
        assert [found.loss_db, found.tx_gain_dbi, found.rx_gain_dbi] == pytest.approx(
            [loss_db, float(tx_dbi), float(rx_dbi)], abs=0.02
        )


@pytest.mark.parametrize("band_ghz", [28, 31])
@pytest.mark.parametrize("latitude", [-10, 22.6, 44.5, -60])
def test_a_platform_into_fwa_is_eqs_1_and_2_of_f1609(band_ghz, latitude, tmp_path):
    nadir, frequency_mhz = away(20, latitude, 280, 90), {28: 28_000, 31: 31_280}[band_ghz]
    ground = write_ground(
        tmp_path / "plateau.tif", (19.9, latitude - 0.1, 20.1, latitude + 0.1), lambda x, y: 1490
    )
    haps = table(at(*nadir, f"f1609-haps-{band_ghz}ghz"))
    dish = table(
        at(20, latitude, f"f1609-subscriber-{band_ghz}ghz", azimuth_deg=277, elevation_deg=9)
    )
    result = geosharing.interference(haps=haps, receivers=dish, terrain=ground)
    beams = geosharing.pfd_map(haps=haps, resolution_m=50_000).layers["beams"]
    platform, (peak_dbi, figure_db) = (
        plain.ecef(*nadir, 20_000),
        {28: (36, 6), 31: (37, 7)}[band_ghz],
    )
    up = plain.unit(plain.ecef(*nadir, 30_000) - platform)
    each_dbw = plain.s672_eirp_dbw(platform, up, beams, plain.ecef([20], [latitude], 1500))[0]
    density = (
        max(plain.power_sum_db(each_dbw[beams.colour == k]) for k in (1, 2, 3, 4)) - 0.5 - 13.01
    )
    azimuth, elevation, range_m = plain.look(20, latitude, 1500, platform)
    gas_db = plain.f1609_gas_db(band_ghz, latitude, plain.apparent_deg(elevation, 1.5), 1.5)
    gain_dbi = plain.f1245_dbi(plain.between_deg(azimuth, elevation, 277, 9), peak_dbi)
    noise = 10 * np.log10(293 * 1.38e-23 * 1e6) + figure_db
    expected = density - plain.free_space_db(range_m, frequency_mhz) - gas_db + gain_dbi - noise
    assert result.layers["receivers"].i_over_n_db[0] == pytest.approx(expected, abs=0.02)
    assert warned(result, "unconfirmed")


@pytest.mark.parametrize(("distance_km", "peak_dbi"), [(5, 36), (100, 36), (260, 46)])
def test_worst_case_pointing_rises_to_60_degrees_and_takes_the_larger_dish_low_down(
    distance_km, peak_dbi
):
    place = away(20, 50, 90, distance_km)
    dish = table(at(*place, "f1609-point-to-point-28ghz", azimuth_deg=0, max_elevation_deg=60))
    paths = geosharing.interference(
        haps=table(at(20, 50, "f1609-haps-28ghz")), receivers=dish, pointing="worst-case"
    ).layers["paths"]
    elevation = plain.look(*place, 10, plain.ecef(20, 50, 20_000))[1]
    assert paths.rx_gain_dbi[0] == pytest.approx(
        plain.f1245_dbi(np.maximum(elevation - 60, 0), peak_dbi), abs=0.01
    )


def test_other_bands_get_the_slant_gases_of_p676():
    haps = table(at(20, 50, "f1609-haps-28ghz", frequency_mhz=47_300))
    ear = table(at(20, 50, **EAR | {"frequency_mhz": 47_300}))
    with_gases, without = (
        geosharing.interference(haps=haps, receivers=ear, no_gases=off).layers["paths"].loss_db[0]
        for off in (False, True)
    )
    # itur 0.4.0 at the zenith, through the whole atmosphere; this path is from 10 m to 20 km.
    assert with_gases - without == pytest.approx(0.9225, rel=0.025)


def test_a_ground_station_points_at_its_platform_as_in_eq_3_of_f1609():
    nadir, fwa = away(20, 50, 90, 30), away(20, 50, 70, 12)
    result = geosharing.interference(
        haps=table(at(*nadir, "f1609-haps-28ghz", name="Sky")),
        transmitters=table(at(20, 50, "f1609-ground-station-31ghz", haps="Sky")),
        receivers=table(at(*fwa, "f1609-base-b-31ghz")),
        propagation="free-space",
        shielding_db=4,
    )
    axis = plain.look(20, 50, 10, plain.ecef(*nadir, 20_000))
    gain_dbi = plain.f1245_dbi(plain.between_deg(70, 0, *axis[:2]), 35)
    interference = (
        -16.3 - 13.01 - 0.5 + gain_dbi - plain.free_space_db(12_000, 31_280) - 0.093 * 12 - 4 + 15
    )
    assert result.layers["receivers"].i_over_n_db[0] == pytest.approx(
        interference + 136.93, abs=0.05
    )


def test_three_sectors_radiate_together_and_an_unaimed_dish_takes_the_worst_way():
    def gains_dbi(**columns):
        masts = table(at(20, 50, "sf1486-central-sector", azimuth_deg=0, **columns))
        return (
            geosharing.interference(
                transmitters=masts, receivers=table(at(*away(20, 50, 60, 5), **EAR)), **FREE
            )
            .layers["paths"]
            .tx_gain_dbi[0]
        )

    assert gains_dbi(sector_count=1) == pytest.approx(9, abs=0.01)
    assert gains_dbi() == pytest.approx(12, abs=0.1)
    masts = table(
        *(
            at(*away(20, 50, azimuth, 10), power_dbw=dbw, **OMNI)
            for azimuth, dbw in ((0, 1), (100, 0), (100.1, 0))
        )
    )
    dish = table(at(20, 50, **EAR | {"pattern": "f699", "gain_dbi": 30}))
    paths = geosharing.interference(transmitters=masts, receivers=dish, **FREE).layers["paths"]
    assert paths.transmitter.iloc[-1] == "s0"


@given(
    st.lists(st.floats(0, 2500), min_size=3, max_size=12),
    st.floats(0.01, 900),
    st.floats(100, 50_000),
    st.sampled_from([0.001, 0.1, 20, 50]),
    st.sampled_from(["A1", "A2", "B"]),
    st.floats(0, 80),
    st.floats(250, 420),
    st.sampled_from([0, 0.001, 1]),
)
def test_no_path_goes_below_the_bound_that_pairs_are_dropped_by(
    heights, km, frequency_mhz, percent, zone, latitude, n0, relief
):
    profile = {
        "distance_km": np.linspace(0, km, len(heights)),
        "height_m": np.multiply(heights, relief),
        "zone": zone,
    }
    radio = {"frequency_mhz": frequency_mhz, "time_percent": percent, "n0": n0, "delta_n": 70}
    loss_db = geosharing.p452_loss(
        profile, tx_height_m=30, rx_height_m=10, latitude_deg=latitude, **radio
    ).loss_db
    assert loss_db >= least_loss_db(1000 * km, Conditions(**radio))


def test_dropping_pairs_changes_the_sum_by_less_than_it_declares(monkeypatch):
    rng = np.random.default_rng(2)
    high = {"frequency_mhz": 38_000}
    masts = table(
        *(
            at(*away(20, 50, azimuth, km), power_dbw=-10, **OMNI | high)
            for azimuth, km in rng.uniform([0, 1], [360, 400], (300, 2))
        )
    )
    options = {"transmitters": masts, "receivers": table(at(20, 50, **EAR | high))}
    pruned = geosharing.interference(**options).layers["receivers"].iloc[0]
    monkeypatch.setattr(network, "NEGLIGIBLE_DB", 900)
    whole = geosharing.interference(**options).layers["receivers"].iloc[0]
    assert pruned.path_count < 250 and whole.path_count == 300 and not pruned.clipped
    assert (
        pruned.i_over_n_db
        <= whole.i_over_n_db + 1e-9
        <= plain.power_sum_db([pruned.i_over_n_db, pruned.neglected_i_over_n_db])
    )
    assert pruned.neglected_i_over_n_db <= -40


def test_a_transmitter_left_out_by_the_radius_makes_the_verdict_incomplete():
    masts = table(at(*away(20, 50, 0, 30), power_dbw=20, **OMNI))
    result = geosharing.interference(
        transmitters=masts, receivers=table(at(20, 50, **EAR)), radius_km=20
    )
    [row] = result.layers["receivers"].itertuples()
    assert (row.verdict, row.compliant, row.clipped) == ("incomplete", False, True)
    assert result.exceeded and warned(result, "clipped")


def test_only_the_strongest_paths_are_listed_but_all_are_summed():
    masts = table(*(at(*away(20, 50, azimuth, 10), power_dbw=0, **OMNI) for azimuth in range(10)))
    result = geosharing.interference(
        transmitters=masts, receivers=table(at(20, 50, **EAR)), paths_per_receiver=2, **FREE
    )
    assert len(result.layers["paths"]) == 2 and warned(result, "lists the 2 strongest")
    assert result.layers["receivers"].i_over_n_db[0] == pytest.approx(
        10 - plain.free_space_db(10_000, 3500) - NOISE_DBW, abs=0.01
    )


def test_stations_on_one_spot_or_on_other_channels_are_warned_of():
    ears = table(at(20, 50, **EAR), at(20, 50.1, **EAR | {"frequency_mhz": 3700}))
    result = geosharing.interference(
        transmitters=table(at(20, 50, power_dbw=0, name="Mast", **OMNI)), receivers=ears
    )
    assert warned(result, "s0 and Mast stand on the same spot") and warned(result, "channel of s1")
    assert np.isfinite(result.layers["paths"].loss_db).all()


def test_rows_that_cannot_play_their_role_are_listed_together():
    masts = table(at(20, 50, **OMNI), at(20, 51, power_dbw=0, **OMNI | {"pattern": "f699"}))
    with pytest.raises(geosharing.InputError, match=r"(?s)row 1 .*power_dbw.*row 2 .*gain_dbi"):
        geosharing.interference(transmitters=masts, receivers=table(at(20, 50, **EAR)))


def test_an_unaimed_dish_rises_and_the_worst_case_never_shrinks_it():
    def gain_dbi(lon, **more):
        dish = table(at(lon, 47, "f1609-subscriber-28ghz", gain_dbi=49))
        return (
            geosharing.interference(
                haps=table(at(10, 47, "f1609-haps-28ghz")), receivers=dish, **more
            )
            .layers["paths"]
            .rx_gain_dbi[0]
        )

    assert [gain_dbi(10.4), gain_dbi(14, pointing="worst-case")] == pytest.approx(
        [49, 49], abs=1e-3
    )


def test_a_wide_receiver_takes_in_all_the_colours_as_real_channels_would():
    haps = table(at(10, 47, "f1609-haps-28ghz"))
    beams = geosharing.pfd_map(haps=haps, resolution_m=50_000).layers["beams"]
    beams["frequency_mhz"] = 27_950 + 20 * beams.colour
    ear = table(at(10.2, 47, **EAR | {"frequency_mhz": 28_000, "bandwidth_mhz": 112}))
    unknown, known = (
        geosharing.interference(haps=haps, beams=each, receivers=ear)
        .layers["receivers"]
        .i_over_n_db[0]
        for each in (None, beams)
    )
    assert unknown == pytest.approx(known, abs=0.02)


def test_an_antenna_on_the_ground_and_idle_options_are_warned_of():
    options = {
        "transmitters": table(at(20, 50.1, power_dbw=0, **OMNI | {"height_m": 0})),
        "receivers": table(at(20, 50, **EAR)),
    }
    assert warned(geosharing.interference(**options), "less than 1 m")
    assert warned(
        geosharing.interference(**options, **FREE, time_percent=1), "no effect here: time_percent"
    )
