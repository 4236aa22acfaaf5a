import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

import geosharing
from geosharing import InputError
from geosharing.propagation.gases import slant_path_db
from support import satellites as plain

DISH = {"frequency_mhz": 39_300, "bandwidth_mhz": 28, "pattern": "f1245", "gain_dbi": 44}
DISH |= {"height_m": 30, "noise_figure_db": 6}
FILLED = np.arange(-180, 180, 2.0)
LISTED = pd.DataFrame({"satellite_lon_deg": FILLED})


def link(lon=0.0, lat=40.0, **columns):
    return pd.DataFrame([{"name": "link", "lon": lon, "lat": lat} | DISH | columns])


def row_of(result, number=0):
    return result.layers["receivers"].iloc[number]


def plain_sum_db(lon, lat, azimuth_deg, elevation_deg, satellites_deg, gases=True):
    azimuth, elevation, _ = plain.look(lon, lat, 30, plain.on_arc(satellites_deg))
    arrival = plain.apparent(elevation, 30)
    pfd_db = np.interp(arrival, [5, 20, 25], [-127, -107, -105])
    pfd_db -= slant_path_db(39_300, arrival, 30) * gases
    off_deg = plain.between(azimuth, elevation, np.reshape(azimuth_deg, (-1, 1)), elevation_deg)
    each = 10 ** ((pfd_db + plain.f1245(off_deg, 44)) / 10) * (arrival >= plain.dip(30))
    return 10 * np.log10(each.sum(axis=1) * plain.per_flux(39_300, 6)) - 1


@pytest.mark.parametrize("lon, lat", [(3.3, 48), (-70.6, -33.4), (32.5, 0), (179.7, -17), (15, 78)])
@pytest.mark.parametrize("elevation_deg", [0, 3.5, -1])
def test_the_scan_agrees_with_a_plain_sum(lon, lat, elevation_deg):
    receivers = link(lon, lat, azimuth_deg=101.3, elevation_deg=elevation_deg)
    scan = geosharing.gso_arc(receivers=receivers, satellites=LISTED).layers["azimuth_scan"]
    expected = plain_sum_db(lon, lat, scan.azimuth_deg.to_numpy(), elevation_deg, FILLED)
    assert scan.i_over_n_db.to_numpy() == pytest.approx(expected, abs=0.1)


def test_an_arc_below_the_horizon_harms_nobody():
    result = geosharing.gso_arc(receivers=link(lat=84, azimuth_deg=180))
    assert plain.look(0, 84, 30, plain.on_arc(FILLED))[1].max() < -2
    assert np.isnan(row_of(result).i_over_n_db) and row_of(result).compliant
    assert not result.exceeded and result.layers["avoid_sectors"].empty


@pytest.mark.parametrize("elevation_deg", [0, 8, -1.2])
def test_a_filled_arc_takes_its_worst_placement(elevation_deg):
    result = geosharing.gso_arc(receivers=link(elevation_deg=elevation_deg), no_gases=True)
    scan = result.layers["azimuth_scan"].query("85 < azimuth_deg < 115")
    aims = scan.azimuth_deg.to_numpy(), elevation_deg
    sums = [plain_sum_db(0, 40, *aims, FILLED + shift, False) for shift in np.arange(0, 2, 0.005)]
    excess_db = scan.i_over_n_db - np.max(sums, axis=0)
    # A satellite is moved right onto the horizon, which errs high for an axis below it.
    assert excess_db.between(-0.1, 0.1 if elevation_deg >= 0 else 0.35).all()
    assert row_of(result).margin_db == result.layers["azimuth_scan"].margin_db.min()


def test_an_origin_fixes_the_filled_arc():
    fixed = geosharing.gso_arc(receivers=link(azimuth_deg=97), spacing_deg=3, arc_origin_deg=1)
    [expected] = plain_sum_db(0, 40, 97, 0, np.arange(-179, 180, 3.0))
    assert row_of(fixed).i_over_n_db == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("lat", [40, -25])
@pytest.mark.parametrize("criterion, peak_db, width_deg", [("general", 5, 15), ("bwa", 1, 5)])
def test_the_mask_stands_on_both_crossings(lat, criterion, peak_db, width_deg):
    azimuth, elevation, _ = plain.look(0, lat, 30, plain.on_arc(np.arange(85, 0, -0.01)))
    east_deg = np.interp(4, elevation, azimuth)
    result = geosharing.gso_arc(receivers=link(lat=lat, elevation_deg=4), criterion=criterion)
    assert row_of(result).crossing_east_deg == pytest.approx(east_deg, abs=0.01)
    scan = result.layers["azimuth_scan"]
    at = [east_deg, 360 - east_deg, east_deg + width_deg / 2, east_deg - width_deg, 180]
    expected = [peak_db, peak_db, (peak_db - 10) / 2, -10, -10]
    assert np.interp(at, scan.azimuth_deg, scan.criterion_db) == pytest.approx(expected, abs=0.02)


def test_an_axis_above_the_arc_gets_no_relief():
    result = geosharing.gso_arc(receivers=link(lat=70, elevation_deg=13, azimuth_deg=180))
    assert set(result.layers["azimuth_scan"].criterion_db) == {-10} and result.exceeded


@pytest.mark.parametrize("lon, lat", [(0, 40), (179.995, -70)])
def test_sectors_cover_the_exceeded_azimuths(lon, lat):
    result = geosharing.gso_arc(receivers=link(lon, lat, elevation_deg=11))
    scan, sectors = result.layers["azimuth_scan"], result.layers["avoid_sectors"]
    geod = sectors.crs.get_geod()
    places = shapely.points([geod.fwd(lon, lat, a, 1000)[:2] for a in scan.azimuth_deg])
    inside, over = shapely.intersects(sectors.union_all(), places), scan.margin_db.to_numpy() < 0
    assert over.any() and inside[over].all() and sectors.is_valid.all()
    assert not inside[~(over | np.roll(over, 1) | np.roll(over, -1))].any()
    assert sectors.margin_db.min() == scan.margin_db.min()


def test_a_receiver_harmed_all_round_gets_a_disc():
    omni = link(pattern="f1336-omni", gain_dbi=10, criterion_db=-40)
    [sector] = geosharing.gso_arc(receivers=omni).layers["avoid_sectors"].itertuples()
    assert (sector.from_azimuth_deg, sector.to_azimuth_deg) == (0, 360)
    assert sector.geometry.contains(shapely.Point(0, 40))


def test_a_sector_antenna_hears_the_arc_in_front():
    hub = link(pattern="f1336-sector", gain_dbi=17, azimuth_beamwidth_deg=90, azimuth_deg=110)
    scan = geosharing.gso_arc(receivers=hub).layers["azimuth_scan"].set_index("azimuth_deg")
    assert scan.i_over_n_db[110] > scan.i_over_n_db[0] + 3


@pytest.fixture
def ridge(tmp_path):
    """A plain at 100 m that steps up to 600 m, 2 km east of 10° E."""
    heights = np.full((400, 400), 100, "float32")
    heights[:, 224:] = 600
    path, grid = tmp_path / "ridge.tif", rasterio.Affine(0.001, 0, 9.8, 0, -0.001, 50.2)
    with rasterio.open(path, "w", "GTiff", 400, 400, 1, 4326, grid, "float32") as file:
        file.write(heights, 1)
    return path


def test_terrain_weakens_satellites(ridge):
    receivers = link(10, 50, azimuth_deg=100, elevation_deg=6)
    scan = geosharing.gso_arc(receivers=receivers, terrain=ridge).layers["azimuth_scan"]
    east, west = (
        scan.query(q).i_over_n_db.max() for q in ("azimuth_deg < 115", "azimuth_deg > 245")
    )
    assert east < west - 10


def test_a_line_aims_its_ends_over_the_terrain(ridge, tmp_path):
    columns = {name: [value] for name, value in (DISH | {"name": "up", "b_height_m": 10}).items()}
    line = geopandas.GeoDataFrame(columns, geometry=[shapely.LineString([(10, 50), (10.05, 50)])])
    out = tmp_path / "line.gpkg"
    result = geosharing.gso_arc(receivers=line.set_crs(4326).to_crs(25832), terrain=ridge, out=out)
    ends = result.layers["receivers"]
    assert list(ends.name) == ["up A", "up B"]
    assert list(ends.azimuth_deg) == pytest.approx([89.98, 270.02], abs=0.01)
    slope_deg = np.degrees(np.arctan(480 / 3585))
    assert list(ends.elevation_deg) == pytest.approx([slope_deg, -slope_deg], abs=0.02)
    pd.testing.assert_frame_equal(geosharing.run(out).layers["receivers"], ends)


def test_the_budget_adds_up():
    result = geosharing.gso_arc(receivers=link(azimuth_deg=96, feeder_loss_db=2))
    lines = result.layers["budget"].value.to_numpy()
    assert lines[3:12] @ [1, -1, 1, 1, 1, 1, -1, -1, -1] == pytest.approx(lines[12], abs=0.01)
    assert lines[-1] == pytest.approx(row_of(result).margin_db)


def test_each_band_takes_its_own_mask():
    both = pd.concat([link(), link(frequency_mhz=41_000, name="other")])
    assert list(geosharing.gso_arc(receivers=both).layers["receivers"].limit) == [
        "rr21-gso-38ghz",
        "rr21-gso-41ghz",
    ]
    with pytest.raises(InputError, match="choose one with limit"):
        geosharing.gso_arc(receivers=link(frequency_mhz=23_000))


def test_many_channels_get_the_gases_of_their_own():
    rows = [link(azimuth_deg=91, frequency_mhz=f, name=str(f)) for f in (38_000, 38_150, 38_300)]
    together = row_of(geosharing.gso_arc(receivers=pd.concat(rows)), 1).i_over_n_db
    alone = row_of(geosharing.gso_arc(receivers=rows[1])).i_over_n_db
    assert together == pytest.approx(alone, abs=0.01)


def test_a_verdict_that_refraction_would_turn_is_flagged():
    azimuth, elevation, _ = plain.look(0, 0, 30, plain.on_arc(np.array(81.0)))
    aim = {"azimuth_deg": float(azimuth), "elevation_deg": float(plain.apparent(elevation, 30))}
    one = pd.DataFrame({"satellite_lon_deg": [81]})
    result = geosharing.gso_arc(
        receivers=link(lat=0, gain_dbi=52, **aim), satellites=one, no_gases=True
    )
    assert not result.exceeded and any("refraction" in each for each in result.warnings)


def test_a_derived_mask_serves_as_the_criterion_and_is_kept(tmp_path):
    mask, out = tmp_path / "mask.gpkg", tmp_path / "arc.gpkg"
    geosharing.rain_mask(length_km=0.7, fade_margin_db=14, out=mask)
    first = geosharing.gso_arc(receivers=link(), satellites=LISTED, mask=mask, out=out)
    assert first.layers["azimuth_scan"].criterion_db.max() == pytest.approx(4, abs=0.01)
    mask.unlink()
    again = geosharing.run(out)
    pd.testing.assert_frame_equal(again.layers["azimuth_scan"], first.layers["azimuth_scan"])


def test_the_scan_is_kept_for_the_worst_receivers():
    rows = [link(name=str(a), azimuth_deg=a, elevation_deg=10) for a in (0, 122, 30)]
    result = geosharing.gso_arc(receivers=pd.concat(rows), scan_links=1)
    assert set(result.layers["azimuth_scan"].name) == {"122"}
    assert set(result.layers["avoid_sectors"].name) == {"0", "122", "30"}


def is_said(words, result):
    return any(words in each for each in result.warnings)


def test_a_verdict_that_rests_on_humid_air_is_named():
    aim, low = {"azimuth_deg": 97.7, "elevation_deg": 0.5}, np.array([78.0])
    humid_db, bare_db = (plain_sum_db(0, 40, 97.7, 0.5, low, gases)[0] for gases in (True, False))
    flat = pd.DataFrame({"offset_deg": [0, 180]})
    for share, named in ((0.4, True), (0.6, False)):
        mask = flat.assign(i_over_n_db=humid_db + share * (bare_db - humid_db))
        satellites = pd.DataFrame({"satellite_lon_deg": low})
        result = geosharing.gso_arc(receivers=link(**aim), satellites=satellites, mask=mask)
        assert not result.exceeded and is_said("half its absorption", result) == named


@pytest.mark.parametrize("criterion_db, named", [(-6, True), (-10, False)])
def test_a_raised_mask_is_named(criterion_db, named):
    result = geosharing.gso_arc(receivers=link(azimuth_deg=97, criterion_db=criterion_db))
    assert is_said("raises the whole mask", result) == named


def test_a_satellites_own_pfd_is_not_dropped_in_silence():
    satellites = pd.DataFrame([{"satellite_lon_deg": 13, "operator": "X", "pfd_dbw_m2": -100}])
    result = geosharing.gso_arc(receivers=link(), satellites=satellites)
    assert is_said(": pfd_dbw_m2 was ignored", result)
