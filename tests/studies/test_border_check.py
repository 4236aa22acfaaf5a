import numpy as np
import pandas as pd
import pytest
import shapely

import geosharing
from support import plain
from support.scenes import at, away, boxes, hill, table, warned, write_ground

MASKS = {
    "m1456-cochannel": ([0, 90], [-121.5, -121.5], 1.0),
    "m1456-oob-mss": ([0, 90], [-165, -165], 0.004),
    "m1456-oob-fixed": ([0, 5, 25, 90], [-165, -165, -130, -130], 1.0),
}


def margins_db(nadirs, beams, limit, lon, lat, altitude_m=0.0):
    angles, levels, bandwidth_mhz = MASKS[limit]
    used = 0
    for name, nadir in nadirs.items():
        platform = plain.ecef(*nadir, 22_000)
        _, elevation, range_m = plain.look(lon, lat, altitude_m, platform)
        arrival = plain.apparent_deg(elevation, altitude_m / 1000)
        eirp = plain.m1456_eirp_dbw(
            platform, beams[beams.haps == name], plain.ecef(lon, lat, altitude_m)
        )
        pfd = eirp - 10 * np.log10(4 * np.pi * range_m**2 * 5 / bandwidth_mhz)
        seen = arrival >= -np.degrees(np.sqrt(2 * altitude_m / 8_495_000))
        used = used + seen * 10 ** ((pfd - np.interp(arrival, angles, levels)) / 10)
    with np.errstate(divide="ignore"):
        return -10 * np.log10(used)


def brute_force_db(nadirs, beams, limit, bounds):
    """A dense grid over the box, then ever finer ones around its best points."""
    west, south, east, north = bounds
    lon, lat = (
        g.ravel() for g in np.meshgrid(np.linspace(west, east, 301), np.linspace(south, north, 151))
    )
    reach = np.array([(east - west) / 300, (north - south) / 150])
    for _ in range(4):
        margin = margins_db(nadirs, beams, limit, lon, lat)
        best = np.argsort(margin)[:25]
        dx, dy = (g.ravel() for g in np.meshgrid(*np.outer(reach, np.linspace(-1, 1, 11))))
        lon = np.clip(lon[best, None] + dx, west, east).ravel()
        lat = np.clip(lat[best, None] + dy, south, north).ravel()
        reach /= 5
    return margin.min()


def platform(lon, lat, **columns):
    return at(lon, lat, "m1456-cdma", **{"coverage_radius_km": 45, "beam_count": 61} | columns)


@pytest.mark.parametrize(
    ("nadir", "home", "neighbour"),
    [
        ((17.0, 50.8), (14, 50.3, 20, 53), (15, 48, 19, 50.3)),
        ((25.0, 70.0), (20, 68, 26.2, 72), (26.2, 69, 33, 71)),
        ((-65.0, -35.0), (-65.3, -38, -60, -32), (-68.5, -36, -65.3, -34)),
        ((179.7, -17.0), (176, -19, 180, -15), (-180, -18, -177, -16)),
        ((-179.8, 65.0), (-180, 62, -170, 68), (174, 64, 180, 66)),
    ],
    ids=["Europe", "70 north", "south", "west of 180", "east of 180"],
)
def test_worst_margins_are_those_of_brute_force(nadir, home, neighbour):
    result = geosharing.border_check(
        haps=table(platform(*nadir)), borders=boxes(Home=home, Other=neighbour), limit=list(MASKS)
    )
    verdicts = result.layers["verdicts"]
    assert list(verdicts.administration) == ["Other"] * 3
    for row in verdicts.itertuples():
        expected = brute_force_db({"s0": nadir}, result.layers["beams"], row.limit, neighbour)
        assert row.margin_db == pytest.approx(expected, abs=0.05)
        assert row.compliant == (expected >= 0)
        assert row.margin_db == pytest.approx(row.limit_dbw_m2 - row.pfd_dbw_m2)
    assert result.layers["exceedances"].is_valid.all()


def test_the_worst_point_can_lie_deep_inland():
    neighbour = (15, 46, 19, 50.3)
    haps = table(platform(17, 50.8, coverage_radius_km=8, out_of_band_attenuation_db=10))
    result = geosharing.border_check(
        haps=haps, borders=boxes(Home=(14, 50.3, 20, 53), Other=neighbour), limit="m1456-oob-fixed"
    )
    [row] = result.layers["verdicts"].itertuples()
    expected = (
        brute_force_db({"s0": (17, 50.8)}, result.layers["beams"], "m1456-oob-fixed", neighbour)
        + 10
    )
    assert row.margin_db == pytest.approx(expected, abs=0.02)
    assert row.attenuation_needed_db == pytest.approx(10 - expected, abs=0.02)
    assert row.arrival_angle_deg == pytest.approx(5, abs=0.01) and row.distance_km > 200


def test_a_beam_aimed_into_the_neighbour_is_found_at_any_resolution():
    options = {
        "haps": table(at(17, 50.8, "m1456-cdma")),
        "beams": table(at(17.123, 50.217, power_dbw=-60, gain_dbi=55)),
        "borders": boxes(Home=(14, 50.3, 20, 53), Other=(15, 48, 19, 50.3)),
    }
    range_m = np.linalg.norm(plain.ecef(17.123, 50.217, 0) - plain.ecef(17, 50.8, 22_000))
    expected = -121.5 + 5 + 10 * np.log10(4 * np.pi * range_m**2 * 5)
    for resolution_m in (100, 20_000):
        layers = geosharing.border_check(
            **options, limit="m1456-cochannel", resolution_m=resolution_m
        ).layers
        assert layers["verdicts"].margin_db[0] == pytest.approx(expected, abs=0.01)
        assert layers["exceedances"].geometry[0].contains(layers["verdicts"].geometry[0])


def test_platforms_are_checked_singly_and_summed():
    nadirs, neighbour = {"s0": (17, 51.0), "s1": (17.3, 51.0)}, (15, 48, 19, 50.3)
    haps = table(*(platform(*nadir) for nadir in nadirs.values()))
    layers = geosharing.border_check(
        haps=haps, borders=boxes(Home=(14, 50.3, 20, 53), Other=neighbour), limit="m1456-cochannel"
    ).layers
    expected = brute_force_db(nadirs, layers["beams"], "m1456-cochannel", neighbour)
    assert sorted(layers["verdicts"].station) == ["s0", "s1"]
    assert layers["summed_verdicts"].margin_db[0] == pytest.approx(expected, abs=0.05)


def test_a_lone_summit_beyond_the_horizon_is_found(tmp_path):
    nadir = away(20, 50, 270, 700)
    ground = write_ground(tmp_path / "peak.tif", (19.5, 49.5, 20.5, 50.5), hill(20, 50, 2500, 1.5))
    options = {
        "haps": table(platform(*nadir)),
        "borders": boxes(Home=(5, 45, 15, 55), Other=(19.8, 49.8, 20.2, 50.2)),
        "limit": "m1456-oob-mss",
    }
    [smooth] = geosharing.border_check(**options).layers["verdicts"].itertuples()
    assert smooth.compliant and smooth.reason.startswith("Too far away")
    layers = geosharing.border_check(**options, terrain=ground).layers
    [row] = layers["verdicts"].itertuples()
    expected = margins_db(
        {"s0": nadir}, layers["beams"], "m1456-oob-mss", np.array([20.0]), np.array([50.0]), 2500.0
    )
    assert row.margin_db == pytest.approx(expected[0], abs=0.03)
    assert row.geometry.distance(shapely.Point(20, 50)) < 0.03


def test_a_search_cut_short_is_never_called_compliant_by_mistake():
    haps = table(platform(17, 50.8, coverage_radius_km=8, out_of_band_attenuation_db=8))
    options = {"haps": haps, "borders": boxes(Home=(14, 50.3, 20, 53), Other=(15, 46, 19, 50.3))}
    whole = geosharing.border_check(**options, limit="m1456-oob-fixed").layers["verdicts"].iloc[0]
    short = geosharing.border_check(
        **options, limit=["m1456-oob-fixed", "m1456-cochannel"], radius_km=60
    )
    rows = short.layers["verdicts"].set_index("limit")
    assert whole.verdict == "exceeded" and rows.margin_db["m1456-oob-fixed"] > 0
    assert list(rows.verdict) == ["incomplete", "compliant"]
    assert rows.clipped.all() and short.exceeded and warned(short, "clipped")


def test_the_users_own_mask_is_linear_between_its_rows():
    mask = pd.DataFrame({"angle_deg": [0, 90], "pfd_dbw_m2": [-150, -105], "bandwidth_khz": 1000})
    borders = boxes(Home=(14, 50.3, 20, 53), Other=(15, 48, 19, 50.3))
    samples = geosharing.border_check(
        haps=table(platform(17, 50.8)), borders=borders, limit=mask
    ).layers["border_samples"]
    assert samples.limit_dbw_m2.to_numpy() == pytest.approx(-150 + samples.arrival_angle_deg / 2)
    assert shapely.distance(samples.geometry.to_numpy(), borders.geometry[1].boundary).max() < 1e-4


def test_bundled_borders_give_the_home_and_its_neighbours_with_warnings():
    result = geosharing.border_check(
        haps=table(platform(16.6, 50.9, frequency_mhz=2600)),
        limit="res221-imt",
        neighbour=["CZ", "Germany", "Poland"],
    )
    assert set(result.layers["verdicts"].administration) == {"Czechia", "Germany"}
    assert all(warned(result, words) for words in ("does not apply", "unconfirmed", "indicative"))


def test_a_band_without_a_known_rule_is_not_compliant():
    result = geosharing.border_check(haps=table(platform(16.6, 50.9, frequency_mhz=2300)))
    assert result.exceeded and "there is no verdict on s0" in result.summary[0]


def test_real_terrain_raises_the_worst_point_onto_high_ground(shared_data):
    options = {
        "haps": table(platform(17.2, 51.1, coverage_radius_km=8)),
        "neighbour": "Czechia",
        "radius_km": 95,
        "limit": "m1456-cochannel",
    }
    smooth = geosharing.border_check(**options).layers["verdicts"].iloc[0]
    result = geosharing.border_check(**options, terrain=shared_data / "terrain")
    [row] = result.layers["verdicts"].itertuples()
    place = np.array([row.geometry.x]), np.array([row.geometry.y])
    expected = margins_db(
        {"s0": (17.2, 51.1)}, result.layers["beams"], row.limit, *place, row.ground_m
    )
    assert row.margin_db == pytest.approx(expected[0], abs=0.01)
    assert row.ground_m > 150 and row.margin_db == pytest.approx(smooth.margin_db, abs=0.3)
