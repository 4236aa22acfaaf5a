import numpy as np
import pandas as pd
import pytest

import geosharing
from geosharing import InputError
from geosharing.propagation.multipath import exceeded_percent
from support import satellites as plain

WALKER = plain.LEO | {"first_node_lon_deg": 0}
BEAM = pd.DataFrame([{"off_nadir_deg": 0, "azimuth_deg": 0, "beamwidth_deg": 120, "eirp_dbw": 20}])
OPTIONS = {"constellation": WALKER, "beams": BEAM, "beam_pattern": "parabolic"}
OPTIONS |= {"duration_days": 1, "time_step_s": 10, "downlink_polarization": "circular"}
# The second hop is drawn backwards, and the third comes first along the route.
HOPS = pd.DataFrame(
    [("b", 0.3, 40.1, 0.6, 40.3), ("c", 1.0, 40.4, 0.6, 40.3), ("a", 0, 40, 0.3, 40.1)],
    columns=["name", "a_lon", "a_lat", "b_lon", "b_lat"],
).assign(preset="is1143-digital-45m")


def test_the_distribution_agrees_with_drawn_fades():
    hops = HOPS.assign(fade_occurrence_percent=30, received_dbw=-80)
    result = geosharing.ngso_route(hops=hops, threshold_db=24, **OPTIONS)
    ends = result.layers["receivers"].query("route == 'Route, outward'")
    assert list(ends.name) == ["a B", "b B", "c A"]
    rng, seconds, depths_db = (
        np.random.default_rng(0),
        np.arange(0, 86_400, 10.0),
        np.arange(800) / 10,
    )
    noise = 0
    for end in ends.itertuples():
        place = end.geometry.x, end.geometry.y, np.array([end.azimuth_deg])
        i_over_n = plain.plain_i_over_n(WALKER, BEAM, *place, seconds)
        drawn = 100 * rng.random((len(seconds), 200))
        fade_db = np.interp(-drawn, -exceeded_percent(depths_db, 30), depths_db)
        noise = noise + (1 + i_over_n) * 10 ** ((fade_db - end.c_over_n_db) / 10)
    cdf = result.layers["cdf"].query("name == 'Route, outward' and below_percent > 0.1")
    expected = [100 * (noise > 10 ** (-level / 10)).mean() for level in cdf.c_over_n_i_db]
    assert len(cdf) > 10 and cdf.below_percent.to_numpy() == pytest.approx(expected, rel=0.06)


def test_deep_outage_grows_by_the_fdp():
    """Fades of 10 dB a decade make outage proportional to the mean of N + I (ITU-R F.1108)."""
    hop = HOPS[:1].assign(fade_occurrence_percent=5, received_dbw=-60, threshold_dbw=-106)
    result = geosharing.ngso_route(hops=hop, **OPTIONS)
    row, end = result.layers["objectives"].iloc[0], result.layers["receivers"].iloc[0]
    assert row.below_percent_without == pytest.approx(5 * 10**-4.6, rel=0.01)
    growth = row.below_percent / row.below_percent_without
    assert end.fdp_percent > 20 and growth == pytest.approx(1 + end.fdp_percent / 100, rel=0.01)
    assert not result.exceeded


def test_the_carrier_follows_from_the_link_budget():
    end = (
        geosharing.ngso_route(hops=HOPS[:1], threshold_db=24, **OPTIONS).layers["receivers"].iloc[0]
    )
    loss_db = 32.45 + 20 * np.log10(2185 * end.length_km) + 0.007 * end.length_km
    assert end.received_dbw == pytest.approx(1 + 2 * (33 - 2) - loss_db, abs=0.05)


def test_own_objectives_are_judged_and_kept(tmp_path):
    objectives = pd.DataFrame(
        [{"noise_pw0p": 76, "time_percent": 20}, {"c_over_n_i_db": 10, "time_percent": 0.1}]
    )
    out = tmp_path / "route.gpkg"
    result = geosharing.ngso_route(hops=HOPS, objectives=objectives, out=out, **OPTIONS)
    assert list(result.layers["objectives"].verdict) == ["exceeded", "compliant"] * 2
    again = geosharing.run(out).layers["objectives"]
    pd.testing.assert_frame_equal(again, result.layers["objectives"])


def test_hops_that_do_not_join_need_routes_of_their_own():
    apart = HOPS[1:]
    with pytest.raises(InputError, match="does not continue the route"):
        geosharing.ngso_route(hops=apart, threshold_db=24, **OPTIONS)
    result = geosharing.ngso_route(hops=apart.assign(route=["x", "y"]), threshold_db=24, **OPTIONS)
    assert len(result.layers["objectives"]) == 4
