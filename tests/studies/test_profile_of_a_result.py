"""The profile tool's command agrees with the result whose settings it takes."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
from click.testing import CliRunner

import geosharing
from geosharing.cli.main import commands

ROOT = Path(__file__).parents[2]
TERRAIN = str(ROOT / "data" / "demo")


def table(path, **columns):
    pd.DataFrame([columns]).to_csv(path, index=False)
    return str(path)


def profile(source, **ends):
    out = source.with_name("profile.gpkg")
    out.unlink(missing_ok=True)
    words = [f"--{name.replace('_', '-')}={value}" for name, value in ends.items()]
    outcome = CliRunner().invoke(commands, ["profile", str(source), *words, f"--out={out}"])
    assert outcome.exit_code == 0, outcome.exception
    return geosharing.open_result(out).layers["path"].iloc[0]


def test_a_siting_maps_candidate_has_the_same_margin(tmp_path):
    # The mast is off the VSAT preset's frequency, and its register has a column of its own.
    mast = {"lon": 5.41, "lat": 44.25, "preset": "sf1486-central-omni", "frequency_mhz": 3580}
    mast = table(tmp_path / "mast.csv", name="Mast", Moc=4, **mast)
    site = table(tmp_path / "site.csv", name="Site", lon=5.44, lat=44.27)
    result = geosharing.siting_map(
        transmitters=mast,
        column="transmitters.power_dbw=Moc",
        set="transmitters.height_m=45",
        receiver="sf1486-vsat-2.4m",
        satellite_lon_deg=-27.5,
        shielding_db=12,
        candidates=site,
        terrain=TERRAIN,
        time_percent=1,
        terminal_clutter="urban",
        radius_km=4,
        resolution_m=800,
        out=tmp_path / "siting.gpkg",
    )
    path = profile(result.path, transmitter=mast, receiver_lon=5.44, receiver_lat=44.27)
    assert path.margin_db == pytest.approx(result.layers["candidates"].margin_db[0], abs=0.01)


def test_an_exclusion_zones_cells_have_the_same_margin_saved_or_live(tmp_path):
    vsat = {"lon": 5.3, "lat": 44.3, "preset": "sf1486-vsat-1.8m", "satellite_lon_deg": -27.5}
    vsat = table(tmp_path / "vsat.csv", name="Dish", frequency_mhz=3700, **vsat)
    result = geosharing.exclusion_zone(
        receivers=vsat,
        presets={"mine": {"based_on": "sf1486-terminal", "power_dbw": 5}},
        interferer="mine",
        interferer_azimuth_deg=100,
        shielding_db=[30, 15],
        propagation="p1812",
        time_percent=10,
        radius_km=20,
        resolution_m=1000,
        out=tmp_path / "zone.gpkg",
    )
    live = tmp_path / "live.json"
    live.write_text(json.dumps({"study": result.study, "options": result.options}))
    margin = result.rasters["margin"]
    to_degrees = pyproj.Transformer.from_crs(margin.crs, 4326, always_xy=True).transform
    for source, (row, column) in ((result.path, (8, 12)), (live, (25, 33))):
        lon, lat = to_degrees(*margin.transform * (column + 0.5, row + 0.5))
        path = profile(source, receiver=vsat, transmitter_lon=lon, transmitter_lat=lat)
        assert path.margin_db == pytest.approx(margin.values[row, column], abs=0.1)


def test_the_margin_changes_sign_on_a_coordination_contour(tmp_path):
    platform = {"lon": 6, "lat": 44, "preset": "m1456-cdma", "beam_count": 7}
    platform = table(tmp_path / "haps.csv", name="Sky", **platform)
    result = geosharing.coordination_contour(
        haps=platform,
        victim="f1609-subscriber-28ghz",
        victim_azimuth_deg=20,
        victim_elevation_deg=3,
        shielding_db=25,
        azimuth_step_deg=90,
        out=tmp_path / "contour.gpkg",
    )
    radial = result.layers["radials"].set_index("azimuth_deg").loc[90]
    assert 5 < radial.distance_km < 450  # and so not set by the horizon
    for inwards_m, is_met in ((0, True), (20, False)):
        lon, lat, _ = pyproj.Geod(ellps="WGS84").fwd(
            6, 44, 90, 1000 * radial.distance_km - inwards_m
        )
        path = profile(result.path, haps=platform, receiver_lon=lon, receiver_lat=lat)
        assert (path.margin_db >= 0) == is_met


def test_two_stations_of_an_interference_study_have_its_i_over_n(tmp_path):
    beams = pd.DataFrame({"haps": ["Sky", "Far"], "lon": [5.5, 9], "lat": 44.0, "power_dbw": 3})
    platform = {"lat": 44.0, "preset": "f1609-haps-28ghz"}
    fleet = pd.DataFrame(
        [platform | {"name": "Sky", "lon": 6}, platform | {"name": "Far", "lon": 9}]
    )
    link = {"lon": 5.4, "lat": 44.1, "preset": "f1609-subscriber-28ghz", "azimuth_deg": 0}
    link = table(tmp_path / "link.csv", name="Link", **link)
    result = geosharing.interference(
        haps=fleet,
        beams=beams.assign(gain_dbi=30),
        receivers=link,
        pointing="worst-case",
        shielding_db=4,
        out=tmp_path / "sum.gpkg",
    )
    sky = table(tmp_path / "sky.csv", name="Sky", lon=6, **platform)
    paths = result.layers["paths"].set_index("transmitter")
    found_db = profile(result.path, haps=sky, receiver=link).i_over_n_db
    assert np.isclose(found_db, paths.i_over_n_db["Sky"], atol=0.01)
