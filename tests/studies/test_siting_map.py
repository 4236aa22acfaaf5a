import numpy as np
import pytest
import shapely

import geosharing
from geosharing import bundled
from support import plain
from support.cases import run_case
from support.scenes import EXAMPLES, at, away, cells, hill, table, write_ground

OMNI = {"pattern": "isotropic", "height_m": 20, "bandwidth_mhz": 10}
NOISE_DBW = 10 * np.log10(1.380649e-23 * 290e7)


def test_the_map_holds_the_sum_the_shielding_and_the_allowed_area():
    places = [(20, 50), away(20, 50, 90, 8)]
    masts = table(*(at(*place, power_dbw=-22, frequency_mhz=3500, **OMNI) for place in places))
    sites = {"near": away(20, 50, 0, 1), "far": away(20, 50, 270, 14)}
    result = geosharing.siting_map(
        transmitters=masts,
        receiver=table(OMNI | {"noise_temperature_k": 290, "criterion_db": -10}),
        candidates=table(*(at(*place, name=name) for name, place in sites.items())),
        shielding_db=3,
        propagation="free-space",
        no_gases=True,
        radius_km=16,
        resolution_m=50,
    )
    ranked = result.layers["candidates"]
    assert list(zip(ranked["rank"], ranked.name, ranked.allowed, strict=True)) == [
        (1, "far", True),
        (2, "near", False),
    ]
    for row in ranked.itertuples():
        place = sites[row.name]
        bare_db = (
            plain.power_sum_db(
                [
                    -22 - plain.free_space_db(plain.GEOD.inv(*mast, *place)[2], 3500)
                    for mast in places
                ]
            )
            - NOISE_DBW
        )
        assert row.i_over_n_db == pytest.approx(bare_db - 3, abs=0.01)
        assert result.rasters["i_over_n"].at(*place) == pytest.approx(bare_db - 3, abs=0.3)
        assert result.rasters["shielding_needed"].at(*place) == pytest.approx(
            max(bare_db + 10, 0), abs=0.3
        )
        assert result.layers["allowed"].geometry[0].contains(shapely.Point(place)) == row.allowed


def test_candidates_on_terrain_see_what_receivers_there_would():
    ranked = geosharing.run(EXAMPLES / "siting-map.toml", radius_km=1, resolution_m=200).layers[
        "candidates"
    ]
    vsats = ranked[["name", "height_m", "geometry"]].assign(
        preset="sf1486-vsat-1.8m", satellite_lon_deg=-27.5, shielding_db=10
    )
    found = geosharing.interference(
        transmitters=EXAMPLES / "fwa-network.csv", receivers=vsats, terrain=bundled.DEMO
    ).layers["receivers"]
    assert list(found.set_index("name").i_over_n_db[ranked.name]) == pytest.approx(
        list(ranked.i_over_n_db), abs=0.02
    )


@pytest.mark.parametrize("receiver", ["f1609-base-b-28ghz", "f1609-subscriber-28ghz"])
def test_a_fleets_tabulated_map_equals_the_direct_sum(receiver):
    fleet = geosharing.fleet(centre_lon=10, centre_lat=45, columns=2, rows=3).layers["haps"]
    options = {
        "haps": fleet,
        "receiver": receiver,
        "pointing": "worst-case",
        "radius_km": 250,
        "resolution_m": 4000,
    }
    raster = geosharing.siting_map(**options).rasters["i_over_n"]
    lon, lat, mapped = cells(raster, 150)
    sites = table(*(at(*place) for place in zip(lon, lat, strict=True)))
    direct = geosharing.siting_map(**options | {"resolution_m": 100_000}, candidates=sites).layers[
        "candidates"
    ]
    assert mapped == pytest.approx(direct.set_index("name").i_over_n_db[sites.name], abs=0.05)


def test_a_map_from_which_the_satellite_is_hidden_is_refused():
    with pytest.raises(geosharing.InputError, match="below its horizon"):
        geosharing.run(EXAMPLES / "siting-map.toml", satellite_lon_deg=-110)


def test_an_unaimed_receiver_faces_a_cluster_if_that_is_worse_than_the_nearest():
    masts = table(
        *(at(*away(20, 50, *way), "sf1486-central-omni") for way in [(0, 19), *[(180, 20)] * 5])
    )
    options = {"transmitters": masts, "propagation": "free-space", "no_gases": True}
    placed = geosharing.interference(**options, receivers=table(at(20, 50, "sf1486-vsat-1.8m")))
    result = geosharing.siting_map(
        **options,
        receiver="sf1486-vsat-1.8m",
        candidates=table(at(20, 50)),
        centre_lon=20,
        centre_lat=50,
        resolution_m=5000,
    )
    found = [result.layers["candidates"].i_over_n_db[0], result.rasters["i_over_n"].at(20, 50)]
    assert placed.layers["paths"].transmitter.iloc[-1] == "s0"
    assert found == pytest.approx([placed.layers["receivers"].i_over_n_db[0]] * 2, abs=0.01)


def test_a_site_behind_a_ridge_from_its_satellite_is_not_allowed(tmp_path, shared_data):
    near = {"centre_lon": 17.4, "centre_lat": 50.23, "radius_km": 2, "resolution_m": 200}
    result = run_case("hidden-satellite", tmp_path, shared_data, **near)
    [site] = result.layers["candidates"].itertuples()
    assert site.margin_db > 0 and not site.allowed and result.exceeded
    assert "hidden by terrain" in site.reason and not any("best" in s for s in result.summary)
    assert not result.layers["allowed"].geometry[0].contains(site.geometry)


@pytest.mark.parametrize(
    "target",
    [
        {"satellite_lon_deg": 20},
        {"platform_lon": 20, "platform_lat": 49.7, "platform_altitude_km": 22},
    ],
)
def test_a_mountain_beyond_the_map_hides_what_the_receiver_points_at(tmp_path, target):
    """Both stand 33° high in the south, so a summit of 4000 m shades about 6 km."""
    ground = write_ground(tmp_path / "hill.tif", (19.8, 49.8, 20.2, 50.2), hill(20, 49.95, 4200, 2))
    sites = {"behind": (20, 49.995), "beyond": (20, 50.015), "beside": (20.02, 49.995)}
    result = geosharing.siting_map(
        haps=table(at(20, 50.1, "m1456-cdma", coverage_radius_km=8)),
        receiver=table({"preset": "sf1486-vsat-1.8m", "shielding_db": 60} | target),
        candidates=table(*(at(*place, name=name) for name, place in sites.items())),
        terrain=ground,
        centre_lon=20,
        centre_lat=50,
        radius_km=2,
        resolution_m=200,
    )
    ranked, [allowed] = result.layers["candidates"], result.layers["allowed"].geometry
    assert ranked.name.iloc[-1] == "behind" and list(ranked.allowed) == [True, True, False]
    assert [allowed.contains(shapely.Point(p)) for p in sites.values()] == [False, True, True]


@pytest.mark.parametrize(("slope_deg", "share_percent"), [(25, 100), (40, 0)])
def test_a_slope_hides_the_satellite_only_if_it_is_steeper(tmp_path, slope_deg, share_percent):
    """The satellite stands 33° high in the south, and the ground rises towards it."""
    rise_m_per_deg = 111_200 * np.tan(np.radians(slope_deg))
    ground = write_ground(
        tmp_path / "slope.tif",
        (19.97, 49.98, 20.03, 50.02),
        lambda x, y: 2100 + (50 - y) * rise_m_per_deg,
    )
    dish = {"preset": "sf1486-vsat-1.8m", "satellite_lon_deg": 20, "height_m": 2}
    result = geosharing.siting_map(
        haps=table(at(20, 50.1, "m1456-cdma", coverage_radius_km=8)),
        receiver=table(dish | {"shielding_db": 60}),
        terrain=ground,
        centre_lon=20,
        centre_lat=50,
        radius_km=1,
        resolution_m=200,
    )
    assert result.layers["allowed"].map_percent.sum() == pytest.approx(share_percent)


@pytest.mark.parametrize("source", ["mast", "platform", "mast in free space"])
@pytest.mark.parametrize("has_terrain", [False, True])
def test_trees_hide_the_satellite_as_they_do_for_satellite_link(tmp_path, source, has_terrain):
    """The satellite stands 33° high in the south, so trees of 58 m shade 86 m of level ground."""
    box = 19.98, 49.98, 20.02, 50.02
    trees = write_ground(tmp_path / "t.tif", box, lambda x, y: 58.0 * (y < 50.00005), 1e-4)
    ground = write_ground(tmp_path / "g.tif", (19.8, 49.8, 20.2, 50.2), lambda x, y: 200 + 0 * x)
    scene = {"clutter": trees, "terrain": ground if has_terrain else []}
    dish = {"preset": "sf1486-vsat-1.8m", "satellite_lon_deg": 20, "height_m": 2}
    sites = [at(*away(20, 50, 0, m / 1000), name=f"{m} m") for m in (-200, 20, 80, 92, 200)]
    sources = {
        "mast": {"transmitters": table(at(20, 50.015, "sf1486-central-omni"))},
        "platform": {"haps": table(at(20, 50.1, "m1456-cdma", coverage_radius_km=8))},
    }[source.split()[0]] | ({"propagation": "free-space"} if "free" in source else {})
    result = geosharing.siting_map(
        receiver=table(dish | {"shielding_db": 120}),
        candidates=table(*sites),
        **scene | sources | {"centre_lon": 20, "centre_lat": 50},
        radius_km=0.3,
        resolution_m=50,
    )
    links = geosharing.satellite_link(
        receivers=table(*(each | dish for each in sites)), eirp_dbw=40, skylines=1, **scene
    ).layers["links"]
    ranked = result.layers["candidates"].set_index("name").loc[[each["name"] for each in sites]]
    links, [allowed] = links.set_index("name").loc[ranked.index], result.layers["allowed"].geometry
    expected = [False, False, False, True, True]
    assert list(ranked.allowed) == list(links.clearance_deg >= 0) == expected
    assert list(ranked.within(allowed).drop("92 m")) == [False, False, False, True]
    assert f"trees or buildings at {np.degrees(np.arctan(56 / 50)):.1f}°" in ranked.reason["20 m"]
    assert "options-without-effect" not in {each.code for each in result.messages}
