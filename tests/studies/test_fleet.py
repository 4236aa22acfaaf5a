import numpy as np
import pytest

import geosharing
from support import plain
from support.scenes import boxes


def test_the_fleet_of_f1609_spans_500_by_1000_km():
    haps = geosharing.fleet(centre_lon=179, centre_lat=35).layers["haps"]
    lon, lat = (each.to_numpy().reshape(21, 11) for each in (haps.geometry.x, haps.geometry.y))
    assert plain.GEOD.inv(lon[10, 0], lat[10, 0], lon[10, -1], lat[10, -1])[2] == pytest.approx(
        500_000
    )
    assert plain.GEOD.inv(lon[0, 5], lat[0, 5], lon[-1, 5], lat[-1, 5])[2] == pytest.approx(
        1_000_000
    )
    assert haps.name.is_unique and abs(lon).max() <= 180


def test_a_fleet_over_an_area_serves_as_the_platforms_of_another_study(tmp_path):
    area = boxes(Land=(10, 0, 12, 1))  # 222 by 111 km
    fleet = geosharing.fleet(
        area=area, spacing_km=50, set="altitude_km=21", out=tmp_path / "fleet.gpkg"
    )
    assert (
        len(fleet.layers["haps"]) == 5 * 3 and fleet.layers["haps"].within(area.geometry[0]).all()
    )
    beams = geosharing.pfd_map(haps=fleet.path, resolution_m=50_000).layers["beams"]
    assert len(beams) == 15 * 367
    assert len(geosharing.run(fleet.path).layers["haps"]) == 15


def test_the_28_ghz_platform_has_even_footprints_down_to_20_degrees_in_four_colours():
    haps = geosharing.fleet(centre_lon=0, centre_lat=0, rows=1, columns=1).layers["haps"]
    beams = geosharing.pfd_map(haps=haps, resolution_m=50_000).layers["beams"]
    lon, lat = beams.geometry.x.to_numpy(), beams.geometry.y.to_numpy()
    aims = plain.ecef(lon, lat, 0)
    apart_m = np.linalg.norm(aims[:, None] - aims, axis=-1) + np.diag([np.inf] * 367)
    alike = beams.colour.to_numpy()[:, None] == beams.colour.to_numpy()
    assert plain.look(lon, lat, 0, plain.ecef(0, 0, 20_000))[1].min() == pytest.approx(20, abs=0.02)
    assert np.ptp(apart_m.min(axis=1)) < 10 and apart_m[alike].min() == pytest.approx(
        2 * apart_m.min(), rel=0.01
    )
    assert [beams.gain_dbi.min(), beams.gain_dbi.max()] == pytest.approx([16.5, 29.5], abs=0.01)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Give one of"),
        ({"country": "Polnd"}, "did you mean poland"),
        (
            {"centre_lon": 0, "centre_lat": 0, "rows": 200, "columns": 200, "spacing_km": 1},
            "at most 10,000",
        ),
    ],
)
def test_bad_requests_are_refused(options, words):
    with pytest.raises(geosharing.InputError, match=words):
        geosharing.fleet(**options)
