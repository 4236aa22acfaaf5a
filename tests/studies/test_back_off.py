"""back-off for platforms, against plain sums, dense programs and the border check."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import optimize

import geosharing
from geosharing.errors import InputError
from support import plain
from support.scenes import at, away, boxes, command, hill, table, warned, write_ground

LON, LAT, ALTITUDE_M = 5.0, 45.0, 22_000
BORDERS = boxes(Home=(-5, 37, 5.2, 45.17), East=(5.2, 44, 6.5, 45.17), North=(4, 45.17, 6.5, 46))
MASK = {"name": "mask", "angle_deg": [0, 5, 45, 90], "pfd_dbw_m2": [-135, -135, -115, -115]}
MASK |= {"bandwidth_khz": 1000}
PLATFORM = at(LON, LAT, altitude_km=22, frequency_mhz=2140, bandwidth_mhz=5, near_sidelobe_db=-32)
PLATFORM |= {"power_dbw": -10, "gain_dbi": 28, "beam_count": 37, "coverage_radius_km": 20}
SCENE = {"haps": table(PLATFORM), "borders": BORDERS, "limit": ["m1456-cochannel", MASK]}
OBJECTIVES = ["fair", "total-power", "uniform"]


@cache
def solved(objective):
    return geosharing.back_off(**SCENE, objective=objective)


def full_power_beams(**columns):
    beams = solved("uniform").layers["beams"].drop(columns="back_off_db")
    return beams.assign(power_dbw=-10.0, **columns)


def places_abroad(step_deg):
    """The two borders closely, and a grid behind them."""
    lon, lat = np.meshgrid(np.arange(4.4, 6, step_deg), np.arange(44.5, 45.8, step_deg))
    abroad = (lon > 5.2) | (lat > 45.17)
    east, north = np.arange(44.5, 45.17, step_deg / 10), np.arange(5.2, 4.4, -step_deg / 10)
    return (
        np.concatenate([lon[abroad], np.full(len(east), 5.2), north]),
        np.concatenate([lat[abroad], east, np.full(len(north), 45.17)]),
    )


def uses(beams, lon, lat, ground_m=0.0, nadir=(LON, LAT)):
    """The share of the stricter limit that each beam (columns) takes at each place."""
    platform = plain.ecef(*nadir, ALTITUDE_M)
    _, elevation_deg, range_m = plain.look(lon, lat, ground_m, platform)
    cosine = (
        plain.unit(plain.ecef(lon, lat, ground_m) - platform) @ plain.beam_axes(platform, beams).T
    )
    gain_dbi = plain.m1456_dbi(
        np.degrees(np.arccos(cosine.clip(-1, 1))), beams.gain_dbi.values, -32
    )
    arrival_deg = plain.apparent_deg(elevation_deg, ground_m / 1000)
    limit_db = np.minimum(-121.5, np.interp(arrival_deg, MASK["angle_deg"], MASK["pfd_dbw_m2"]))
    allowed_w = 10 ** (limit_db / 10) * 4 * np.pi * range_m**2 * 5
    return 10 ** ((beams.power_dbw.values + gain_dbi) / 10) / allowed_w[:, None]


def excess_db(shares):
    return 10 * np.log10(shares.sum(axis=1).max())


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_saved_beams_comply_and_brute_force_finds_them_just_under(objective, tmp_path):
    result = solved(objective)
    assert not result.layers["verdicts_before"].compliant.any()
    assert result.summary[0].startswith("Compliant after") and not result.exceeded
    check = geosharing.border_check(**SCENE, beams=result.save(tmp_path / "r.gpkg"))
    margins_db = [each.layers["verdicts"].margin_db for each in (check, result)]
    assert not check.exceeded and not warned(check, "column")
    assert margins_db[0].values == pytest.approx(margins_db[1].values, abs=0.002)
    beams = result.layers["beams"]
    assert -0.05 < excess_db(uses(beams, *places_abroad(0.004))) < 0.005
    assert beams.back_off_db.min() >= 0
    assert (beams.power_dbw + beams.back_off_db).values == pytest.approx(-10)


@pytest.mark.parametrize("weighted", [False, True])
def test_total_power_is_within_a_hundredth_of_a_dense_linear_program(weighted):
    weight = np.random.default_rng(1).uniform(1, 20, 37) if weighted else np.ones(37)
    beams = full_power_beams(weight=weight)
    rows = uses(beams, *places_abroad(0.01))
    best = -optimize.linprog(-weight, rows, np.ones(len(rows)), bounds=(0, 1)).fun
    found = geosharing.back_off(**SCENE, beams=beams, objective="total-power").layers["beams"]
    assert 0.99 * best < weight @ 10 ** (-found.back_off_db / 10) < 1.001 * best
    assert found.weight.values == pytest.approx(weight)


@pytest.mark.parametrize("heaviest", [1, 1000])
def test_fair_is_the_least_sum_of_back_offs(heaviest):
    weight = heaviest ** np.random.default_rng(2).uniform(0, 1, 37)
    beams = full_power_beams(weight=weight)
    rows = uses(beams, *places_abroad(0.02))
    rows, per_db = rows[rows.sum(axis=1) > 1], np.log(10) / 10

    def shares(cut_db):
        return rows * np.exp(-per_db * cut_db)

    margins = {
        "type": "ineq",
        "fun": lambda cut_db: -np.log(shares(cut_db).sum(axis=1)) / per_db,
        "jac": lambda cut_db: shares(cut_db) / shares(cut_db).sum(axis=1, keepdims=True),
    }
    mean = weight / weight.sum()
    best = optimize.minimize(
        lambda cut_db: (37 * mean @ cut_db, 37 * mean),
        np.full(37, 40.0),
        jac=True,
        method="SLSQP",
        bounds=[(0, 100)] * 37,
        constraints=margins,
        options={"maxiter": 500},
    )
    found = geosharing.back_off(**SCENE, beams=beams).layers["beams"]
    assert mean @ found.back_off_db == pytest.approx(mean @ best.x, abs=0.04)


def test_each_objective_wins_on_its_own_measure_and_uniform_is_the_excess():
    fair, total, uniform = (solved(each).layers["power_kept"] for each in OBJECTIVES)
    assert list(fair.objective) == ["fair", "uniform"] and list(uniform.objective) == ["uniform"]
    assert total.power_kept_percent[0] > fair.power_kept_percent[0] > fair.power_kept_percent[1]
    assert fair.mean_back_off_db[0] < min(total.mean_back_off_db[0], uniform.mean_back_off_db[0])
    cut_db = solved("uniform").layers["beams"].back_off_db
    excess = excess_db(uses(full_power_beams(), *places_abroad(0.01)))
    assert cut_db.nunique() == 1 and cut_db[0] == pytest.approx(excess, abs=0.03)
    assert fair.power_kept_percent[1] == pytest.approx(100 * 10 ** (-cut_db[0] / 10))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_beam_stops_at_its_largest_back_off(objective):
    usual = solved("fair").layers["beams"]
    usual_db = usual.back_off_db
    own_share = uses(usual, *places_abroad(0.02)).max(axis=0)
    capped = usual.index == np.where(usual_db > 1, own_share, np.inf).argmin()
    beams = full_power_beams(max_back_off_db=(usual_db - 0.5).where(capped))
    result = geosharing.back_off(**SCENE, beams=beams, objective=objective, max_back_off_db=70)
    found = result.layers["beams"]
    assert not result.exceeded
    assert (found.back_off_db <= beams.max_back_off_db.fillna(70)).all()
    assert -0.05 < excess_db(uses(found, *places_abroad(0.01))) < 0.005


@pytest.mark.parametrize("room_db", [0.0005, 0.01])
def test_a_cap_that_only_just_suffices_is_enough(room_db):
    cap_db = room_db - solved("fair").layers["verdicts_before"].margin_db.min()
    result = geosharing.back_off(**SCENE, max_back_off_db=cap_db)
    assert not result.exceeded and result.layers["beams"].back_off_db.max() <= cap_db


def test_where_no_setting_works_it_names_the_limit_and_the_place():
    result = geosharing.back_off(**SCENE, max_back_off_db=6)
    worst, before = result.layers["verdicts"].iloc[0], result.layers["verdicts_before"].iloc[0]
    assert result.exceeded and result.layers["power_kept"].empty
    assert worst.verdict == "exceeded" and worst.margin_db == pytest.approx(before.margin_db + 6)
    said = result.summary[0]
    assert said.startswith("No setting works") and "ompliant" not in said
    assert all(words in said for words in (worst["limit"], "East", f"lat {worst.geometry.y:.4f}"))


def test_a_station_that_complies_is_left_alone():
    quiet = SCENE | {"haps": table(PLATFORM | {"power_dbw": -80})}
    result = geosharing.back_off(**quiet, standoff=True)
    assert result.summary[0] == "Compliant at full power: no back-off is needed."
    assert (result.layers["beams"].power_dbw == -80).all()
    assert result.layers["standoff"][["outcome", "distance_km"]].values.tolist() == [
        ["not needed", 0]
    ]


def test_with_no_neighbour_in_view_nothing_is_called_compliant():
    result = geosharing.back_off(**SCENE | {"borders": BORDERS[:1]})
    assert result.exceeded and result.summary[0].startswith("Incomplete")
    assert result.summary[1] == "Nothing was checked, so no power was changed."


def test_territory_beyond_the_radius_is_protected_too():
    result = geosharing.back_off(**SCENE, radius_km=10)
    assert set(result.layers["verdicts_before"].verdict) == {"incomplete"}
    assert not result.exceeded and warned(result, "set by the worst that ground beyond")
    assert -0.05 < excess_db(uses(result.layers["beams"], *places_abroad(0.01))) < 0.005
    stuck = geosharing.back_off(**SCENE, radius_km=10, max_back_off_db=1)
    assert stuck.exceeded and "beyond radius_km" in stuck.summary[0]


def test_an_out_of_band_limit_is_met_and_the_filter_is_offered_instead():
    scene = SCENE | {"limit": "m1456-oob-fixed"}
    scene["haps"] = table(PLATFORM | {"out_of_band_attenuation_db": 10})
    result = geosharing.back_off(**scene)
    assert not geosharing.border_check(**scene, beams=result.layers["beams"]).exceeded
    needed_db = np.ceil(10 * (10 - result.layers["verdicts_before"].margin_db.min())) / 10
    assert warned(result, f"An attenuation of {needed_db:.1f} dB")
    assert warned(result, "its own territory included")


def test_platforms_are_held_alone_unless_asked_together():
    scene = SCENE | {"haps": table(PLATFORM, PLATFORM | {"lat": 44.98}), "neighbour": "East"}
    alone, together = (geosharing.back_off(**scene, together=flag) for flag in (False, True))
    assert not alone.exceeded and warned(alone, "together holds the sum")
    check = geosharing.border_check(**scene, beams=together.layers["beams"])
    assert check.layers["summed_verdicts"].compliant.all()
    lon, lat = places_abroad(0.01)
    east, beams = (lon >= 5.2) & (lat <= 45.17), together.layers["beams"]
    shares = [
        uses(beams[beams.haps == name], lon[east], lat[east], nadir=(LON, nadir_lat))
        for name, nadir_lat in (("s0", LAT), ("s1", 44.98))
    ]
    assert -0.05 < excess_db(np.hstack(shares)) < 0.005


def test_colours_and_channels_are_each_held_to_the_limit_on_their_own():
    colour, frequency_mhz = np.arange(37) % 3 + 1, 2120 + np.arange(37) % 2 * 20
    beams = full_power_beams(colour=colour, frequency_mhz=frequency_mhz)
    found = geosharing.back_off(**SCENE, beams=beams).layers["beams"]
    assert not geosharing.border_check(**SCENE, beams=found).exceeded
    for _, own in found.groupby(["colour", "frequency_mhz"]):
        least_db = -0.05 if own.back_off_db.any() else -np.inf
        assert least_db < excess_db(uses(own, *places_abroad(0.01))) < 0.005


def test_a_mountain_abroad_is_protected(tmp_path):
    height_m = hill(5.27, 45.02, 3500, 4)
    terrain = write_ground(tmp_path / "dem.tif", (4.6, 44.6, 5.6, 45.4), height_m)
    borders = boxes(Home=(4.7, 44.7, 5.2, 45.3), East=(5.2, 44.7, 5.5, 45.3))
    scene = SCENE | {"terrain": terrain, "borders": borders}
    beams = geosharing.back_off(**scene).layers["beams"]
    assert not geosharing.border_check(**scene, beams=beams).exceeded
    lon, lat = (each.ravel() for each in np.mgrid[5.2 : 5.27 : 1 / 1200, 44.7 : 45.3 : 1 / 1200])
    assert -0.05 < excess_db(uses(beams, lon, lat, height_m(lon, lat))) < 0.05


def test_footprints_lie_3_db_below_each_beam():
    layers, platform = solved("fair").layers, plain.ecef(LON, LAT, ALTITUDE_M)
    assert layers["footprints"].back_off_db.equals(layers["beams"].back_off_db)
    assert layers["footprints"].contains(layers["beams"]).all()
    axes = plain.beam_axes(platform, layers["beams"])
    for axis, outline in zip(axes, layers["footprints"].geometry, strict=True):
        rays = plain.unit(plain.ecef(*shapely.get_coordinates(outline).T, 0) - platform)
        gain_dbi = plain.m1456_dbi(np.degrees(np.arccos(rays @ axis)), 28, -32)
        assert gain_dbi == pytest.approx(25, abs=0.05)


def test_a_saved_result_repeats(tmp_path):
    beams = full_power_beams(weight=np.arange(1, 38), max_back_off_db=80)
    first = geosharing.back_off(**SCENE, beams=beams, out=tmp_path / "r.gpkg")
    again = geosharing.run(tmp_path / "r.gpkg")
    pd.testing.assert_frame_equal(again.layers["beams"], first.layers["beams"], atol=0.02)


def test_the_command_fails_on_excess_if_no_setting_works(tmp_path):
    SCENE["haps"].to_csv(tmp_path / "p.csv", index=False)
    BORDERS.to_file(tmp_path / "b.gpkg")
    words = ["back-off", "--haps", "p.csv", "--borders", "b.gpkg", "--fail-on-excess"]
    done = command(*words, "--max-back-off-db", 1, cwd=tmp_path)
    assert done.returncode == 3 and done.stdout.startswith("No setting works")


@pytest.mark.parametrize("column", [{"weight": 0}, {"max_back_off_db": -3}])
def test_a_bad_weight_or_cap_is_refused(column):
    with pytest.raises(InputError, match=f"rows 1-37: {next(iter(column))}"):
        geosharing.back_off(**SCENE, beams=full_power_beams(**column))


def standoff(borders, **changes):
    scene = SCENE | {"borders": borders, "limit": "m1456-cochannel"} | changes
    result = geosharing.back_off(**scene, standoff=True)
    return result, result.layers["standoff"].iloc[0]


def complies_at(lon, lat, borders, **more):
    haps = table(PLATFORM | {"lon": lon, "lat": lat, "administration": "Home"})
    check = geosharing.border_check(haps=haps, borders=borders, limit="m1456-cochannel", **more)
    return not check.exceeded


def test_the_standoff_complies_and_no_shorter_move_does():
    result, move = standoff(BORDERS)
    there = away(LON, LAT, move.azimuth_deg, move.distance_km)
    assert move.outcome == "move" and 180 < move.azimuth_deg < 270
    assert there == pytest.approx(move.geometry.coords[1]) and complies_at(*there, BORDERS)
    assert f"{move.distance_km:.2f} km towards {move.azimuth_deg:.0f}°" in result.summary[-1]
    for turn_deg in (-20, -8, -3, 0, 3, 8, 20):
        nearer = away(LON, LAT, move.azimuth_deg + turn_deg, 0.98 * move.distance_km)
        assert not complies_at(*nearer, BORDERS)


def test_the_users_own_beams_go_along_with_the_standoff():
    result, move = standoff(BORDERS, beams=full_power_beams())
    assert complies_at(move.to_lon, move.to_lat, BORDERS, beams=result.layers["standoff_beams"])


def test_a_standoff_says_if_it_leaves_home_or_does_not_exist():
    coast = boxes(Home=(4.95, 44.9, 5.2, 45.1), East=(5.2, 44, 6.5, 46))
    result, move = standoff(coast)
    assert move.outcome == "outside home" and "outside Home" in result.summary[-1]
    assert move.azimuth_deg == pytest.approx(270, abs=12)
    afloat = table(PLATFORM | {"lon": 4.94, "administration": "Home"})
    assert standoff(coast, haps=afloat)[1].outcome == "move"
    enclave = boxes(Home=(4.9, 44.9, 5.1, 45.1), Around=(-15, 33, 25, 57))
    enclave.loc[1, "geometry"] = enclave.geometry[1] - enclave.geometry[0]
    result, move = standoff(enclave)
    assert move.outcome == "none" and np.isnan(move.distance_km) and "nowhere" in result.summary[-1]


def moved_by(result, platforms):
    moves = result.layers["standoff"].set_index("station").loc[platforms.name]
    lon, lat = (
        moves[f"to_{name}"].fillna(platforms.set_index("name")[name]) for name in ("lon", "lat")
    )
    return platforms.assign(lon=lon.values, lat=lat.values)


def test_the_standoff_protects_the_receivers_too():
    haps = table(PLATFORM | {"beam_count": 7})
    scene = SCENE | {"haps": haps, "limit": "m1456-cochannel"}
    free = geosharing.back_off(**scene, standoff=True)
    there = moved_by(free, haps).iloc[0]
    handset = at(there.lon, there.lat, pattern="isotropic", height_m=2, noise_figure_db=9)
    receivers = table(
        handset | {"name": "r", "criterion_db": 10, "frequency_mhz": 2140, "bandwidth_mhz": 5}
    )
    assert geosharing.interference(haps=moved_by(free, haps), receivers=receivers).exceeded
    moved = moved_by(geosharing.back_off(**scene, receivers=receivers, standoff=True), haps)
    assert not geosharing.interference(haps=moved, receivers=receivers).exceeded
    assert not geosharing.border_check(**scene | {"haps": moved}).exceeded


def test_together_the_standoffs_hold_the_sum():
    small = PLATFORM | {"beam_count": 7}
    haps = table(small, small | {"lat": LAT + 0.01})
    scene = SCENE | {"haps": haps, "limit": "m1456-cochannel"}
    result = geosharing.back_off(**scene, standoff=True, together=True)
    check = geosharing.border_check(**scene | {"haps": moved_by(result, haps)})
    assert not check.exceeded and 0 <= check.layers["summed_verdicts"].margin_db.min() < 0.1
