"""A worst case bounds every pointing. The reference is always antennas that are aimed."""

import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import geosharing
from geosharing.analysis.link import turning_maps
from geosharing.analysis.link.facings import facings
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival
from geosharing.io.stations.layers import read_stations
from geosharing.options.interference import Options
from geosharing.radio.spectrum import Band
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.pointing import Pointing, Ray
from support import plain
from support.cases import case_folder, run_case
from support.scenes import CLIMATE, at, away, cells, table

RADIO = {"frequency_mhz": 28_000, "bandwidth_mhz": 20, "height_m": 10}
EAR = RADIO | {"noise_figure_db": 6, "criterion_db": -10}
SECTOR = {"pattern": "f1336-sector", "gain_dbi": 16, "azimuth_beamwidth_deg": 65}
ANTENNAS = {
    "dish": {"pattern": "f1245", "gain_dbi": 38},
    "flat-topped dish": {"pattern": "s465", "gain_dbi": 42},
    "small dish": {"pattern": "f699", "gain_dbi": 12},
    "raised dish": {"pattern": "s580", "gain_dbi": 40, "elevation_deg": 20},
    "tilted dish": {"pattern": "f699", "gain_dbi": 33, "electrical_tilt_deg": 4},
    "three dishes": {"pattern": "f699", "gain_dbi": 25, "sector_count": 3},
    "ringed dish": {"pattern": "rings.csv", "elevation_deg": 3},
    "tilted sector": SECTOR | {"elevation_deg": -8, "frequency_mhz": 3500},
    "three sectors": SECTOR | {"sector_count": 3, "elevation_deg": -4},
    "split beam": {"pattern": "split.msi"},
    "tilted split beam": {"pattern": "split.msi", "elevation_deg": -6, "electrical_tilt_deg": 0},
    "leaning omni": {"pattern": "omni.msi", "elevation_deg": -5},
}
AZIMUTHS_DEG = np.arange(0, 360, 0.1)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, angle = tmp_path_factory.mktemp("patterns"), np.arange(360)

    def lobe(centre, width):
        return 12 * (((angle - centre + 180) % 360 - 180) / width) ** 2

    def planet(name, horizontal, vertical):
        lines = ["NAME test", "FREQUENCY 28000", "GAIN 18 dBi"]
        for plane, cut in (("HORIZONTAL", horizontal), ("VERTICAL", vertical)):
            lines += [f"{plane} 360", *(f"{a} {min(cut[a], 30):.2f}" for a in angle)]
        (folder / name).write_text("\n".join(lines))

    vertical = np.minimum(lobe(4, 7), 14 + lobe(348, 5))
    planet("split.msi", np.minimum(lobe(30, 33), 1 + lobe(325, 30)), vertical)
    planet("omni.msi", 1.5 - 1.5 * np.cos(np.radians(3 * angle)), lobe(0, 7))
    off = np.arange(0, 180.25, 0.25)
    gain = 34 + 20 * np.log10(np.maximum(abs(np.sinc(off / 3)), 0.004))
    pd.DataFrame({"angle_deg": off, "gain_dbi": gain}).to_csv(folder / "rings.csv", index=False)
    return folder


def antenna_row(files, name):
    row = ANTENNAS[name]
    return row | {"pattern": str(files / row["pattern"])} if "." in row["pattern"] else row


def station(files, name, **more):
    rows = table(at(10, 47, **EAR | antenna_row(files, name) | more))
    return read_stations(Options(receivers=rows, transmitters=rows), "receivers", GroundStation)[0]


def aimed(own, azimuth_deg, elevation_deg=None):
    if elevation_deg is None:
        elevation_deg = own.elevation_deg or 0.0
    return Pointing(own.replacing(azimuth_deg=0), azimuth_deg, elevation_deg)


def turning(own, worst_case=False):
    return Pointing.of(own, lambda: (10, 47, 10.0), worst_case)


def arrival(azimuth_deg, elevation_deg, flux=1.0, rise_deg=0.0):
    ones = np.ones(len(azimuth_deg))
    angles = elevation_deg, elevation_deg, lambda: azimuth_deg
    return Arrival((flux * ones)[None], ones, *angles, ridge_rise_deg=rise_deg)


def i_over_n_db(result):
    by_name = result.layers["receivers"].set_index("name").i_over_n_db
    return by_name[result.layers["input_receivers"].name].to_numpy()


def test_the_worst_case_reaches_the_rows_own_platform(tmp_path):
    worst, given = (
        run_case("worst-case-below-given", tmp_path, file=file)
        for file in ("study.toml", "check.toml")
    )
    assert i_over_n_db(worst) >= i_over_n_db(given) - 1e-6
    assert i_over_n_db(worst) == pytest.approx(19.4, abs=0.1)


def test_an_unaimed_split_beam_is_no_weaker_than_an_aimed_one(tmp_path, shared_data):
    unaimed, at_120 = (
        i_over_n_db(run_case("unaimed-is-not-worst", tmp_path, shared_data, file))
        for file in ("study.toml", "check.toml")
    )
    assert at_120 == pytest.approx(28.3, abs=0.1)
    assert at_120 <= unaimed < at_120 + 3


def test_a_tilt_of_zero_replaces_the_files(tmp_path, shared_data):
    zero = run_case("tilt-of-zero", tmp_path, shared_data, out=tmp_path / "zero.gpkg")
    again = geosharing.run(zero.path)
    assert [*i_over_n_db(zero), *i_over_n_db(again)] == pytest.approx([48.0, 48.0], abs=0.05)
    folder = case_folder("tilt-of-zero", tmp_path, shared_data)
    empty = pd.read_csv(folder / "transmitters.csv").assign(electrical_tilt_deg=None)
    kept = geosharing.run(folder / "study.toml", transmitters=empty)
    assert i_over_n_db(kept) == pytest.approx(41.1, abs=0.05)


def test_a_layer_of_format_1_wrote_zero_for_no_tilt(files, tmp_path):
    mast = at(10, 47, **RADIO, power_dbw=0, azimuth_deg=0, pattern=str(files / "split.msi"))
    ear = table(at(*away(10, 47, 30, 2), **EAR, pattern="isotropic"))
    options = {"receivers": ear, "propagation": "free-space"}
    result = geosharing.interference(transmitters=table(mast), **options)
    assert result.layers["input_transmitters"].electrical_tilt_deg.isna().all()
    assert result.layers["input_receivers"].electrical_tilt_deg[0] == 0
    released = result.layers["input_transmitters"].assign(electrical_tilt_deg=0.0)
    [column] = [name for name in released if '"cuts"' in str(released[name][0])]
    levelled = geosharing.interference(transmitters=released, **options)
    content = json.loads(released[column][0])
    released[column] = json.dumps(
        {k: content[k] for k in ("gain_dbi", "round", "cuts", "warnings")}
    )
    result.layers["input_transmitters"] = released
    repeated = geosharing.run(result.save(tmp_path / "released.gpkg"))
    copied = geosharing.interference(transmitters=released, **options)
    for each in (repeated, copied):
        assert i_over_n_db(each) == pytest.approx(i_over_n_db(result), abs=1e-6)
    # The file's beam is 7° tall and 4° down.
    assert i_over_n_db(levelled) - i_over_n_db(result) == pytest.approx(12 * (4 / 7) ** 2, abs=0.1)


@pytest.mark.parametrize("name", ANTENNAS)
def test_an_unaimed_antenna_has_its_highest_gain_at_each_elevation(files, name):
    own = station(files, name)
    own = own.replacing(elevation_deg=own.elevation_deg or 0.0)
    elevation_deg = np.append(np.random.default_rng(1).uniform(-15, 15, 30), [-70, 33, 61, 88])
    ray, every = Ray(np.zeros(34), elevation_deg), aimed(own, AZIMUTHS_DEG[:, None])
    for gain in ("gain_dbi", "radiated_gain_dbi"):
        highest_dbi = getattr(every, gain)(ray).max(axis=0)
        assert getattr(turning(own), gain)(ray) == pytest.approx(highest_dbi, abs=0.05)
    worst_dbi = turning(own.replacing(azimuth_deg=77), worst_case=True).gain_dbi(ray)
    assert (worst_dbi >= turning(own).gain_dbi(ray) - 1e-3).all()


@pytest.mark.parametrize("name", ANTENNAS)
def test_behind_a_ridge_the_gain_is_the_highest_over_its_span(files, name):
    random = np.random.default_rng(2)
    azimuth_deg, low_deg, rise_deg = random.uniform([-40, -8, 0], [40, 22, 9], (40, 3)).T
    aim = aimed(station(files, name), 0.0)
    span = Ray(azimuth_deg, low_deg + np.linspace(0, 1, 200)[:, None] * rise_deg)
    found_dbi = aim.gain_dbi(arrival(azimuth_deg, low_deg, rise_deg=rise_deg))
    assert found_dbi == pytest.approx(aim.gain_dbi(span).max(axis=0), abs=0.3)


@pytest.mark.parametrize("name", ANTENNAS)
@pytest.mark.parametrize("worst_case", [False, True])
def test_the_worst_pointing_of_a_sum_is_found_between_the_sources(files, name, worst_case):
    own, random = station(files, name), np.random.default_rng(3)
    receiver = Receiver(own, worst_case=worst_case).exposed_to([Band.around(own.frequency_mhz, 20)])
    aim = turning(own, worst_case)
    for spread_deg in (1.5, 4, 25, 180):
        count = random.integers(2, 9)
        azimuth_deg = random.uniform(-spread_deg, spread_deg, count)
        up_deg = random.uniform(0, min(spread_deg, 12), count)
        flux = 10 ** random.uniform(-12.5, -12, count)
        paths = arrival(azimuth_deg, up_deg, flux)
        incoming = [SimpleNamespace(arrival=paths, column=np.zeros((1, count), int))]
        found = max(
            (flux * 10 ** (aim.gain_dbi(paths, facing) / 10)).sum()
            for facing in facings(receiver, aim, incoming)
        )
        across_deg = np.linspace(-spread_deg, spread_deg, 361)
        if aim.elevation_deg is None:
            tilt_deg = own.electrical_tilt_deg or 0
            axes_deg = np.linspace(0, min(spread_deg, 12), 25) + tilt_deg
            every = aimed(own, across_deg[:, None, None], axes_deg[:, None])
        else:
            every = aimed(own, np.append(AZIMUTHS_DEG, across_deg)[:, None])
        highest = (flux * 10 ** (every.gain_dbi(paths) / 10)).sum(axis=-1).max()
        assert -0.05 < 10 * np.log10(found / highest) < 1


def test_a_dish_rises_to_its_limit_or_its_own_elevation_and_says_so():
    place = away(20, 50, 90, 5)
    elevation_deg = plain.look(*place, 10, plain.ecef(20, 50, 20_000))[1].item()
    limited = {"max_elevation_deg": 60}
    rows = [limited, limited | {"azimuth_deg": 0, "elevation_deg": 70}, {}]
    dishes = table(*(at(*place, "f1609-subscriber-28ghz", **row) for row in rows))
    scene = {"haps": table(at(20, 50, "f1609-haps-28ghz")), "receivers": dishes}
    worst, given = (
        geosharing.interference(**scene, pointing=p) for p in ("worst-case", "as-given")
    )
    gains_dbi = worst.layers["paths"].sort_values("receiver").rx_gain_dbi
    off_deg = np.array([elevation_deg - 60, elevation_deg - 70, 0])
    assert list(gains_dbi) == pytest.approx(plain.f1245_dbi(off_deg, 36), abs=0.01)
    assert (i_over_n_db(worst) >= i_over_n_db(given) - 1e-6).all()
    [said] = [each for each in worst.messages if each.code == "source-above-max-elevation"]
    assert list(said.values["stations"]) == ["s0", "s1"]


def test_low_down_the_worst_case_takes_the_worse_of_both_dishes():
    dish = GroundStation(
        name="a", lon=0, lat=0, **RADIO, pattern="f1245", gain_dbi=36, larger_dish_gain_dbi=46
    )
    off_deg = np.array([0, 1, 2, 90])
    gains_dbi = turning(dish, True).gain_dbi(Ray(off_deg, np.zeros(4)), Ray(0.0, 0.0))
    both_dbi = np.maximum(plain.f1245_dbi(off_deg, 36), plain.f1245_dbi(off_deg, 46))
    assert gains_dbi == pytest.approx(both_dbi, abs=0.01)


def test_a_horn_that_tracks_a_satellite_may_face_the_source_in_the_worst_case(files):
    horn = station(files, "split beam", satellite_lon_deg=10)
    gains_dbi = turning(horn, True).gain_dbi(Ray(np.zeros(3), np.array([0, 20, 36.0])))
    assert gains_dbi == pytest.approx(18, abs=0.01)


def mixed_scene(kinds):
    random = np.random.default_rng(4)
    scene = {"centre_lon": 10, "centre_lat": 47, "radius_km": 40, "resolution_m": 2000}
    if "haps" in kinds:
        places = (away(10, 47, *each) for each in random.uniform([0, 60], [25, 300], (20, 2)))
        haps = [at(*each, "f1609-haps-28ghz", beam_count=7) for each in places]
        scene["haps"] = table(*haps).assign(name=lambda rows: "platform " + rows.name)
    if "ground" in kinds:
        places = (away(10, 47, *each) for each in random.uniform([170, 30], [200, 50], (5, 2)))
        mast = RADIO | {"pattern": "isotropic", "power_dbw": 5}
        scene |= CLIMATE | {"transmitters": table(*(at(*each, **mast) for each in places))}
    return scene


@pytest.mark.parametrize(
    ("name", "kinds"),
    [("dish", "haps"), ("dish", "ground"), ("split beam", "haps"), ("raised dish", "haps ground")],
)
def test_a_map_finds_the_worst_pointing_that_a_listed_receiver_does(files, name, kinds):
    scene, row = mixed_scene(kinds), EAR | antenna_row(files, name)
    result = geosharing.siting_map(**scene, receiver=table(row))
    lon, lat, mapped_db = cells(result.rasters["i_over_n"], 12)
    sources = {k: v for k, v in scene.items() if k in ("haps", "transmitters", *CLIMATE)}
    ears = table(*(at(*each, **row) for each in zip(lon, lat, strict=True)))
    assert mapped_db == pytest.approx(
        i_over_n_db(geosharing.interference(**sources, receivers=ears)), abs=0.1
    )
    for azimuth_deg in (12, 185):
        fixed = geosharing.siting_map(**scene, receiver=table(row | {"azimuth_deg": azimuth_deg}))
        excess_db = fixed.rasters["i_over_n"].values - result.rasters["i_over_n"].values
        assert np.nanmax(excess_db) < 0.05


def test_a_map_is_the_same_from_a_temporary_file_and_in_small_parts(files, monkeypatch):
    scene = mixed_scene("haps ground") | {"receiver": table(EAR | antenna_row(files, "dish"))}
    whole = geosharing.siting_map(**scene).rasters["i_over_n"].values
    monkeypatch.setattr(turning_maps, "_VALUES_IN_MEMORY", 0)
    monkeypatch.setattr(turning_maps, "_VALUES_PER_THREAD", 100_000)
    assert geosharing.siting_map(**scene).rasters["i_over_n"].values == pytest.approx(
        whole, abs=1e-3, nan_ok=True
    )


def test_the_nadir_curve_is_judged_at_the_worst_pointing():
    haps = table(at(10, 47, "f1609-haps-28ghz"), at(*away(10, 47, 45, 300), "f1609-haps-28ghz"))
    dish = {"preset": "f1609-subscriber-28ghz"}
    result = geosharing.nadir_curve(
        haps=haps, receiver=table(dish), platform="s0", radius_km=300, step_km=100
    )
    curve = result.layers["curve"]
    ears = table(*(at(each.x, each.y, **dish) for each in curve.geometry))
    listed_db = i_over_n_db(geosharing.interference(haps=haps, receivers=ears))
    assert list(curve.worst_db) == pytest.approx(listed_db, abs=0.01)
    assert curve.worst_db.iloc[-1] > curve.front_db.iloc[-1] + 1
