"""Small scenes of the studies that split into units, each with a place to interrupt it."""

import pandas as pd

from support.results import assert_same
from support.satellites import LEO
from support.scenes import at, boxes, table

_SECTOR = at(5, 45, frequency_mhz=3550, bandwidth_mhz=100, power_dbw=20, gain_dbi=17, height_m=30)
_SECTOR |= {"pattern": "f1336-sector", "azimuth_beamwidth_deg": 65}
_BORDER = {
    "borders": boxes(Home=(4.7, 44.8, 5.2, 45.2), East=(5.2, 44.95, 5.25, 45.05)),
    "limit": "rr-5.430a",
}
_SUMMED = _BORDER | {
    "transmitters": table(*(_SECTOR | {"azimuth_deg": each} for each in (80, 200))),
    "receivers": table(*(at(4.9, 44.9 + k / 10, "sf1486-vsat-1.8m") for k in range(3))),
    "together": True,
    "max_back_off_db": 120,
}
_APART = _BORDER | {
    "transmitters": table(*(_SECTOR | {"lat": 44.9 + k / 50, "azimuth_deg": 90} for k in range(8)))
}
_MOVED = {
    "haps": table(*(at(5 + k / 5, 45, "m1456-cdma", beam_count=1) for k in range(2))),
    "borders": boxes(Home=(0, 40, 5.3, 50), East=(5.3, 44.9, 5.5, 45.1)),
    "limit": {"name": "own", "angle_deg": [0], "pfd_dbw_m2": [-128], "bandwidth_khz": 1000},
    "standoff": True,
}
_LINK = {"frequency_mhz": 39_300, "bandwidth_mhz": 28, "pattern": "f1245", "gain_dbi": 44}
_LINK |= {"noise_figure_db": 6, "height_m": 20}
_ARC = {
    "receivers": table(*(at(5, 40 + k / 20, azimuth_deg=k + 100, **_LINK) for k in range(130))),
    "azimuth_step_deg": 5,
    "scan_links": 3,
}
_SATELLITES = {"constellation": LEO, "limit": "mss-2170mhz", "duration_days": 0.05}
_FIXED = {"preset": "is1143-digital-2m", "frequency_mhz": 2180, "height_m": 50}
_NGSO = _SATELLITES | {"receivers": table(*(at(5, 40 + k, **_FIXED) for k in range(8)))}
_ONE_LONG = _SATELLITES | {
    "receivers": table(at(5, 40, azimuth_deg=90, **_FIXED)),
    "duration_days": 1.1,
    "time_step_s": 0.1,
    "azimuth_step_deg": 30,
}
_HOPS = ({"a_lon": k, "a_lat": 40, "b_lon": k + 0.3, "b_lat": 40.2} | _FIXED for k in range(4))
_ROUTES = _SATELLITES | {"hops": table(*_HOPS).assign(route=list("abcd")), "threshold_db": 15}
_COVERAGE = {
    "transmitters": table(*(_SECTOR | {"lat": 45 + k / 50, "azimuth_deg": 90} for k in range(3))),
    "interferers": table(at(5.2, 45, "sf1486-central-omni")),
    "receiver": table(_LINK | {"gain_dbi": 25}),
    "premises": table(*(at(5.05, 45 + k / 50) for k in range(3))),
    "resolution_m": 2000,
}
_PLANNED = _BORDER | {
    "candidates": table(*(_SECTOR | {"lat": 45 + k / 20, "azimuth_deg": 270} for k in range(2))),
    "premises": table(*(at(4.95, 44.96 + k / 50) for k in range(7))),
    "receiver": table({"pattern": "f699", "gain_dbi": 18, "height_m": 8, "noise_figure_db": 7}),
    "receivers": table(at(4.9, 44.8, "sf1486-vsat-1.8m")),
    "max_back_off_db": 60,
    "back_off_step_db": 5,
}
_VSATS = (at(5, 40 + k, "sf1486-vsat-1.8m", satellite_lon_deg=0) for k in range(8))
_DOWNLINKS = {"receivers": table(*_VSATS), "transmitters": table(_SECTOR), "eirp_dbw": 15}
_DOWNLINKS |= {"required_db": 6, "rain_rate_mm_h": 30, "rain_height_km": 3, "skylines": 1}

# The study, its options, and the stage at which to interrupt it.
SCENES = {
    "back-off, at the receivers": ("back_off", _SUMMED, "Summing the paths"),
    "back-off, within one problem": ("back_off", _SUMMED, "Checking the new powers"),
    "back-off, among many": ("back_off", _APART, "Solving"),
    "back-off, at the standoff": ("back_off", _MOVED, "Finding the standoff"),
    "coverage": ("coverage", _COVERAGE, "Following the paths to the premises"),
    "plan": ("plan", _PLANNED, "Checking stations"),
    "satellite-link": ("satellite_link", _DOWNLINKS, "Working out the links"),
    "gso-arc": ("gso_arc", _ARC, "Scanning the arc"),
    "rain-mask": ("rain_mask", {"length_km": 0.7, "fade_margin_db": 10}, "Moving the rain cell"),
    "ngso, many receivers": ("ngso", _NGSO, "Receivers"),
    "ngso, one long run": ("ngso", _ONE_LONG, "Simulating"),
    "ngso-route": ("ngso_route", _ROUTES, "Simulating"),
}


def assert_same_in_full(one, other):
    """Text, shapes and messages too."""
    assert_same(one, other)
    for name, layer in one.layers.items():
        words = (
            pd.DataFrame(each).select_dtypes(exclude=["number", "bool"]).astype(str)
            for each in (layer, other.layers[name])
        )
        pd.testing.assert_frame_equal(*words, obj=name)
    assert one.messages == other.messages and one.exceeded == other.exceeded
