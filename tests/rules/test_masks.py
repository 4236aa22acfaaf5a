"""Each level below was worked out from the clause's formula, apart from the data files."""

import numpy as np
import pytest

from geosharing.io import catalogue

FLAT = {
    "res221-terminals": (-111, 1000),
    "res221-oob-mss": (-165, 4),
    "res221-oob-mss-region-2": (-165, 4),
    "res213-broadcasting": (-135.8, 1000),
    "res213-broadcasting-threshold": (-135.8, 1000),
    "res213-terminals": (-114, 1000),
}
LIST_A_FIXED = {0: -165, 5: -165, 15: -147.5, 25: -130, 90: -130}
# At a step, a hundredth of a degree to either side.
MASKS = {
    "res221-base-stations": {
        0: -144.55,
        11: -144.55,
        41: -131.05,
        79.99: -113.5045,
        80: -113.55,
        90: -113.55,
    },
    "res221-mobile-list-a": {
        0: -145,
        11: -145,
        41: -131.959,
        79.99: -115.01,
        80.01: -115,
        90: -115,
    },
    "res221-fixed": {
        0: -150,
        2: -150,
        19.99: -117.978,
        20: -118,
        47.99: -111.982,
        48: -112,
        90: -112,
    },
    "res221-fixed-list-a": LIST_A_FIXED,
    "res221-oob-fixed": LIST_A_FIXED,
    "res213-base-stations": {0: -136, 3: -134.11, 8.3: -121.533, 8.31: -121.135, 90: -114.6},
    "res213-list-a": {0: -150, 11: -150, 41: -138.264, 79.99: -123.011, 80.01: -123, 90: -123},
    "res218-fixed": {0: -148, 2: -148, 47: -116.05, 47.01: -116, 90: -116},
    "res218-oob-radiolocation": {0: -165.6, 37: -165.6, 41: -143.6, 45: -121.6, 90: -106.6},
    "res165-fixed": {0: -135, 10: -128, 20: -104, 60: -86, 90: -86},
    "res166-fixed": {0: -132.12, 13: -127.05, 13.01: -126.978, 20: -108, 60: -90, 90: -90},
    "res166-mobile": {0: -110.3, 4: -110.3, 9: -104.3, 90: -104.3},
    "res166-mobile-27ghz": {0: -114, 5.7: -108.585, 5.71: -108.574, 20: -100, 90: -100},
    "res167-fixed": {0: -143, 8: -136, 8.01: -135.934, 20: -105, 60: -90, 90: -90},
    "res168-fixed": {0: -137, 13: -137, 25: -99.5, 50: -87, 90: -87},
    "res168-mobile": {0: -107.8, 4: -107.8, 10: -98.8, 90: -98.8},
    "res168-gso": {
        0: -169.9,
        0.1: -150.36,
        0.135: -134.288,
        0.136: -133.9,
        1: -133.9,
        10: -108.9,
        47.89: -91.894,
        47.9: -91.9,
        180: -91.9,
    },
    "res122-fixed": {0: -141, 3: -141, 13: -121, 90: -121},
    "res122-mobile": {0: -106, 4: -106, 11.5: -97, 90: -97},
}
# Level, reference bandwidth in kHz, height, time percentage and distance inside.
FROM_THE_GROUND = {
    "res166-ground": (-110.3, 1000, 20, 1, 0),
    "res168-ground": (-110.8, 1000, 20, 1, 0),
    "res168-ground-ngso": (-111.3, 1000, 10, 20, 0),
    "res168-ground-gso": (-108.9, 1000, 10, 20, 0),
    **{
        f"rr-5.{no}": (-154.5, 4, 3, 20, 0)
        for no in ("430a", "431b", "432a", "432b", "433a", "434a")
    },
    "rr-5.530a": (-120.4, 1000, 3, 20, 0),
    "ecc-11-04-border": (-86.76, 5000, 3, 10, 0),
    "ecc-11-04-inside": (-104.76, 5000, 3, 10, 6),
    "ecc-15-01-border": (-78.76, 5000, 3, 10, 0),
    "ecc-15-01-inside": (-96.76, 5000, 3, 10, 6),
}
# Levels in dBW, angles, reference bandwidth in kHz and the station's band.
EMISSIONS = {
    "res218-oob-mss": ([-60], [], 1000, (2500, 2690)),
    "res165-eirp": ([17.5], [], 100_000, (21400, 21500)),
    "res166-eirp-27ghz": ([-10.7], [85.5], 1000, (27000, 27500)),
    "res166-eirp-24.45ghz": ([-19.9], [85.5], 1000, (24450, 24750)),
    "res166-eirp-24.75ghz": ([-9.1], [85.5], 1000, (24750, 25250)),
    "res166-ground-eirp": ([12.3], [], 1000, (25250, 27000)),
    "res166-ground-eirp-arc": ([0.5], [5], 1000, (25250, 27000)),
    "res122-ground-eirp": ([28, 22.57, 6.4], [5, 15, 30, 90], 1000, (47200, 47500)),
    "rr-21.2-1ghz": ([35], [2], None, (1000, 10000)),
    "rr-21.2-10ghz": ([45], [1.5], None, (10000, 15000)),
    "rr-21.2-25ghz": ([24], [1.5], 1000, (25250, 27500)),
    "rr-21.3": ([55], [], None, (1000, 100000)),
    "rr-21.4": ([47, 47, 55], [0, 0.5, 1.5], None, (1000, 10000)),
    "rr-21.5-1ghz": ([13], [], None, (1000, 10000)),
    "rr-21.5-10ghz": ([10], [], None, (10000, 100000)),
    "rr-21.8-1ghz": ([40, 55], [0, 5], 4, (1000, 15000)),
    "rr-21.8-15ghz": ([64, 79], [0, 5], 1000, (15000, 100000)),
}


@pytest.mark.parametrize("name", [*MASKS, *FLAT])
def test_a_platforms_mask_at_its_breakpoints(name):
    limit = catalogue.limits()[name]
    level, khz = FLAT.get(name, (None, 1000))
    points = MASKS.get(name, {0: level, 90: level})
    assert limit.level_dbw_m2(list(points)) == pytest.approx(list(points.values()), abs=0.002)
    assert (limit.bandwidth_khz, limit.status, limit.applies_to) == (khz, "in force", "haps")


@pytest.mark.parametrize("name", FROM_THE_GROUND)
def test_a_ground_stations_level(name):
    limit = catalogue.limits()[name]
    [level] = set(limit.pfd_dbw_m2)
    found = level, limit.bandwidth_khz, limit.height_m, limit.time_percent, limit.inside_km
    assert found == pytest.approx(FROM_THE_GROUND[name])


@pytest.mark.parametrize("name", EMISSIONS)
def test_a_limit_on_emissions(name):
    rule = catalogue.rules()[name]
    assert (rule.level_dbw, rule.angle_deg, rule.bandwidth_khz, rule.bands_mhz[0]) == EMISSIONS[
        name
    ]
    assert not rule.consent


def test_no_level_in_force_goes_untested():
    levels = {rule.name for rule in catalogue.in_force() if rule.kind in ("pfd", "emission")}
    assert levels <= {*FLAT, *MASKS, *FROM_THE_GROUND, *EMISSIONS}


def test_curves_are_followed_between_their_breakpoints():
    limits = catalogue.limits()
    for name, low, high, formula in (
        ("res213-base-stations", 0, 8.3, lambda x: -136 + 0.21 * x**2),
        ("res168-gso", 0, 0.1359, lambda x: -169.9 + 1954 * x**2),
        ("res168-gso", 1, 47.89, lambda x: -133.9 + 25 * np.log10(x)),
    ):
        angles = np.linspace(low, high, 5001)
        assert limits[name].level_dbw_m2(angles) == pytest.approx(formula(angles), abs=0.002)


def test_superseded_names_keep_their_levels_and_name_their_successors():
    limits = catalogue.limits()
    for name, level in {
        "rr-5.388b": -127,
        "res221-imt": -117,
        "res221-mmds": -127,
        "rr-5.434": -154.5,
    }.items():
        assert (limits[name].status, limits[name].pfd_dbw_m2[0]) == ("superseded", level)
    assert limits["m1456-cochannel"].status == "recommendation"
    for limit in limits.values():
        assert limit.status != "superseded" or limit.replaced_by
        assert set(limit.replaced_by) <= {*catalogue.rules(), *catalogue.sets()}
        assert limit.status == "in force" or not limit.default
