"""`coverage` against plain formulas, and against the studies of single paths."""

from xml.etree.ElementTree import fromstring

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import geosharing
from geosharing import InputError
from support.plain import GEOD
from support.scenes import at, away, cells, hill, table, write_ground

HOME = 5.0, 44.0
CHANNEL = {"frequency_mhz": 3500, "bandwidth_mhz": 20}
OMNI = {"pattern": "isotropic", "height_m": 10, "power_dbw": 0, **CHANNEL}
SECTOR = OMNI | {"pattern": "f1336-sector", "gain_dbi": 17, "azimuth_beamwidth_deg": 65}
SECTOR |= {"height_m": 30}
DISH = {"pattern": "s465", "gain_dbi": 35, "height_m": 10, "noise_temperature_k": 500}
PANEL = {"pattern": "f699", "gain_dbi": 18, "height_m": 6, "noise_figure_db": 7}
WHIP = {"pattern": "isotropic", "height_m": 10, "noise_temperature_k": 500}
NOISE_DBM = 10 * np.log10(1.380649e-23 * 500 * 20e6) + 30
FREE_SPACE = {"propagation": "free-space", "no_gases": True}
SMALL = {"radius_km": 2, "resolution_m": 500}


def coverage(transmitters=None, receiver=WHIP, premises=None, **options):
    homes = table(*(premises or [at(*HOME)]))
    masts = transmitters and table(*transmitters)
    return geosharing.coverage(
        transmitters=masts, receiver=table(receiver), premises=homes, **SMALL | options
    )


def codes(result):
    return {each.code for each in result.messages}


def sum_db(levels_db, axis=0):
    return 10 * np.log10(np.sum(10 ** (np.asarray(levels_db) / 10), axis))


def free_space_db(metres, mhz=3500):
    return 20 * np.log10(4 * np.pi * metres * mhz * 1e6 / 299_792_458)


def plain_reception(masts, own, lon, lat):
    """Isotropic masts into the S.465 dish, for places that see them at least 5° apart."""
    ends = [np.full(len(lon), [m["lon"], m["lat"]][k]) for m in masts for k in (0, 1)]
    azimuth, _, metres = np.stack(
        [GEOD.inv(lon, lat, *ends[2 * n : 2 * n + 2]) for n in range(len(masts))], axis=1
    )
    level_dbm = np.array([[m["power_dbw"] + 30] for m in masts]) - free_space_db(metres)
    server, place = level_dbm[:own].argmax(axis=0), np.arange(len(lon))
    off_deg = abs((azimuth - azimuth[server, place] + 180) % 360 - 180)
    off_deg[server, place] = 180
    unwanted_dbm = level_dbm + np.where(off_deg < 48, 32 - 25 * np.log10(off_deg), -10)
    unwanted_dbm[server, place] = NOISE_DBM
    signal_dbm = level_dbm[server, place] + 35
    is_plain = (off_deg.min(axis=0) > 6) & (metres.min(axis=0) > 100)
    return server, signal_dbm, signal_dbm - sum_db(unwanted_dbm), is_plain


def test_map_and_premises_follow_the_plain_budget(tmp_path):
    masts = [
        at(*away(*HOME, azimuth, km), **OMNI | {"power_dbw": dbw})
        for azimuth, km, dbw in ((0, 3, 0), (130, 4, 3), (250, 2, -4), (60, 9, 15))
    ]
    rng = np.random.default_rng(1)
    lon, lat = np.array([away(*HOME, *rng.uniform(0, (360, 12))) for _ in range(60)]).T
    result = coverage(
        masts[:3],
        DISH,
        [at(*each, weight=2) for each in zip(lon, lat, strict=True)],
        interferers=table(masts[3]),
        required_db=36,
        resolution_m=200,
        out=tmp_path / "c.gpkg",
        **FREE_SPACE,
    )
    server, signal_dbm, ratio_db, plain = plain_reception(masts, 3, lon, lat)
    homes = result.layers["premises"]
    assert list(homes.server) == [f"s{each}" for each in server]
    assert homes.signal_dbm.to_numpy() == pytest.approx(signal_dbm, abs=0.06)
    assert homes.c_over_n_plus_i_db[plain].to_numpy() == pytest.approx(ratio_db[plain], abs=0.06)
    assert list(homes.served[plain]) == list(ratio_db[plain] >= 36) and 5 < homes.served.sum() < 55
    assert result.layers["servers"].weight.sum() == 2 * homes.served.sum()

    lon, lat, mapped_db = cells(result.rasters["c_over_n_plus_i"])
    server, signal_dbm, ratio_db, plain = plain_reception(masts, 3, lon, lat)
    assert mapped_db[plain] == pytest.approx(ratio_db[plain], abs=0.08)
    assert cells(result.rasters["signal"])[2][plain] == pytest.approx(signal_dbm[plain], abs=0.06)
    assert list(cells(result.rasters["best_server"])[2]) == list(server + 1)
    covered = result.layers["covered"].iloc[0]
    assert list(shapely.contains_xy(covered.geometry, lon, lat)) == list(mapped_db >= 36)
    count = (result.rasters["c_over_n_plus_i"].values >= 36).sum()
    assert covered.area_km2 == pytest.approx(0.04 * count, rel=1e-3)

    styles = pyogrio.read_dataframe(result.path, layer="layer_styles").set_index("styleName")
    steps = fromstring(styles.styleQML["c_over_n_plus_i"]).iter("item")
    assert [each.get("label") for each in steps][2:4] == ["33 to 36 dB", "36 to 39 dB"]
    entries = fromstring(styles.styleQML["best_server"]).iter("paletteEntry")
    assert [each.get("label") for each in entries] == ["s0", "s1", "s2"]


@pytest.fixture(scope="module")
def ridge(tmp_path_factory):
    path = tmp_path_factory.mktemp("ground") / "hill.tif"
    return write_ground(path, (4.8, 43.85, 5.2, 44.15), hill(*away(*HOME, 0, 3), 330, 1.5))


@pytest.mark.parametrize(("mhz", "model"), [(3500, "p1812"), (28_000, "p452")])
def test_premises_agree_with_the_studies_of_single_paths(ridge, mhz, model):
    radio = {"frequency_mhz": mhz, "aclr_db": 30}
    own = [
        at(*away(*HOME, 90, 3), **SECTOR | radio, azimuth_deg=250),
        at(*away(*HOME, 0, 6), **SECTOR | radio | {"power_dbw": 20}, azimuth_deg=180),
    ]
    foreign = at(*away(*HOME, 100, 5), **OMNI | radio | {"frequency_mhz": mhz + 20})
    terminal = PANEL | {"acs_db": 25}
    result = coverage(own, terminal, interferers=table(foreign), terrain=ridge)
    home = result.layers["premises"].iloc[0]
    assert (result.options["propagation"], home.server) == (model, "s0")

    pointing = {"azimuth_deg": home.azimuth_deg, "elevation_deg": home.elevation_deg}
    assert list(pointing.values()) == pytest.approx([90, np.degrees(24 / 3000) - 0.01], abs=0.01)
    tuned = at(*HOME, **terminal | CHANNEL | pointing | {"frequency_mhz": mhz}, criterion_db=-10)
    paths = {"terrain": ridge, "propagation": model, "time_percent": 50}

    def i_over_n_db(mast):
        found = geosharing.interference(transmitters=table(mast), receivers=table(tuned), **paths)
        return found.layers["receivers"].i_over_n_db[0]

    link = geosharing.path_profile(transmitter=table(own[0]), receiver=table(tuned), **paths)
    c_over_n_db, others_db = link.layers["path"].i_over_n_db[0], map(i_over_n_db, (own[1], foreign))
    found_db = [home.c_over_n_db, home.own_i_over_n_db, home.foreign_i_over_n_db]
    expected_db = [c_over_n_db, *others_db]
    assert found_db == pytest.approx(expected_db, abs=0.05)
    assert home.c_over_n_plus_i_db == pytest.approx(
        c_over_n_db - sum_db([0, *expected_db[1:]]), abs=0.05
    )


def test_premises_are_judged_by_their_own_paths_not_by_their_cell(ridge):
    top, behind = away(*HOME, 0, 2.9), away(*HOME, 0, 3.9)
    homes = [at(*top), at(*behind), at(*behind, height_m=250)]
    result = coverage(
        [at(*HOME, **OMNI)], WHIP, homes, terrain=ridge, radius_km=5, resolution_m=5e3
    )
    assert len(set(result.rasters["signal"].at(*np.transpose([top, behind])))) == 1
    assert list(result.layers["premises"].reason) == ["", "signal too weak", ""]


def test_sectors_count_alike_as_one_row_or_three():
    homes = [at(*away(*HOME, azimuth, 2)) for azimuth in (10, 70, 200)]
    rows = [at(*HOME, **SECTOR, azimuth_deg=each) for each in (10, 130, 250)]
    one, three = (
        coverage(masts, PANEL, homes, **FREE_SPACE)
        for masts in ([rows[0] | {"sector_count": 3}], rows)
    )
    for column in ("signal_dbm", "c_over_n_plus_i_db"):
        whole, split = (each.layers["premises"][column].to_numpy() for each in (one, three))
        assert whole == pytest.approx(split, abs=0.01)
    assert "sectors-share-channel" in codes(one) - codes(three)
    assert -0.5 < whole[1] < 0  # between two sectors
    maps = [each.rasters["c_over_n_plus_i"].values for each in (one, three)]
    assert maps[0] == pytest.approx(maps[1], abs=0.02)


def test_the_terminal_tunes_to_each_server():
    east, west = away(*HOME, 90, 3), away(*HOME, 270, 3)
    masts = [at(*east, **OMNI), at(*west, **OMNI | {"frequency_mhz": 2600, "bandwidth_mhz": 5})]
    homes = [at(*away(*east, 0, 1)), at(*away(*west, 0, 1))]
    result = coverage(masts, WHIP | {"frequency_mhz": 3500}, homes, **FREE_SPACE)
    expected_db = 30 - free_space_db(1000, np.array([3500, 2600])) - NOISE_DBM + [0, 6.02]
    found_db = result.layers["premises"].c_over_n_db.to_numpy()
    assert found_db == pytest.approx(expected_db, abs=0.06)
    assert "terminal-takes-channel" in codes(result)


def test_a_neighbouring_channel_is_isolated_only_as_far_as_is_given():
    def found(mast, terminal):
        masts = [
            at(*away(*HOME, 0, 0.1), **OMNI | mast),
            at(*away(*HOME, 180, 0.2), **OMNI | mast | {"frequency_mhz": 3520}),
        ]
        result = coverage(masts, WHIP | terminal, **FREE_SPACE)
        home = result.layers["premises"].iloc[0]
        return home.c_over_n_db - home.own_i_over_n_db, codes(result)

    ratio_db, said = found({}, {})
    assert ratio_db == pytest.approx(6.07, abs=0.02) and "service-without-isolation" in said
    ratio_db, said = found({"aclr_db": 30}, {"acs_db": 30})
    assert ratio_db == pytest.approx(6.07 + 26.99, abs=0.02)
    assert not {"service-without-isolation", "service-isolation-in-part"} & said
    assert "service-isolation-in-part" in found({"aclr_db": 30}, {})[1]


def test_rarer_locations_and_times_never_help():
    masts = [at(*away(*HOME, 0, 2), **SECTOR, azimuth_deg=180, sector_count=3)]
    setting = {"receiver": WHIP | {"height_m": 2}, "premises": [at(*HOME)]}
    setting["interferers"] = table(at(*away(*HOME, 180, 60), **OMNI | {"power_dbw": 40}))
    usual, places, times = (
        coverage(masts, **setting, **more).layers["premises"].iloc[0]
        for more in ({}, {"location_percent": 90}, {"interference_time_percent": 1})
    )
    # P.1812: σ = (0.52 + 0.024 f) 100^0.28, of which 0.8 is left at 2 m.
    fade_db = 1.2816 * (0.52 + 0.024 * 3.5) * 100**0.28 * 0.8
    assert usual.signal_dbm - places.signal_dbm == pytest.approx(fade_db, abs=0.02)
    assert usual.own_i_over_n_db - places.own_i_over_n_db == pytest.approx(fade_db, abs=0.02)
    assert places.foreign_i_over_n_db == usual.foreign_i_over_n_db
    assert times.signal_dbm == pytest.approx(usual.signal_dbm, abs=1e-3)
    assert times.foreign_i_over_n_db > usual.foreign_i_over_n_db + 5


PLATFORM = at(*HOME, altitude_km=20, pattern="m1456", near_sidelobe_db=-25, **CHANNEL)


def beams(colours):
    """Three beams: one on the nadir, and two whose side-lobe plateau covers it."""
    aims = HOME, away(*HOME, 0, 3.2), away(*HOME, 180, 3.2)
    pairs = zip(aims, colours, strict=True)
    return table(*(at(*aim, power_dbw=0, gain_dbi=30, colour=colour) for aim, colour in pairs))


@pytest.mark.parametrize(
    ("colours", "isolation_db", "expected_db"),
    [((1, 1, 1), None, 25 - 3.01), ((1, 1, 2), None, 25), ((1, 2, 3), 20, 25 - 3.01 + 16.99)],
)
def test_beams_interfere_by_their_colours(colours, isolation_db, expected_db):
    result = coverage(
        haps=table(PLATFORM | {"aclr_db": isolation_db}),
        beams=beams(colours),
        receiver=DISH | {"acs_db": isolation_db},
        no_gases=True,
    )
    home = result.layers["premises"].iloc[0]
    assert (home.server, home.beam, round(home.elevation_deg)) == ("s0", "s0", 90)
    assert home.signal_dbm == pytest.approx(30 + 30 + 35 - free_space_db(19_990), abs=0.02)
    assert home.c_over_n_db - home.own_i_over_n_db == pytest.approx(expected_db, abs=0.02)
    assert result.rasters["c_over_n_plus_i"].at(*HOME) == pytest.approx(
        home.c_over_n_plus_i_db, abs=0.02
    )
    assert result.rasters["best_server"].at(*away(*HOME, 180, 2)) == 3
    assert ("colours-taken-as-isolated" in codes(result)) == (colours == (1, 1, 2))


def test_a_foreign_platform_interferes_as_in_the_study_of_interference():
    haps, channel = table(at(5.1, 44, "f1609-haps-28ghz")), CHANNEL | {"frequency_mhz": 28_000}
    mast = at(*away(*HOME, 90, 1), **OMNI | channel)
    home = coverage([mast], DISH, interferers=haps).layers["premises"].iloc[0]
    pointed = at(*HOME, **DISH | channel, azimuth_deg=90, elevation_deg=0, criterion_db=-10)
    found = geosharing.interference(haps=haps, receivers=table(pointed)).layers["receivers"]
    assert home.foreign_i_over_n_db == pytest.approx(found.i_over_n_db[0], abs=0.02)


def test_premises_are_read_like_any_register(tmp_path):
    path = tmp_path / "homes.csv"
    rows = "Nombre;Latitud;Longitud;Viviendas", "A;44,01;5,0;12", "B;x;5;1", "C;48,5;2,3;30"
    path.write_text("\n".join(rows))
    setting = {"transmitters": table(at(*HOME, **OMNI)), "receiver": table(WHIP), "premises": path}
    with pytest.raises(InputError, match="row 3"):
        geosharing.coverage(**setting)
    result = geosharing.coverage(**setting, skip_invalid=True, **SMALL | FREE_SPACE)
    found = pd.DataFrame(result.layers["premises"])[["name", "weight", "served", "reason"]]
    assert found.to_numpy().tolist() == [["A", 12, True, ""], ["C", 30, False, "out of reach"]]
    assert "12 of 42" in result.summary[1] and "premises-out-of-reach" in codes(result)


@pytest.mark.parametrize(
    ("mast", "options", "code"),
    [
        ({}, {"premises": [at(44, 5)]}, "no-premises-in-reach"),
        ({"frequency_mhz": 28_000}, {"propagation": "p1812"}, "frequency-beyond-model"),
        ({"frequency_mhz": 60_000}, {}, "frequency-beyond-model"),
        ({}, {"propagation": "p1812", "interference_time_percent": 0.1}, "time-beyond-model"),
        ({}, {"receiver": {"preset": "sf1486-terminal"}}, "terminal-noise-missing"),
        ({}, {"radius_km": 49, "resolution_m": 10}, "coverage-too-large"),
    ],
)
def test_what_cannot_be_done_is_refused_before_the_terrain_is_read(ridge, mast, options, code):
    masts = [at(*away(*HOME, 90, n / 10), **OMNI | mast) for n in range(3)]
    with pytest.raises(InputError) as caught:
        coverage(masts, terrain=ridge, **{"radius_km": 45} | options)  # which is too small for this
    message = caught.value.message
    assert message.values.get("problem", message).code == code


def test_beyond_p1812_the_refusal_names_a_model_that_has_terrain():
    with pytest.raises(InputError, match='use propagation="p452"'):
        coverage([at(*HOME, **OMNI | {"frequency_mhz": 28_000})], propagation="p1812")
