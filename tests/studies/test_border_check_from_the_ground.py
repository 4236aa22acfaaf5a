import numpy as np
import pytest

import geosharing
from support.scenes import (
    CLIMATE,
    at,
    boxes,
    hill,
    own_path_loss,
    srtm,
    table,
    warned,
    write_ground,
)

MAST = {"pattern": "isotropic", "frequency_mhz": 3500, "bandwidth_mhz": 20, "height_m": 30}
AREA_DB_M2 = 10 * np.log10((299.792458 / 3500) ** 2 / (4 * np.pi))
IN_4_KHZ_DB = 10 * np.log10(0.004 / 20)
BORDERS = boxes(Home=(19.6, 49.8, 20.1, 50.2), Other=(20.1, 49.9, 20.35, 50.1))


def pfd_db(height_m, mast, place, power_dbw=10, step_m=50, **radio):
    loss_db = own_path_loss(height_m, (*mast, 30), (*place, 3), step_m, **radio).loss_db
    return power_dbw + IN_4_KHZ_DB - loss_db - AREA_DB_M2


def check(ground, power_dbw=10, **options):
    mast = table(at(19.8, 50, power_dbw=power_dbw, **MAST))
    return geosharing.border_check(
        transmitters=mast, borders=BORDERS, terrain=ground, profile_step_m=50, **CLIMATE, **options
    )


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    """A low ridge that hides the border, and a hill inside the neighbour that sees over it."""

    def height_m(lon, lat):
        ridge = 200 + 90 * np.maximum(1 - abs(lon - 19.95) / 0.02, 0) * (
            1 + (lat - 50.03) ** 2 * 50
        )
        return np.maximum(ridge, hill(20.25, 50.05, 900, 2)(lon, lat))

    path = tmp_path_factory.mktemp("hills") / "hills.tif"
    return write_ground(path, (19.5, 49.7, 20.5, 50.3), height_m), height_m


def test_rr_5430a_is_the_usual_limit_and_holds_on_the_border_line_at_3_m(hills):
    result = check(hills[0], time_percent=1)
    [row] = result.layers["verdicts"].itertuples()
    outline = np.array(BORDERS.geometry[1].segmentize(0.002).exterior.coords)
    expected = max(pfd_db(hills[1], (19.8, 50), place) for place in outline)
    assert (row.limit, row.limit_dbw_m2, row.clipped) == ("rr-5.430a", pytest.approx(-154.5), False)
    assert row.pfd_dbw_m2 == pytest.approx(expected, abs=0.3)
    assert row.geometry.distance(BORDERS.geometry[1].boundary) < 1e-5
    assert warned(result, "holds for 20 % of the time")


def test_a_limit_on_the_territory_finds_the_hill_inside_it(hills):
    limit = {"name": "own", "angle_deg": [0], "pfd_dbw_m2": [-140], "bandwidth_khz": 4}
    result = check(hills[0], limit=limit | {"time_percent": 50})
    [row] = result.layers["verdicts"].itertuples()
    expected = pfd_db(hills[1], (19.8, 50), (row.geometry.x, row.geometry.y), time_percent=50)
    assert row.pfd_dbw_m2 == pytest.approx(expected, abs=0.2)
    assert row.pfd_dbw_m2 >= pfd_db(hills[1], (19.8, 50), (20.25, 50.05), time_percent=50)
    assert result.layers["exceedances"].geometry[0].intersects(row.geometry.buffer(1e-4))
    assert warned(result, "checked 3 m above the ground")


def test_unsearched_border_counts_unless_even_free_space_complies(hills):
    strong, weak = (
        check(hills[0], dbw, radius_km=23).layers["verdicts"].iloc[0] for dbw in (-2, -35)
    )
    assert strong.margin_db > 0 and (strong.verdict, strong.clipped) == ("incomplete", True)
    assert (weak.verdict, weak.clipped) == ("compliant", True)


def test_on_real_terrain_no_sample_is_worse_than_the_verdict(shared_data):
    mast = table(at(17.33, 50.47, power_dbw=10, **MAST))
    result = geosharing.border_check(
        transmitters=mast,
        terrain=shared_data / "terrain",
        radius_km=45,
        sample_step_m=100,
        profile_step_m=50,
        **CLIMATE,
    )
    row = result.layers["verdicts"].set_index("administration").loc["Czechia"]
    expected = pfd_db(
        srtm(shared_data / "terrain"), (17.33, 50.47), (row.geometry.x, row.geometry.y)
    )
    assert row.pfd_dbw_m2 == pytest.approx(expected, abs=0.05)
    assert row.margin_db <= result.layers["border_samples"].margin_db.min() + 0.01


def test_a_station_inside_the_neighbour_does_not_pass_by_being_far_from_the_line():
    mast = table(at(20.22, 50, power_dbw=-40, administration="Home", **MAST))
    [row] = (
        geosharing.border_check(transmitters=mast, borders=BORDERS).layers["verdicts"].itertuples()
    )
    assert (row.verdict, row.clipped) == ("exceeded", False) and row.distance_km < 0.1


def test_the_stations_own_country_is_refused_as_the_neighbour():
    with pytest.raises(geosharing.InputError, match="own administration"):
        check([], neighbour="Home")
