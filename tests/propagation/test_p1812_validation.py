"""ITU-R's validation examples for P.1812."""

import csv

import pytest

from geosharing import p1812_loss

LOGGED = {
    "d (km)": "distance_km",
    "dlt (km)": "tx_horizon_km",
    "dlr (km)": "rx_horizon_km",
    "th_t (mrad)": "tx_horizon_mrad",
    "th_r (mrad)": "rx_horizon_mrad",
    "th (mrad)": "angular_distance_mrad",
    "hts (m)": "tx_altitude_m",
    "hrs (m)": "rx_altitude_m",
    "w": "sea_fraction",
    "dtm (km)": "longest_land_km",
    "dlm (km)": "longest_inland_km",
    "b0 (%)": "beta0_percent",
    "ae (km)": "earth_radius_km",
    "hstd (m)": "tx_smooth_earth_m",
    "hsrd (m)": "rx_smooth_earth_m",
    "hte (m)": "tx_effective_height_m",
    "hre (m)": "rx_effective_height_m",
    "hm (m)": "roughness_m",
    "Lbfs": "free_space_db",
    "Lb0p": "line_of_sight_db",
    "Lb0b": "line_of_sight_beta_db",
    "Ld50 (dB)": "median_diffraction_excess_db",
    "Ldp (dB)": "diffraction_excess_db",
    "Lba (dB)": "ducting_db",
    "Lbs (dB)": "troposcatter_db",
    "Lb (dB)": "loss_db",
}


def read_profile(file):
    text = file.read_text().partition("Number of Points:")[2].partition("{End of Profile}")[0]
    rows = list(csv.reader(text.strip().splitlines()[1:]))
    return {
        "distance_km": [float(row[0]) for row in rows],
        "height_m": [float(row[1]) for row in rows],
        "clutter_m": [float(row[3]) for row in rows],
        "zone": [{"1": "B", "3": "A1", "4": "A2"}[row[4].strip()] for row in rows],
    }


def read_log(file):
    rows = csv.reader(file.read_text().splitlines()[1:])
    return {row[0].strip(): float(row[3]) for row in rows if len(row) > 3 and row[3]}


def test_all_63_cases_agree_at_every_step(shared_data):
    logs = sorted((shared_data / "p1812" / "results").glob("*_log.csv"))
    assert len(logs) == 63
    for log in logs:
        case, name = read_log(log), log.name.rsplit("_", 2)[0]
        result = p1812_loss(
            read_profile(shared_data / "p1812" / "profiles" / f"{name}.csv"),
            frequency_mhz=case["f (GHz)"] * 1000,
            time_percent=case["p (%)"],
            tx_height_m=case["htg (m)"],
            rx_height_m=case["hrg (m)"],
            latitude_deg=case["phi (deg)"],
            delta_n=case["DN"],
            n0=case["N0"],
            polarization={1: "horizontal", 2: "vertical"}[case["pol"]],
            tx_coast_km=case["dct (km)"],
            rx_coast_km=case["dcr (km)"],
            location_percent=case["pL (%)"],
            location_sigma_db=case["sigmaL (dB)"],
        )
        found = {column: getattr(result, field) for column, field in LOGGED.items()}
        expected = {column: case[column] for column in LOGGED}
        assert found == pytest.approx(expected, abs=1e-5), log.name
