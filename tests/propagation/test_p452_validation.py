"""ITU-R Working Party 3M's validation examples for P.452-18."""

import pandas as pd
import pytest
from pyproj import Geod

from geosharing.propagation.p452 import p452_loss

COLUMNS = {
    "ae": "earth_radius_km",
    "dtot": "distance_km",
    "hts": "tx_altitude_m",
    "hrs": "rx_altitude_m",
    "theta_t": "tx_horizon_mrad",
    "theta_r": "rx_horizon_mrad",
    "theta": "angular_distance_mrad",
    "hm": "roughness_m",
    "hte": "tx_effective_height_m",
    "hre": "rx_effective_height_m",
    "hstd": "tx_smooth_earth_m",
    "hsrd": "rx_smooth_earth_m",
    "dlt": "tx_horizon_km",
    "dlr": "rx_horizon_km",
    "dtm": "longest_land_km",
    "dlm": "longest_inland_km",
    "b0": "beta0_percent",
    "omega": "sea_fraction",
    "Lb": "loss_db",
    "Lbfsg": "free_space_db",
    "Lb0p": "line_of_sight_db",
    "Lb0b": "line_of_sight_beta_db",
    "Ldsph": "spherical_earth_excess_db",
    "Ld50": "median_diffraction_excess_db",
    "Ldp": "diffraction_excess_db",
    "Lbs": "troposcatter_db",
    "Lba": "ducting_db",
}


def predict(profile, case):
    sphere = Geod(a=6_371_000, f=0)
    start = case["phit_e (deg)"], case["phit_n (deg)"]
    azimuth, _, _ = sphere.inv(*start, case["phir_e (deg)"], case["phir_n (deg)"])
    return p452_loss(
        profile,
        frequency_mhz=case["f (GHz)"] * 1000,
        time_percent=case["p (%)"],
        tx_height_m=case["htg (m)"],
        rx_height_m=case["hrg (m)"],
        latitude_deg=sphere.fwd(*start, azimuth, case["dtot"] * 500)[1],
        delta_n=case["DN"],
        n0=case["N0"],
        tx_gain_dbi=case["Gt (dBi)"],
        rx_gain_dbi=case["Gr (dBi)"],
        polarization={1: "horizontal", 2: "vertical"}[case["pol (1-h/2-v)"]],
        tx_coast_km=case["dct (km)"],
        rx_coast_km=case["dcr (km)"],
        pressure_hpa=case["press (hPa)"],
        temperature_c=case["temp (deg C)"],
    )


def test_all_595_cases_agree_at_every_step(shared_data):
    count = 0
    for table in sorted((shared_data / "p452" / "results").glob("*.csv")):
        file = shared_data / "p452" / "profiles" / table.name.replace("result", "profile")
        profile = pd.read_csv(file, usecols=range(4))
        profile.columns = ["distance_km", "height_m", "clutter_m", "zone"]
        for case in pd.read_csv(table).to_dict("records"):
            result = predict(profile, case)
            found = {column: getattr(result, name) for column, name in COLUMNS.items()}
            expected = {column: case[column] for column in COLUMNS}
            assert found == pytest.approx(expected, abs=1e-3), (table.name, case["f (GHz)"])
            assert result.trans_horizon == (case["path"] == "Trans-Horizon")
            count += 1
    assert count == 595
