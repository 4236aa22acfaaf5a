"""`plan` against trying every choice with the ordinary studies, and its plans in those studies."""

import itertools

import numpy as np
import pytest

import geosharing
from geosharing import InputError
from geosharing.analysis.planning.borders import BorderLimits
from geosharing.analysis.planning.wanted import links_of
from support.scenes import at, away, boxes, hill, table, write_ground

HOME = 5.0, 45.0
MAST = {"frequency_mhz": 3510, "bandwidth_mhz": 20, "height_m": 30, "power_dbw": -12}
OMNI = MAST | {"pattern": "f1336-omni", "gain_dbi": 10}
SECTOR = MAST | {"pattern": "f1336-sector", "gain_dbi": 15, "azimuth_beamwidth_deg": 90}
TERMINAL = table({"pattern": "f699", "gain_dbi": 18, "height_m": 8, "noise_figure_db": 17})
BORDERS = boxes(Home=(4, 44, 5.2, 46), East=(5.2, 44.97, 5.22, 45.03))
ONE_COUNTRY = boxes(Home=(4, 44, 6, 46))


def place(azimuth_deg, km, preset=None, /, **columns):
    return at(*away(*HOME, azimuth_deg, km), preset, **columns)


def homes(count=50):
    rng = np.random.default_rng(3)
    spots = rng.uniform([0, 0.5], [360, 11], (count, 2))
    return table(*(place(*each, weight=rng.integers(1, 9)) for each in spots))


def limit(pfd_dbw_m2):
    level = {"angle_deg": [0], "pfd_dbw_m2": [pfd_dbw_m2], "bandwidth_khz": 1000}
    return {"name": "own", "place": "border", "height_m": 10} | level


def vsat(**columns):
    return table(place(200, 16, "sf1486-vsat-1.8m", name="VSAT", satellite_lon_deg=-30, **columns))


def plan(*candidates, **options):
    usual = {"premises": homes(), "receiver": TERMINAL, "required_db": 12, "borders": BORDERS}
    return geosharing.plan(candidates=table(*candidates), **usual | {"limit": limit(-60)} | options)


def codes(result):
    return [each.code for each in result.messages]


def covered(transmitters, **options):
    return geosharing.coverage(
        transmitters=transmitters,
        **{"premises": homes(), "receiver": TERMINAL, "required_db": 12} | options,
        radius_km=1,
        resolution_m=1000,
    ).layers["premises"]


def best_by_hand(candidates, receivers, sites, channels_mhz, cuts_db):
    """The most weight served by any choice: with the receivers protected, and without."""
    ways = [None, *itertools.product(channels_mhz or [None], cuts_db)]
    tried = []
    for choice in itertools.product(ways, repeat=len(candidates)):
        rows = [
            row
            | {
                "frequency_mhz": way[0] or row["frequency_mhz"],
                "power_dbw": row["power_dbw"] - way[1],
            }
            for row, way in zip(candidates, choice, strict=True)
            if way
        ]
        if 0 < len({(row["lon"], row["lat"]) for row in rows}) <= sites:
            found = covered(table(*rows))
            tried.append((found.weight[found.served].sum(), rows))
    tried.sort(key=lambda each: -each[0])
    for served, rows in tried:
        if not geosharing.interference(transmitters=table(*rows), receivers=receivers).exceeded:
            return served, tried[0][0]


RING = [place(azimuth_deg, 5, **OMNI) for azimuth_deg in (10, 100, 215, 280)]
CASES = {
    "one shared channel": (RING, vsat(frequency_mhz=3510, shielding_db=9), 3, [], [0]),
    "a channel each": (
        [row | {"frequency_mhz": 3410 + 60 * n} for n, row in enumerate(RING)],
        vsat(frequency_mhz=3900, blocking_dbm=-106),
        3,
        [],
        [0],
    ),
    "two channels": (RING[:3], vsat(frequency_mhz=3570, shielding_db=4), 2, [3510, 3570], [0]),
    "two powers, and sectors": (
        [place(0, 1, azimuth_deg=each, **SECTOR) for each in (40, 220)] + RING[3:],
        vsat(frequency_mhz=3510, shielding_db=8),
        1,
        [],
        [0, 4],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_it_finds_the_best_of_all_choices(case):
    candidates, receivers, sites, channels_mhz, cuts_db = CASES[case]
    best, unprotected = best_by_hand(*CASES[case])
    assert 0 < best < unprotected
    result = plan(
        *candidates,
        receivers=receivers,
        sites=sites,
        channels_mhz=channels_mhz,
        max_back_off_db=cuts_db[-1],
        back_off_step_db=4,
        borders=ONE_COUNTRY,
    )
    [found] = result.layers["plan"].itertuples()
    assert (found.served, found.bound, found.gap_percent) == (best, best, 0)
    assert found.protection_cost == unprotected - best
    assert list(result.layers["constraints"].query("binds").name) == ["VSAT"]
    assert not result.exceeded and codes(result)[:3] == [
        "plan-found",
        "plan-is-best",
        "protection-costs",
    ]


def test_its_sites_pass_the_three_ordinary_studies_with_the_same_figures(tmp_path):
    ground = write_ground(
        tmp_path / "hill.tif", (4.7, 44.75, 5.3, 45.2), hill(5, 45.02, 420, 4), 1 / 300
    )
    scene, receivers = {"terrain": ground}, vsat(frequency_mhz=3510, shielding_db=3)
    rules = {"borders": BORDERS, "limit": limit(-128)}
    sectors = [place(20, 3, azimuth_deg=each, **SECTOR) for each in (80, 290)]
    out, options = tmp_path / "plan.gpkg", {"sites": 3, "back_off_step_db": 1}
    result = plan(*RING[1:], *sectors, receivers=receivers, out=out, **options, **scene, **rules)
    assert not result.exceeded and set(result.layers["sites"].limited_by) >= {"VSAT", "own in East"}
    ordinary = {
        "premises": covered(out, **scene),
        "receivers": geosharing.interference(transmitters=out, receivers=receivers, **scene).layers[
            "receivers"
        ],
        "verdicts": geosharing.border_check(transmitters=out, **scene, **rules).layers["verdicts"],
    }
    for name, layer in ordinary.items():
        np.testing.assert_allclose(result.layers[name].margin_db, layer.margin_db, atol=1e-4)
    for name in ("receivers", "verdicts"):
        assert ordinary[name].compliant.all() and ordinary[name].margin_db.min() < 1
    served = ordinary["premises"].query("served").weight.sum()
    assert result.layers["plan"].served[0] == result.layers["sites"].serves.sum() == served


@pytest.mark.parametrize("over_db", [0.0005, -0.0005])
def test_a_receiver_is_never_over_by_a_hair(over_db):
    masts = [RING[0], RING[2] | {"frequency_mhz": 3600}]
    receiver = vsat(frequency_mhz=3900, blocking_dbm=-80)
    heard = geosharing.interference(transmitters=table(*masts), receivers=receiver)
    receiver["blocking_dbm"] -= heard.layers["receivers"].blocking_margin_db[0] + over_db
    result = plan(*masts, receivers=receiver, max_back_off_db=0, borders=ONE_COUNTRY)
    assert len(result.layers["sites"]) == (1 if over_db > 0 else 2) and not result.exceeded


def test_spurious_emissions_do_not_fall_with_the_power():
    receiver = vsat(frequency_mhz=3900, criterion_db=-30)
    assert geosharing.interference(transmitters=table(RING[2]), receivers=receiver).exceeded
    result = plan(RING[2], receivers=receiver, required_db=-10, borders=ONE_COUNTRY)
    assert codes(result)[:2] == ["plan-prevented", "plan-nearest-miss"]


def test_a_receiver_that_turns_is_protected_whichever_way_it_faces():
    dish = table(
        place(200, 16, "sf1486-terminal", noise_figure_db=5, criterion_db=0, frequency_mhz=3510)
    )
    result = plan(*RING, receivers=dish, sites=2, back_off_step_db=1, borders=ONE_COUNTRY)
    heard = geosharing.interference(transmitters=result.layers["sites"], receivers=dish)
    assert 0 <= heard.layers["receivers"].margin_db[0] < 1


def test_the_sum_at_the_border_is_held_on_request():
    options = {"limit": limit(-118), "back_off_step_db": 0.5, "required_db": 3}
    apart, together = (plan(*RING[::2], **options, together=each) for each in (False, True))
    margins_db = [
        geosharing.border_check(
            transmitters=each.layers["sites"], borders=BORDERS, limit=limit(-118)
        )
        .layers["summed_verdicts"]
        .margin_db[0]
        for each in (apart, together)
    ]
    assert margins_db[0] < 0 <= margins_db[1] < 0.5
    assert "sites-not-summed" in codes(apart)
    assert together.layers["summed_verdicts"].margin_db[0] == pytest.approx(margins_db[1])


def test_the_ordinary_border_check_has_the_last_word(monkeypatch):
    monkeypatch.setattr(BorderLimits, "first_sums", lambda self: [])
    monkeypatch.setattr(BorderLimits, "check", lambda self, plan: [])
    result = plan(RING[1], limit=limit(-118))
    assert result.layers["sites"].back_off_db[0] > 0
    assert 0 <= result.layers["verdicts"].margin_db[0] < 0.1


def test_a_limit_on_eirp_sets_the_power():
    strong = RING[0] | {"power_dbw": 17.05, "frequency_mhz": 3510}  # No. 21.5 allows 13 dBW
    result = plan(strong, limit="rr-21.5-1ghz", required_db=40)
    [site] = result.layers["sites"].itertuples()
    assert (site.power_dbw, site.limited_by) == (pytest.approx(12.95), "rr-21.5-1ghz")


def test_the_rules_in_force_apply_unless_the_neighbour_has_agreed():
    options = {
        "borders": BORDERS.assign(name=["France", "Italy"]),
        "limit": [],
        "max_back_off_db": 3,
    }
    barred = plan(RING[1], **options)
    assert barred.exceeded and barred.layers["sites"].empty
    assert "rr-5.430a in Italy" in barred.summary[0] and "Backed off by 3 dB" in barred.summary[1]
    assert not barred.layers["not_chosen"].allowed.any()
    assert plan(RING[1], **options, agreed="Italy").layers["sites"].back_off_db[0] == 0


def test_a_band_with_no_known_rule_is_planned_but_said_to_be_open():
    result = plan(RING[1], channels_mhz=[2600], limit=[])
    assert result.exceeded and len(result.layers["sites"]) == 1
    assert codes(result)[0] != "plan-found" and set(result.layers["verdicts"].verdict) == {
        "incomplete"
    }


@pytest.mark.parametrize("given", [[], ["candidates.frequency_mhz=3400"]])
def test_with_channels_a_row_needs_no_frequency_of_its_own(given):
    bare = {name: value for name, value in RING[0].items() if name != "frequency_mhz"}
    assert list(plan(bare, channels_mhz=3570, set=given).layers["sites"].frequency_mhz) == [3570]


def test_the_channels_replace_a_rows_own_frequency_without_a_warning():
    result = plan(RING[0], channels_mhz=3570)
    assert list(result.layers["sites"].frequency_mhz) == [3570]
    assert "setting-changed-nothing" not in codes(result)


def test_it_says_so_if_no_signal_is_enough(tmp_path):
    result = plan(*RING, required_db=80, out=tmp_path / "plan.gpkg", report=tmp_path / "plan.html")
    assert result.exceeded and codes(result)[0] == "plan-serves-nobody"


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"premises": table(at(20, 45))}, "no-premises-in-reach"),
        ({"channels_mhz": [26_000], "propagation": "p1812"}, "frequency-beyond-model"),
        ({"channels_mhz": list(range(3000, 3400))}, "plan-has-too-many-carriers"),
        (
            {"channels_mhz": list(range(3000, 3200)), "max_back_off_db": 100},
            "plan-has-too-many-powers",
        ),
        ({"channels_mhz": [3510, 3570], "premises": homes(60)}, "plan-has-too-many-links"),
    ],
)
def test_what_cannot_be_planned_is_refused_before_the_work(options, code, monkeypatch):
    monkeypatch.setattr(BorderLimits, "first_sums", None)
    if code.endswith("links"):
        monkeypatch.setattr("geosharing.studies.inputs.plan._MOST_VALUES", 450)
        options = options | {"max_back_off_db": 0}
    with pytest.raises(InputError) as refusal:
        plan(*RING, **options)
    assert code in repr(refusal.value.message)


def test_the_planner_counts_the_same_premises_as_coverage(monkeypatch):
    """With all that makes the sums awkward: sectors, masks, spurious emissions and foreigners."""
    seen = []

    def spy(*arguments):
        seen.append(links_of(*arguments))
        return seen[0]

    monkeypatch.setattr("geosharing.studies.plan.links_of", spy)
    rows = [
        RING[0] | SECTOR | {"sector_count": 3, "azimuth_deg": 10},
        RING[0] | SECTOR | {"azimuth_deg": 190, "aclr_db": 20, "bandwidth_mhz": 10},
        RING[1] | {"aclr_db": 15},
        RING[2],
    ]
    channels_mhz, rng = [3510, 3525, 3600], np.random.default_rng(1)
    scene = {"interferers": table(place(300, 30, **OMNI)), "required_db": 3, "premises": homes(200)}
    plan(
        *rows,
        channels_mhz=channels_mhz,
        back_off_step_db=1,
        time_limit_s=0.001,
        borders=ONE_COUNTRY,
        **scene,
    )
    for _ in range(6):
        channel, cut_db = rng.integers(3, size=4), rng.integers(18, size=4)
        chosen = [
            row | {"frequency_mhz": channels_mhz[n], "power_dbw": row["power_dbw"] - own_db}
            for row, n, own_db in zip(rows, channel, cut_db, strict=True)
        ]
        network = seen[0].network(dict(zip(3 * np.arange(4) + channel, cut_db, strict=True)))
        served = covered(table(*chosen), **scene).served
        assert served.any() and list(network.unserved_weight == 0) == list(served)
