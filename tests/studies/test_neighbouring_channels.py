"""Stations on different channels: leakage, selectivity, blocking, and what is assumed."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geosharing
from support import plain
from support.cases import run_case
from support.scenes import EXAMPLES, at, away, table

FREE = {"propagation": "free-space", "no_gases": True}
ANTENNA = {"pattern": "isotropic", "height_m": 10}
NOISE_DBW_MHZ = 10 * np.log10(1.380649e-23 * 100 * 1e6)


def mast(**columns):
    usual = {"frequency_mhz": 3750, "bandwidth_mhz": 100, "power_dbw": 23}
    return at(17.3, 50.7, **ANTENNA | usual | columns)


def dish(km=1.0, **columns):
    usual = {"frequency_mhz": 3820, "bandwidth_mhz": 36, "noise_temperature_k": 100}
    return at(*away(17.3, 50.7, 0, km), **ANTENNA | usual | {"criterion_db": -10} | columns)


def judged(masts, victim, **options):
    result = geosharing.interference(
        transmitters=table(*masts), receivers=table(victim), **FREE | options
    )
    return result, result.layers["receivers"].iloc[0]


def whole_db(km=1.0, power_dbw=23, frequency_mhz=3750, bandwidth_mhz=36):
    """I/N if all of the mast's power entered the dish's channel."""
    received_dbw = power_dbw - plain.free_space_db(1000 * km, frequency_mhz)
    return received_dbw - NOISE_DBW_MHZ - 10 * np.log10(bandwidth_mhz)


def codes(result):
    return {each.code for each in result.messages}


def test_the_next_channel_is_not_compliant_and_its_isolation_is_stated(tmp_path):
    result = run_case("next-channel", tmp_path)
    row, path = result.layers["receivers"].iloc[0], result.layers["paths"].iloc[0]
    assert (row.verdict, row.mechanism, result.exceeded) == (
        "incomplete",
        "neighbouring channel",
        True,
    )
    assert path.isolation_assumed
    assert path.overlap_db == pytest.approx(10 * np.log10(36 / 100))
    assert row.isolation_needed_db == pytest.approx(path.i_over_n_db + 10, abs=1e-3)
    assert f"{row.isolation_needed_db:.1f} dB" in result.summary[-1]


@pytest.mark.parametrize(("aclr_db", "acs_db"), [(45, 33), (45, 100), (100, 60)])
def test_aclr_and_acs_add_as_the_acir(aclr_db, acs_db):
    _, row = judged([mast(aclr_db=aclr_db)], dish(acs_db=acs_db))
    acir_db = -plain.power_sum_db([-aclr_db + 10 * np.log10(36 / 100), -acs_db])
    assert row.i_over_n_db == pytest.approx(whole_db() - acir_db, abs=0.01)
    assert row.verdict == ("exceeded" if row.i_over_n_db > -10 else "compliant")
    assert np.isnan(row.isolation_needed_db)


def test_the_acir_that_is_asked_for_is_what_it_takes():
    needed_db = judged([mast()], dish())[1].acir_needed_db
    assert needed_db == pytest.approx(whole_db() + 10, abs=0.01)
    verdicts = [
        judged([mast(aclr_db=200)], dish(acs_db=needed_db + db))[1].verdict for db in (-0.1, 0.1)
    ]
    assert verdicts == ["exceeded", "compliant"]


@pytest.mark.parametrize(("tx", "rx"), [({"aclr_db": 120}, {}), ({}, {"acs_db": 120})])
def test_half_of_the_isolation_is_not_enough_to_comply(tx, rx):
    assert judged([mast(**tx)], dish(**rx))[1].verdict == "incomplete"


def test_a_sliver_of_overlap_is_no_better_than_none():
    _, row = judged([mast(power_dbw=-30)], dish(frequency_mhz=3817.999))
    assert (row.margin_db > 0, row.verdict) == (True, "incomplete")
    assert row.assumed_margin_db == pytest.approx(
        -10 - whole_db(1, -30) - 10 * np.log10(0.36), abs=0.01
    )


@pytest.mark.parametrize(("power_dbw", "limit_dbw_mhz"), [(0, -43), (23, -43), (33, -37)])
def test_beyond_the_out_of_band_domain_the_spurious_limit_holds(power_dbw, limit_dbw_mhz):
    _, row = judged([mast(power_dbw=power_dbw)], dish(frequency_mhz=4100))
    assert row.i_over_n_db == pytest.approx(whole_db(1, limit_dbw_mhz, bandwidth_mhz=1), abs=0.01)
    assert row.verdict == "incomplete"


@pytest.mark.parametrize(
    ("km", "frequency_mhz"), [(20, 4100), (0.1, 28_000), (0.1, 900), (3000, 3820)]
)
def test_stations_far_apart_in_frequency_or_distance_get_a_definite_verdict(km, frequency_mhz):
    _, row = judged([mast(power_dbw=13)], dish(km, frequency_mhz=frequency_mhz))
    assert row.verdict == "compliant"


def test_a_harmonic_counts_at_the_spurious_limit():
    _, row = judged([mast(frequency_mhz=1910, bandwidth_mhz=10)], dish(0.1))
    assert row.verdict == "incomplete"


def test_tables_by_offset_are_integrated_and_kept_in_the_result(tmp_path):
    (tmp_path / "mask.csv").write_text("offset_mhz,attenuation_db\n50,-30\n70,-50\n150,-60\n")
    table(mast(emission_mask="mask.csv")).to_csv(tmp_path / "masts.csv", index=False)
    result = geosharing.interference(
        transmitters=tmp_path / "masts.csv",
        receivers=table(dish(selectivity="18:20 28:55 118:70")),
        out=tmp_path / "out.gpkg",
        **FREE,
    )
    f = np.arange(3700.0005, 3838, 0.001)
    leaked = 10 ** (-np.interp(f[f > 3802] - 3750, [50, 70, 150], [30, 50, 60]) / 10)
    let_in = 10 ** (-np.interp(3820 - f[f < 3800], [18, 28, 118], [20, 55, 70]) / 10)
    expected_db = whole_db() + 10 * np.log10((leaked.sum() + let_in.sum()) * 0.001 / 100)
    assert result.layers["receivers"].i_over_n_db[0] == pytest.approx(expected_db, abs=0.01)
    (tmp_path / "mask.csv").unlink()
    again = geosharing.run(tmp_path / "out.gpkg")
    assert again.layers["receivers"].i_over_n_db[0] == pytest.approx(expected_db, abs=0.01)


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"selectivity": "steep"}, "offset_mhz and attenuation_db"),
        ({"selectivity": "10:-30 20:40"}, "both signs"),
        ({"selectivity": "10:30", "acs_db": 30}, "keep only one"),
        ({"blocking_dbm": -60, "front_end_high_mhz": 3700}, "front_end_high_mhz"),
    ],
)
def test_bad_columns_are_refused(columns, said):
    with pytest.raises(geosharing.InputError, match=said):
        judged([mast()], dish(**columns))


@pytest.mark.parametrize(
    ("front_end", "shares"),
    [
        ({}, [1, 1]),
        ({"front_end_low_mhz": 3725, "front_end_high_mhz": 4200}, [0.75, 0]),
        ({"front_end_low_mhz": 3800, "front_end_rejection_db": 10}, [0.1, 0.1]),
    ],
)
def test_blocking_sums_all_the_power_in_the_passband(front_end, shares):
    masts = [mast(aclr_db=150), mast(aclr_db=150, frequency_mhz=3450)]
    result, row = judged(
        masts, dish(0.5, acs_db=150, blocking_dbm=-60, shielding_db=2, **front_end)
    )
    received_dbm = 53 - 2 - plain.free_space_db(500, np.array([3750, 3450]))
    total_dbm = 10 * np.log10(np.dot(shares, 10 ** (received_dbm / 10)))
    assert row.blocking_margin_db == pytest.approx(-60 - total_dbm, abs=0.01)
    assert (row.verdict, row.mechanism, row.margin_db > 0) == ("exceeded", "blocking", True)
    budget = result.layers["budget"].set_index("item").value
    assert budget["Power at the front end"] == pytest.approx(total_dbm, abs=0.01)


def test_an_earth_station_with_no_blocking_level_is_warned_of_a_strong_neighbour():
    vsat = at(*away(17.3, 50.7, 0, 0.2), "sf1486-vsat-1.8m", frequency_mhz=3820, acs_db=150)
    result, row = judged([mast(aclr_db=150)], vsat)
    assert row.verdict == "compliant"
    assert "blocking-not-checked" in codes(result)


def test_a_path_profile_agrees():
    result = geosharing.path_profile(transmitter=table(mast()), receiver=table(dish()), **FREE)
    [path] = result.layers["path"].itertuples()
    assert (path.verdict, result.exceeded) == ("incomplete", True)
    assert path.isolation_needed_db == pytest.approx(
        whole_db() + 10 * np.log10(0.36) + 10, abs=0.01
    )


@pytest.mark.parametrize(
    ("tx", "rx"),
    [
        ({}, {}),
        ({"aclr_db": 45}, {"acs_db": 40}),
        ({"aclr_db": 150}, {"acs_db": 150, "blocking_dbm": -70}),
    ],
)
def test_back_off_leaves_a_network_that_interference_finds_just_compliant(tx, rx):
    # The second mast adds spurious emissions, which stay at their limit as its power falls.
    masts = [mast(**tx), mast(frequency_mhz=3450, **tx) | {"lat": 50.665}]
    inputs = {"receivers": table(dish(2, **rx)), **FREE}
    limit = {"name": "lax", "angle_deg": [0], "pfd_dbw_m2": [0], "bandwidth_khz": 4}
    cut = geosharing.back_off(
        transmitters=table(*masts), limit=limit, neighbour="Czechia", radius_km=60, **inputs
    )
    assert cut.layers["receivers"].verdict[0] == "compliant"
    [row] = (
        geosharing.interference(transmitters=cut.layers["transmitters"], **inputs)
        .layers["receivers"]
        .itertuples()
    )
    assert row.verdict == "compliant"
    assert np.fmin(row.margin_db, row.blocking_margin_db) < 0.5


@pytest.mark.parametrize(("tx", "rx"), [({"aclr_db": 30}, {"acs_db": 90}), ({}, {})])
def test_back_off_cuts_below_a_spurious_limit_that_is_itself_too_much(tx, rx):
    inputs = {"receivers": table(dish(0.2, frequency_mhz=4100, **rx)), **FREE}
    limit = {"name": "lax", "angle_deg": [0], "pfd_dbw_m2": [0], "bandwidth_khz": 4}
    cut = geosharing.back_off(
        transmitters=table(mast(**tx)), limit=limit, neighbour="Czechia", radius_km=60, **inputs
    )
    again = geosharing.interference(transmitters=cut.layers["transmitters"], **inputs)
    assert (cut.exceeded, again.exceeded) == (False, False)
    assert again.layers["receivers"].margin_db[0] < 0.5


def test_a_selectivity_holds_however_an_emission_is_split_into_carriers():
    victim = dish(frequency_mhz=3920, acs_db=30)
    carriers = [
        mast(frequency_mhz=f, bandwidth_mhz=20, power_dbw=16.01, aclr_db=150)
        for f in range(3710, 3800, 20)
    ]
    for masts in ([mast(aclr_db=150)], carriers):
        assert judged(masts, victim)[1].i_over_n_db == pytest.approx(whole_db() - 30, abs=0.01)


def test_a_verdict_that_rests_on_a_perfect_filter_says_so():
    filtered = dish(0.5, acs_db=150, blocking_dbm=-60, front_end_low_mhz=3801)
    result, row = judged([mast(aclr_db=150)], filtered)
    [said] = [each for each in result.messages if each.code == "rejection-not-given"]
    assert row.verdict == "compliant"
    assert said.values["rejection_db"] == np.ceil(53 - plain.free_space_db(500, 3750) + 60)


def test_a_verdict_that_rests_on_a_perfect_selectivity_says_so():
    result, row = judged([mast(frequency_mhz=3851, bandwidth_mhz=5)], dish(10))
    [said] = [each for each in result.messages if each.code == "selectivity-not-given"]
    assert row.verdict == "compliant"
    assert said.values["acs_db"] == np.ceil(whole_db(10, frequency_mhz=3851) + 10)


def test_a_dish_that_is_taken_as_level_under_a_platform_is_warned_of():
    end = at(17.3, 50.5, "f1609-subscriber-28ghz", azimuth_deg=0)
    result = geosharing.interference(
        haps=table(at(17.3, 50.7, "f1609-haps-28ghz")), receivers=table(end)
    )
    assert [m.severity for m in result.messages if m.code == "dish-taken-as-level"] == ["warning"]


def test_outside_their_span_all_the_colours_leak():
    platform = at(17.3, 50.7, "f1609-haps-28ghz", name="P", aclr_db=35)
    end = table(at(17.3, 50.5, "f1609-subscriber-28ghz", haps="P", frequency_mhz=28200, acs_db=60))
    unknown, known = (
        geosharing.interference(haps=table(platform | own), receivers=end)
        .layers["receivers"]
        .i_over_n_db[0]
        for own in ({}, {"channels_mhz": "28000 28020 28040 28060"})
    )
    assert unknown == pytest.approx(known, abs=0.1)


def test_a_receiver_within_the_span_of_the_colours_meets_the_worst(tmp_path):
    receivers = run_case("reuse-on-one-channel", tmp_path).layers["receivers"]
    assert receivers.i_over_n_db.to_numpy() == pytest.approx(18.9, abs=0.1)
    assert set(receivers.verdict) == {"exceeded"}


def test_colours_keep_to_the_channels_that_are_given():
    channels_mhz = [28000, 28020, 28040, 28060]
    platform = at(17.3, 50.7, "f1609-haps-28ghz", name="P", aclr_db=200)
    ends = [
        at(
            17.3,
            50.5,
            "f1609-subscriber-28ghz",
            haps="P",
            frequency_mhz=f,
            bandwidth_mhz=20,
            acs_db=200,
        )
        for f in [*channels_mhz, 27980]
    ]
    unknown, known = (
        geosharing.interference(haps=table(platform | own), receivers=table(*ends))
        .layers["receivers"]
        .set_index("name")
        .i_over_n_db.sort_index()
        for own in ({}, {"channels_mhz": " ".join(map(str, channels_mhz))})
    )
    assert unknown.to_numpy() == pytest.approx(known[:4].max(), abs=0.1)
    assert known[:4].min() < known[:4].max() - 0.5
    assert known.iloc[4] < -100


def test_the_examples_show_which_mechanism_decides():
    bare, filtered = (
        geosharing.run(EXAMPLES / f"5g-beside-vsat{end}.toml").layers["receivers"].iloc[0]
        for end in ("", "-with-filter")
    )
    assert (bare.verdict, bare.mechanism) == ("exceeded", "blocking")
    assert (filtered.verdict, filtered.mechanism) == ("compliant", "neighbouring channel")
    assert filtered.blocking_margin_db == pytest.approx(bare.blocking_margin_db + 45, abs=0.01)


RANK = {"compliant": 0, "incomplete": 1, "exceeded": 2}
masts = st.fixed_dictionaries(
    {
        "frequency_mhz": st.sampled_from([3450, 3750, 3790, 3820, 3850]),
        "bandwidth_mhz": st.sampled_from([5, 40, 100]),
        "power_dbw": st.integers(-50, 30),
        "lon": st.floats(17.2, 17.4),
    },
    optional={"aclr_db": st.integers(20, 90)},
).map(
    lambda columns: (
        mast(**{k: v for k, v in columns.items() if k != "lon"}) | {"lon": columns["lon"]}
    )
)
dishes = st.fixed_dictionaries(
    {}, optional={"acs_db": st.integers(20, 90), "blocking_dbm": st.integers(-90, -40)}
).map(lambda columns: dish(**columns))


def standing(masts, victim):
    """The verdict's rank and the excesses, with all that is negligible counted alike."""
    row = judged(masts, victim)[1]
    margins_db = np.fmin(row.margin_db, row.assumed_margin_db), row.blocking_margin_db
    return np.array([RANK[row.verdict], *-np.fmin(margins_db, 10)])


@settings(max_examples=25)
@given(st.lists(masts, min_size=1, max_size=3), masts, dishes, st.floats(0.1, 0.9))
def test_splitting_a_row_changes_nothing_and_more_never_helps(network, another, victim, part):
    first, *rest = network
    before = standing(network, victim)
    halves = [
        first | {"power_dbw": first["power_dbw"] + 10 * np.log10(p)} for p in (part, 1 - part)
    ]
    assert standing(halves + rest, victim) == pytest.approx(before, abs=0.05)
    louder = first | {"power_dbw": first["power_dbw"] + 10 * part}
    for worse in ([louder, *rest], [*network, another]):
        assert (standing(worse, victim) >= before - 0.05).all()
