"""Contours, zones and maps count every carrier, neighbouring channels and blocking."""

import numpy as np
import pytest
import shapely

import geosharing
from support.cases import run_case
from support.scenes import at, away, table

HERE, FREE = (20, 50), {"propagation": "free-space", "no_gases": True}
BASE = {"pattern": "isotropic", "height_m": 10, "frequency_mhz": 3750, "bandwidth_mhz": 100}
BASE |= {"power_dbw": 10}
EAR = {"pattern": "isotropic", "height_m": 10, "frequency_mhz": 3820, "bandwidth_mhz": 36}
EAR |= {"noise_temperature_k": 100, "criterion_db": -10}
HARMS = {
    "neighbouring channel": (BASE | {"aclr_db": 45}, EAR | {"acs_db": 40}),
    "assumed isolation": (BASE | {"power_dbw": -25}, EAR),
    "blocking": (
        BASE | {"aclr_db": 80},
        EAR
        | {
            "acs_db": 80,
            "blocking_dbm": -70,
            "front_end_low_mhz": 3400,
            "front_end_high_mhz": 4200,
        },
    ),
}


def margins_db(transmitters, places, receiver=EAR, **options):
    receivers = table(*(at(*place, **receiver) for place in places))
    found = geosharing.interference(transmitters=transmitters, receivers=receivers, **options)
    return found.layers["receivers"].set_index("name").loc[receivers.name]


def test_all_the_carriers_on_a_mast_are_summed(tmp_path):
    layers = run_case("carriers-not-summed", tmp_path, azimuth_step_deg=90).layers
    contours = layers["contours"].set_index("station")
    assert list(contours.index) == [f"Carrier {n}" for n in range(1, 17)]
    assert contours.max_distance_km.nunique() == 1 and "summed_zone" not in layers
    end = layers["radials"].geometry[0]
    dish = at(end.x, end.y, "sf1486-vsat-1.8m", frequency_mhz=3502.6, bandwidth_mhz=9)
    check = run_case("carriers-not-summed", tmp_path, file="check.toml", receivers=table(dish))
    assert check.layers["receivers"].margin_db[0] == pytest.approx(0, abs=0.05)


def test_a_contour_is_the_same_however_its_rows_are_split():
    sector = at(*HERE, "sf1486-central-sector", azimuth_deg=10)
    sectors = [sector | {"sector_count": 1, "azimuth_deg": each} for each in (10, 130, 250)]
    halves = [each | {"power_dbw": -1 - 10 * np.log10(2)} for each in sectors * 2]
    whole, *split = (
        geosharing.coordination_contour(
            transmitters=table(*rows), victim="sf1486-vsat-1.8m", shielding_db=35
        ).layers["radials"]
        for rows in ([sector], sectors, halves)
    )
    for radials in split:
        assert list(radials.distance_km[-360:]) == pytest.approx(list(whole.distance_km), rel=2e-3)


@pytest.mark.parametrize("other", ["transmitters", "haps"])
def test_the_summed_zone_holds_what_no_station_exceeds_alone(other):
    """Each brings two thirds of the criterion to the place between them."""
    lamp = {"pattern": "isotropic", "frequency_mhz": 3820, "bandwidth_mhz": 1}
    mast = at(*away(*HERE, 270, 20), **lamp, height_m=10, power_dbw=-14.7, name="mast")
    sources = {"transmitters": table(mast, mast | at(*away(*HERE, 90, 20), name="other"))}
    if other == "haps":
        platform = at(*HERE, **lamp, altitude_km=20, power_dbw=-14.7)
        sources = {"transmitters": table(mast), "haps": table(platform)}
    result = geosharing.coordination_contour(victim=table(EAR), **sources, **FREE)
    assert -2 < margins_db(places=[HERE], **sources, **FREE).margin_db.iloc[0] < -1
    contours, [zone] = result.layers["contours"], result.layers["summed_zone"].itertuples()
    assert zone.geometry.contains(shapely.Point(HERE)) and not zone.clipped
    assert not contours.contains(shapely.Point(HERE)).any()
    assert any("outside their own contours" in line for line in result.summary)
    outline = shapely.get_coordinates(zone.geometry.convex_hull)[::10]
    assert margins_db(places=outline, **sources, **FREE).margin_db.between(-0.1, 0.5).all()


@pytest.mark.parametrize("harm", HARMS)
def test_contours_and_zones_end_where_interference_has_no_margin(harm):
    base, ear = HARMS[harm]
    masts, options = table(at(*HERE, **base)), FREE | {"azimuth_step_deg": 90}
    contour = geosharing.coordination_contour(transmitters=masts, victim=table(ear), **options)
    zone = geosharing.exclusion_zone(
        receivers=table(at(*HERE, **ear)), interferer=table(base), resolution_m=200, **options
    )
    for result in contour, zone:
        radials = result.layers["radials"]
        [row] = margins_db(masts, [radials.geometry[0].coords[0]], ear, **FREE).itertuples()
        assert row.least_margin_db == pytest.approx(0, abs=0.05) and not radials.clipped.any()
        assert row.mechanism == ("blocking" if harm == "blocking" else "neighbouring channel")


@pytest.mark.parametrize("harm", HARMS)
def test_a_siting_map_judges_as_interference_does(harm):
    base, ear = HARMS[harm]
    masts, places = table(at(*HERE, **base)), [away(*HERE, 0, km) for km in (1, 30)]
    result = geosharing.siting_map(
        transmitters=masts,
        receiver=table(ear),
        candidates=table(*(at(*place) for place in places)),
        radius_km=32,
        resolution_m=500,
        **FREE,
    )
    found = margins_db(masts, places, ear, **FREE)
    ranked = result.layers["candidates"].set_index("name").loc[found.index]
    near = "incomplete" if harm == "assumed isolation" else "exceeded"
    assert list(ranked.verdict) == list(found.verdict) == [near, "compliant"]
    assert list(ranked.allowed) == list(ranked.reason.isna()) == [False, True]
    said = {"blocking": "front end", "assumed isolation": "assumed"}.get(harm, "I/N")
    assert said in ranked.reason.iloc[0]
    for column in "i_over_n_db", "blocking_margin_db":
        assert ranked[column].iloc[0] == pytest.approx(found[column].iloc[0], abs=0.01, nan_ok=True)
    mapped = [result.rasters[name].at(*places[0]) for name in ("i_over_n", "shielding_needed")]
    assert mapped == pytest.approx(
        [found.i_over_n_db.iloc[0], -found.least_margin_db.iloc[0]], abs=0.02
    )
    assert list(result.layers["allowed"].geometry[0].contains(shapely.points(places))) == [
        False,
        True,
    ]
