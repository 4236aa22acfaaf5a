import pytest

from geosharing.geometry.plane import Plane, disc
from geosharing.terrain.dem import Dem
from geosharing.terrain.heights import sea_level
from geosharing.terrain.landscape import Landscape
from geosharing.terrain.profiles import cut_profile


def stretches(profile):
    """The zones in their order, and the distance at which each begins."""
    starts = profile[profile.zone != profile.zone.shift()]
    return list(starts.zone), list(starts.distance_km)


def test_on_the_smooth_earth_coastal_land_reaches_50_km_from_the_sea():
    landscape = Landscape.over(Plane(-1, 44.2), disc(90_000), sea_level())
    zones, starts_km = stretches(cut_profile(landscape, (-1.8, 44.2), (-0.2, 44.2), 100))
    assert zones == ["B", "A1", "A2"]  # the straight coast of the Landes, at 1.3° W
    assert starts_km[1] == pytest.approx(40, abs=2)
    assert starts_km[2] - starts_km[1] == pytest.approx(50, abs=2)


def test_a_sea_outside_the_area_still_makes_it_coastal():
    landscape = Landscape.over(Plane(-0.9, 44.2), disc(5000), sea_level())
    assert stretches(cut_profile(landscape, (-0.92, 44.2), (-0.88, 44.2), 100))[0] == ["A1"]


def test_on_the_riviera_the_heights_decide(shared_data):
    plane, area = Plane(7.4, 43.7), disc(18_000)
    heights = Dem.open([shared_data / "terrain-odd" / "N43E007.hgt"]).load(plane, area)
    profile = cut_profile(Landscape.over(plane, area, heights), (7.3, 43.6), (7.3, 43.8), 30)
    assert stretches(profile)[0][:3] == ["B", "A1", "A2"]
    assert ((profile.zone == "A2") == (profile.height_m > 100)).all()
    assert profile.height_m[profile.zone == "B"].max() <= 5
