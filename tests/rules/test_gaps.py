"""Where borders, names or rules leave something open, a verdict neither overclaims nor gives up."""

import geopandas
import numpy as np
import pytest
import shapely
from click.testing import CliRunner

import geosharing
from geosharing.cli.limits import limits
from geosharing.io import catalogue
from support.near_border import EAST, HOME, NADIR, bare, codes, margins
from support.scenes import at, away, boxes, table

FREE = {"propagation": "free-space", "no_gases": True}
STRAIGHT = [(23.5, 51), (23.5, 54)]
INSIDE = {"name": "inside", "field_strength_dbuv_m": 41, "inside_km": 6, "bandwidth_khz": 10_000}


def line(points):
    shape = shapely.LineString(points).segmentize(0.05)
    return geopandas.GeoDataFrame({"name": ["Belarus"]}, geometry=[shape], crs=4326)


def mast(lon, lat, **columns):
    own = {"pattern": "isotropic", "gain_dbi": 0, "height_m": 3, "bandwidth_mhz": 10}
    return table(at(lon, lat, frequency_mhz=800, power_dbw=0, **own | columns))


def inside_margin_db(km):
    return 41 - 20 * np.log10(np.sqrt(30) / (1000 * km) * 1e6)


@pytest.mark.parametrize("km", [1, 6, 20])
@pytest.mark.parametrize("points", [STRAIGHT, STRAIGHT[::-1], [(23.5, 52.49), (23.5, 52.51)]])
def test_the_line_inside_lies_behind_a_border_line(points, km):
    station = mast(*away(23.5, 52.5, 270, km))
    result = geosharing.border_check(
        transmitters=station, borders=line(points), limit=INSIDE, **FREE
    )
    if sorted(points) == STRAIGHT:
        assert margins(result)["inside"] == pytest.approx(inside_margin_db(km + 6), abs=0.03)
    else:  # it curls round a short line's ends, to one step past abreast of them
        assert inside_margin_db(np.hypot(km, 6)) - 0.7 < margins(result)["inside"]
        assert margins(result)["inside"] < inside_margin_db(km + 6) + 0.03


def test_a_meandering_line_gives_the_margin_of_its_polygon():
    lat = np.linspace(52, 53, 400)
    points = list(zip(23.5 + 0.03 * np.sin(300 * lat), lat, strict=True))
    area = line(points).set_geometry([shapely.Polygon([*points, (25, 53), (25, 52)])], crs=4326)
    found = [
        margins(
            geosharing.border_check(
                transmitters=mast(23.38, 52.5), borders=borders, limit=INSIDE, **FREE
            )
        )["inside"]
        for borders in (line(points), area)
    ]
    assert found[0] == pytest.approx(found[1], abs=0.03)


def test_a_line_inside_that_is_beyond_the_radius_is_not_passed():
    study = {"borders": line(STRAIGHT), "limit": INSIDE, "radius_km": 5} | FREE
    result = geosharing.border_check(transmitters=mast(23.47, 52.5), **study)
    assert list(result.layers["verdicts"].verdict) == ["incomplete"]


def test_a_station_behind_a_line_is_warned_of():
    study = {"borders": line(STRAIGHT), "limit": INSIDE} | FREE
    for lon, is_behind in ((25, True), (22.5, False)):
        result = geosharing.border_check(transmitters=mast(lon, 52.5), **study)
        assert ("station-behind-line" in codes(result)) == is_behind


def test_a_line_shows_an_excess_in_the_territory_but_never_compliance():
    study = {"borders": line(STRAIGHT), "limit": "res221-terminals"}
    loud = geosharing.border_check(haps=bare(*NADIR, 2140, 0), **study)
    # 1 W over a sphere of 57.9 km is −106.25 dB(W/m²).
    assert margins(loud).min() == pytest.approx(-4.75, abs=0.03)
    assert list(loud.layers["verdicts"].verdict) == ["exceeded"]
    eased = geosharing.back_off(haps=bare(*NADIR, 2140, 0), standoff=True, **study)
    assert eased.exceeded and list(eased.layers["verdicts"].verdict) == ["incomplete"]
    assert list(eased.layers["standoff"].outcome) == ["unknown"]
    assert not any(each.startswith(("Compliant", "Standoff")) for each in eased.summary)


@pytest.mark.parametrize(
    ("frequency_mhz", "outcome"), [(2000, "unknown"), (2600, "unknown"), (2140, "not needed")]
)
def test_a_standoff_is_unknown_while_a_check_is_lacking(frequency_mhz, outcome):
    result = geosharing.back_off(
        haps=bare(*NADIR, frequency_mhz, -70),
        borders=boxes(Poland=HOME, Belarus=EAST),
        standoff=True,
    )
    assert list(result.layers["standoff"].outcome) == [outcome]


@pytest.mark.parametrize(("protected", "verdict"), [("Spain", "compliant"), ("Peru", "incomplete")])
def test_an_agreement_with_a_country_out_of_view_is_met_if_the_borders_hold_it(protected, verdict):
    result = geosharing.border_check(
        haps=bare(*NADIR, 2140, 0),
        borders=boxes(Poland=HOME, Belarus=EAST, Spain=(-5, 38, 0, 42)),
        limit={"name": "own", "pfd_dbw_m2": -150, "bandwidth_khz": 1000, "protects": protected},
    )
    assert list(result.layers["verdicts"].verdict) == [verdict]
    assert result.summary[0].lower().startswith(verdict)


def test_any_name_of_a_country_finds_it_in_the_borders():
    result = geosharing.border_check(
        haps=bare(*NADIR, 2140, -30, administration="Polonia"),
        borders=boxes(Polska=HOME, Lietuva=EAST, Білорусь=(23.5, 53, 26, 54)),
        agreed="Litauen",
    )
    verdicts = result.layers["verdicts"]
    assert set(verdicts.administration) == {"Lietuva", "Білорусь"}
    assert set(verdicts.administration[verdicts.limit.str.endswith("list-a")]) == {"Білорусь"}
    # The consent is stated, although the same rule is exceeded in the other neighbour.
    assert any("consent: res221-base-stations in Lietuva." in each for each in result.summary)


def test_the_edition_is_claimed_only_if_one_of_its_rules_was_decided():
    study = {"borders": boxes(Poland=HOME, Belarus=EAST)}
    own = {"name": "own", "pfd_dbw_m2": -100, "bandwidth_khz": 1000, "status": "in force"}
    for result in (
        geosharing.border_check(haps=bare(*NADIR, 2140, -30), limit=own, **study),
        geosharing.border_check(transmitters=mast(*NADIR).assign(frequency_mhz=31_100), **study),
    ):
        assert "edition-not-checked" in codes(result)


def test_a_map_counts_a_limit_only_as_far_inside_as_it_holds():
    study = {"transmitters": mast(*away(23.5, 52.5, 270, 4)), "limit": INSIDE} | FREE
    study |= {"radius_km": 15, "resolution_m": 200}
    margin = geosharing.pfd_map(borders=boxes(Poland=HOME, Belarus=EAST), **study).rasters["margin"]
    assert np.nanmin(margin.values) == pytest.approx(inside_margin_db(10), abs=0.2)
    margin = geosharing.pfd_map(borders=line(STRAIGHT), **study).rasters["margin"]
    assert margin.at(*away(23.5, 52.5, 90, 8)) == pytest.approx(inside_margin_db(12), abs=0.2)


def test_a_map_of_the_margin_warns_of_a_closed_band():
    result = geosharing.pfd_map(
        haps=bare(*NADIR, 1750, -60),
        borders=boxes(Poland=HOME, Belarus=EAST),
        limit="in-force",
        resolution_m=20_000,
    )
    assert "band-not-open-whatever-the-margin" in codes(result)


def test_a_stored_figure_that_has_been_confirmed_since_says_so():
    [stored] = catalogue.as_option([catalogue.rules()["res168-fixed"]])
    assert catalogue.written_rule(stored | {"confirmed": False}).confirmed


def test_one_band_will_do_for_a_list():
    [rule] = catalogue.read_rules([INSIDE | {"bands_mhz": [790, 862]}])
    assert rule.bands_mhz == [(790, 862)]


def test_the_list_of_limits_names_successors_and_doubtful_bands():
    said = CliRunner().invoke(limits, ["res221-imt", "res221-terminals"]).stdout
    assert "now res221" in said and "except at 1885-1980" in said
