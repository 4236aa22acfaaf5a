"""Border checks under the rules in force, against plain calculations."""

import json
import shutil
import sqlite3
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import geosharing
from geosharing.cli.limits import limits
from geosharing.errors import InputError
from geosharing.io import catalogue
from support import plain
from support.cases import run_case
from support.near_border import EAST, HOME, NADIR, bare, codes, margins
from support.results import assert_same
from support.scenes import at, away, boxes, table

FORMAT_1 = Path(__file__).parents[1] / "stored" / "format-1" / "border-check.gpkg"


def ramp(t, level, slope):
    return level + slope * (np.clip(t, 11, 80) - 11)


def at_2140(t, is_list_a):
    fixed = np.select(
        [t <= 2, t <= 20, t <= 48], [-150, -150 + 1.78 * (t - 2), -118 + 0.215 * (t - 20)], -112
    )
    masks = [np.full_like(t, -111), np.where(t < 80, ramp(t, -144.55, 0.45), -113.55), fixed]
    own = [ramp(t, -145, 0.4347), np.interp(t, [5, 25], [-165, -130])]
    return np.min(masks + own * is_list_a, axis=0)


def at_945(t, is_list_a):
    base_stations = np.where(t <= 8.3, -136 + 0.21 * np.maximum(t, 0) ** 2, -121.8 + 0.08 * t)
    masks = [np.full_like(t, -114), base_stations]
    return np.min(masks + [ramp(t, -150, 0.3912)] * is_list_a, axis=0)


def least_db(margins_db, bounds):
    """A dense grid over the box, then ever finer ones around its best points."""
    west, south, east, north = bounds
    lon, lat = np.mgrid[west:east:301j, south:north:151j].reshape(2, -1)
    reach = np.array([(east - west) / 300, (north - south) / 150])
    for _ in range(4):
        margin = margins_db(lon, lat)
        best = np.argsort(margin)[:25]
        dx, dy = (g.ravel() for g in np.meshgrid(*np.outer(reach, np.linspace(-1, 1, 11))))
        lon = np.clip(lon[best, None] + dx, west, east).ravel()
        lat = np.clip(lat[best, None] + dy, south, north).ravel()
        reach /= 5
    return margin.min()


def hibs(lon=NADIR[0], lat=NADIR[1], **columns):
    own = {"coverage_radius_km": 45, "beam_count": 19} | columns
    return table(at(lon, lat, "m1456-cdma", **own))


def dish(lon, lat, frequency_mhz, power_dbw, **columns):
    own = {"pattern": "f699", "gain_dbi": 40, "height_m": 10, "bandwidth_mhz": 10}
    return table(at(lon, lat, frequency_mhz=frequency_mhz, power_dbw=power_dbw, **own | columns))


def outcomes(result):
    return dict(zip(result.layers["rules"].rule, result.layers["rules"].outcome, strict=True))


@pytest.mark.parametrize("neighbour", ["Belarus", "Lithuania"])
@pytest.mark.parametrize(("frequency_mhz", "mask"), [(2140, at_2140), (945, at_945)])
def test_the_default_margin_is_that_of_brute_force(frequency_mhz, mask, neighbour):
    result = geosharing.border_check(
        haps=hibs(frequency_mhz=frequency_mhz), borders=boxes(Poland=HOME, **{neighbour: EAST})
    )

    def margins_db(lon, lat):
        platform = plain.ecef(*NADIR, 22_000)
        _, elevation, range_m = plain.look(lon, lat, 0.0, platform)
        eirp = plain.m1456_eirp_dbw(platform, result.layers["beams"], plain.ecef(lon, lat, 0.0))
        pfd = eirp - 10 * np.log10(4 * np.pi * range_m**2 * 5)
        return mask(plain.apparent_deg(elevation), neighbour == "Belarus") - pfd

    verdicts = result.layers["verdicts"]
    assert verdicts.margin_db.min() == pytest.approx(least_db(margins_db, EAST), abs=0.02)
    assert set(verdicts.status) == {"in force"}
    assert "neighbour-country-unknown" not in codes(result)


def test_a_neighbour_that_cannot_be_told_gets_the_stricter_masks():
    result = geosharing.border_check(haps=bare(*NADIR, 2140, -20), borders=boxes(PL=HOME, Far=EAST))
    assert outcomes(result)["res221-fixed-list-a"] == "exceeded"
    assert "neighbour-country-unknown" in codes(result)


def test_a_quiet_platform_is_compliant_and_its_gaps_are_listed(tmp_path):
    result = geosharing.border_check(
        haps=bare(*NADIR, 2140, -50), borders=boxes(Poland=HOME, Lithuania=EAST)
    )
    assert not result.exceeded and result.summary[0].startswith("Compliant")
    assert outcomes(result) == {
        "res221-oob-mss": "not checked",
        **dict.fromkeys(["rr-5.388a", "res221-terminals", "res221-base-stations"], "held"),
        "res221-fixed": "held",
        **dict.fromkeys(["res221-mobile-list-a", "res221-fixed-list-a"], "not applicable"),
        "res221-oob-mss-region-2": "not applicable",
        "res221-oob-fixed": "not applicable",
    }
    page = geosharing.write_report(result, tmp_path / "r.html").read_text("utf-8")
    top = page[page.index('id="verdict"') : page.index("<figure")]
    assert "edition of 2024" in top and "Not checked: “HIBS out of band, mobile earth" in top


def test_a_band_that_is_not_open_is_a_finding(tmp_path):
    result = run_case("band-not-open", tmp_path, neighbour="Aruba")
    assert result.exceeded and outcomes(result)["rr-5.388a"] == "exceeded"
    assert "not within a band that is identified" in result.summary[0]


@pytest.mark.parametrize(
    ("place", "frequency_mhz", "columns", "rule", "outcome", "verdict"),
    [
        ((134, -25), 1800, {}, "rr-5.388a", "exceeded", "exceeded"),  # receive only in Region 3
        ((134, -25), 1830, {}, "res221-aeronautical", "held", "compliant"),
        ((134, -25), 800, {}, "rr-5.314a", "held", "compliant"),
        ((104, 33), 800, {}, "rr-5.314a", "exceeded", "exceeded"),  # not in China
        ((134, -25), 2140, {"altitude_km": 30}, "rr-5.388a", "exceeded", "exceeded"),
        ((134, -25), 2600, {}, "res218-terminals", "not checked", "incomplete"),
        ((134, -25), 28000, {}, "res145-band", "not checked", "incomplete"),
        ((134, -25), 27200, {}, "res166-band", "exceeded", "exceeded"),
        ((134, -25), 3500, {}, None, None, "incomplete"),
        ((-100, 40), 1830, {}, "res221-aeronautical", "needs agreement", "incomplete"),
        ((24, -2), 1830, {}, "res221-aeronautical", "not applicable", "compliant"),
    ],
)
def test_what_the_place_and_band_decide(place, frequency_mhz, columns, rule, outcome, verdict):
    result = geosharing.border_check(haps=bare(*place, frequency_mhz, -80, **columns))
    assert outcomes(result).get(rule) == outcome
    assert result.layers["verdicts"].verdict[0] == verdict
    assert result.exceeded != result.summary[0].startswith("Compliant") == (verdict == "compliant")


def test_the_released_name_of_resolution_166s_mobile_mask_serves_both_bands():
    for frequency_mhz, name in ((24400, "res166-mobile"), (27200, "res166-mobile-27ghz")):
        platform, borders = bare(*NADIR, frequency_mhz, -50), boxes(Poland=HOME, Lithuania=EAST)
        result = geosharing.border_check(haps=platform, borders=borders, limit="res166-mobile")
        assert list(result.layers["verdicts"].limit) == [name]


def test_consent_lifts_only_what_it_can():
    study = {"borders": boxes(Poland=HOME, Lithuania=EAST)}
    study["haps"] = bare(*NADIR, 2140, -10, out_of_band_attenuation_db=0)
    one = outcomes(geosharing.border_check(**study, agreed="Lithuania:res221-base-stations"))
    assert (one["res221-base-stations"], one["res221-fixed"]) == ("agreed", "exceeded")
    result = geosharing.border_check(**study, agreed="Lithuania")
    assert result.exceeded and set(result.layers["exceedances"].limit) == {"res221-oob-mss"}
    study["haps"]["out_of_band_attenuation_db"] = 60
    assert not geosharing.border_check(**study, agreed="Lithuania").exceeded
    eased = geosharing.back_off(**study, agreed="Lithuania")
    assert not eased.exceeded and eased.layers["beams"].back_off_db.max() == 0
    with pytest.raises(InputError, match="did you mean res221-fixed"):
        geosharing.border_check(**study, agreed="Lithuania:res221-fixd")


def test_the_trough_before_the_arc_is_found_and_a_standoff_leaves_it():
    north = (9, 45.1, 11, 45.6)
    study = {"haps": bare(10, 45, 38500, -50), "borders": boxes(IT=(5, 40, 15, 45.1), CH=north)}
    result = geosharing.border_check(**study, limit="res168-gso", no_gases=True)
    platform = plain.ecef(10, 45, 20_000)
    lat = np.linspace(45.1, 45.6, 50_001)
    _, elevation, range_m = plain.look(10.0, lat, 0.0, platform)
    satellite = plain.look(10.0, lat, 0.0, plain.ecef(10, 0, 35_786_033))[1]
    pfd = -50 - 10 * np.log10(4 * np.pi * range_m[np.argmin(abs(elevation - satellite))] ** 2)
    assert margins(result)["res168-gso"] == pytest.approx(-169.9 - pfd, abs=0.02)
    with_gases = geosharing.border_check(**study)
    assert 0.2 < margins(with_gases)["res168-gso"] - margins(result)["res168-gso"] < 1.5
    assert outcomes(with_gases)["res168-ngso"] == "needs agreement"
    # At 20 km, a platform stands 10° high out to 108.0 km. The border is 11.1 km away.
    [move] = (
        geosharing.back_off(**study, standoff=True, limit="res168-ngso")
        .layers["standoff"]
        .itertuples()
    )
    assert move.distance_km == pytest.approx(108.0 - 11.1, abs=0.3)


def test_field_strength_on_the_border_and_inside_it():
    omni = {"pattern": "isotropic", "gain_dbi": 0, "height_m": 3, "bandwidth_mhz": 10}
    study = {
        "transmitters": table(
            at(*away(23.5, 52.5, 270, 4), frequency_mhz=800, power_dbw=0, **omni)
        ),
        "borders": boxes(Poland=HOME, Lithuania=EAST),
        "limit": "ecc-11-04",
        "propagation": "free-space",
        "no_gases": True,
    }
    result = geosharing.border_check(**study)
    for name, level, km in (("ecc-11-04-border", 59, 4), ("ecc-11-04-inside", 41, 10)):
        field = 20 * np.log10(np.sqrt(30 * 0.5) / (1000 * km) * 1e6)  # half a watt in 5 MHz
        assert margins(result)[name] == pytest.approx(level - field, abs=0.03)
    assert "limit-names-another-model" in codes(result)
    cut_db = geosharing.back_off(**study).layers["transmitters"].back_off_db[0]
    assert cut_db == pytest.approx(-margins(result).min(), abs=0.03)


def test_limits_on_emissions_and_their_back_off():
    alone = {"borders": boxes(Brazil=(-60, -20, -40, 0), Peru=(-80, -20, -78, 0))}
    platform = bare(-50, -10, 27200, -4.7)
    result = geosharing.back_off(haps=platform, **alone)
    before = result.layers["verdicts_before"].set_index("limit").margin_db
    assert before["res166-eirp-27ghz"] == pytest.approx(-6, abs=0.01)
    assert result.layers["beams"].back_off_db[0] == pytest.approx(6, abs=0.03)
    assert not result.exceeded and outcomes(result)["res166-eirp-27ghz"] == "held"

    def margin_db(rule, frequency_mhz, **aim):
        station = dish(-50, -10, frequency_mhz, 0, **aim)
        return margins(geosharing.border_check(transmitters=station, limit=rule, **alone))[rule]

    density, at_arc = 40 - 10, {"satellite_lon_deg": -20}
    assert margin_db("res166-ground-eirp-arc", 26000, **at_arc) == pytest.approx(0.5 - density)
    # Due north the arc is at 78.2°, and a satellite inclined by 5° is at 72.4°.
    off_beam = plain.f699_dbi(
        plain.look(-50, -10, 10.0, plain.ecef(-50, 5, 35_786_000))[1] - 60, 40
    )
    found = margin_db("res166-ground-eirp-arc", 26000, azimuth_deg=0, elevation_deg=60)
    assert found == pytest.approx(0.5 - (off_beam - 10), abs=0.05)
    for elevation_deg, level in ((15, 28), (15.1, 22.57), (31, 6.4)):
        found = margin_db("res122-ground-eirp", 47300, azimuth_deg=0, elevation_deg=elevation_deg)
        assert found == pytest.approx(level - density, abs=0.01)
    assert margin_db("rr-21.3", 7000) == pytest.approx(55 - 40)
    assert margin_db("rr-21.5-1ghz", 7000, feeder_loss_db=2) == pytest.approx(15)
    assert margin_db("rr-21.4", 7000, **at_arc) == pytest.approx(47 - 40, abs=0.01)
    assert margin_db("rr-21.2-1ghz", 7000, **at_arc) == pytest.approx(35 - 40, abs=0.01)
    found = margin_db("rr-21.8-15ghz", 28000, azimuth_deg=90, elevation_deg=10)
    assert found == pytest.approx(64 - (plain.f699_dbi(np.array(10), 40) - 10), abs=0.01)


def test_a_result_repeats_under_its_own_rules(tmp_path):
    stations = table(
        *(bare(*NADIR, mhz, -30).iloc[0].to_dict() | {"name": f"p{mhz}"} for mhz in (945, 2140))
    )
    first = geosharing.border_check(
        haps=stations, borders=boxes(Poland=HOME, Belarus=EAST), out=tmp_path / "a.gpkg"
    )
    again = geosharing.run(tmp_path / "a.gpkg")
    assert_same(first, again)
    assert (outcomes(again), again.summary) == (outcomes(first), first.summary)
    stored = next(each for each in first.options["limit"] if each["name"] == "res221-terminals")
    older = geosharing.run(tmp_path / "a.gpkg", limit=stored | {"pfd_dbw_m2": [-100, -100]})
    assert margins(older).min() == pytest.approx(margins(first)["res221-terminals"] + 11)
    assert "limit-superseded" in codes(older)


def test_format_1_without_stored_limits_repeats_under_the_defaults_of_its_day(tmp_path):
    path = shutil.copy(FORMAT_1, tmp_path / "old.gpkg")
    with sqlite3.connect(path) as file:
        [options] = file.execute("SELECT value FROM study WHERE key = 'options'").fetchone()
        changed = json.dumps(json.loads(options) | {"limit": []})
        file.execute("UPDATE study SET value = ? WHERE key = 'options'", [changed])
    file.close()
    result = geosharing.run(path)
    verdicts = result.layers["verdicts"]
    assert (set(verdicts.limit), set(verdicts.status)) == ({"m1456-cochannel"}, {"recommendation"})
    assert {"edition-not-checked", "limit-is-recommendation"} <= codes(result)


def test_a_pfd_map_shows_the_margin():
    result = geosharing.pfd_map(
        haps=bare(*NADIR, 945, -20),
        borders=boxes(Poland=HOME, Belarus=EAST),
        limit="in-force",
        radius_km=100,
        resolution_m=1000,
    )
    for lon, is_list_a in ((21.6, False), (23.8, True)):
        _, elevation, range_m = plain.look(lon, 52.5, 0.0, plain.ecef(*NADIR, 20_000))
        pfd = -20 - 10 * np.log10(4 * np.pi * range_m**2)
        expected = at_945(np.array([plain.apparent_deg(elevation)]), is_list_a)[0] - pfd
        assert result.rasters["margin"].at(lon, 52.5) == pytest.approx(expected, abs=0.1)


def test_the_command_says_what_applies_and_draws_it(tmp_path):
    words = [
        "--kind",
        "haps",
        "--frequency-mhz",
        "2140",
        "--lon",
        "22.7",
        "--lat",
        "52.5",
        "--json",
        "--neighbour",
    ]

    def applying(*more):
        entries = json.loads(CliRunner().invoke(limits, [*words, *more]).stdout)
        return {each["name"] for each in entries if each["applies"] == "yes"}

    extra = applying("Belarus", "--plot", str(tmp_path / "m.svg")) - applying("Ukraine")
    assert extra == {"res221-mobile-list-a", "res221-fixed-list-a", "res221-oob-fixed"}
    assert "res221-fixed-list-a" in (tmp_path / "m.svg").read_text("utf-8")


def test_every_bundled_rule_has_a_title_that_its_copies_do_not_take(tmp_path):
    cited = {(rule.title, rule.source) for rule in catalogue.rules().values() if rule.title}
    assert len(cited) == len(catalogue.rules())
    (tmp_path / "own.toml").write_text('[ours]\nbased_on = "res221-fixed"\npfd_dbw_m2 = -100\n')
    assert catalogue.read_rules([tmp_path / "own.toml"])[0].title == ""
