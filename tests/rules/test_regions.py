import pytest
from pyproj import Geod

from geosharing.rules.countries import country_of
from geosharing.rules.regions import region_at

SPHERE = Geod(a=6_371_000, b=6_371_000)
PLACES = {
    1: {
        "Madrid": (-3.7, 40.4), "Reykjavik": (-21.9, 64.1), "Flores, Azores": (-31.2, 39.4),
        "Praia": (-23.5, 14.9), "Muscat": (58.4, 23.6), "Baghdad": (44.4, 33.3),
        "Mauritius": (57.5, -20.2), "Ascension": (-14.4, -7.9), "Jan Mayen": (-8.5, 71),
        "Vladivostok": (131.9, 43.1), "Uelen": (-169.8, 66.15), "Kaliningrad": (20.5, 54.7),
        "Van": (43.4, 38.5), "Yerevan": (44.5, 40.2), "Baku": (49.9, 40.4), "Tbilisi": (44.8, 41.7),
        "Almaty": (76.9, 43.2), "Baikonur": (63.3, 45.95), "Bishkek": (74.6, 42.9),
        "Ulaanbaatar": (106.9, 47.9), "Dushanbe": (68.8, 38.6), "Ashgabat": (58.4, 37.95),
        "Tashkent": (69.3, 41.3), "east of Luhansk": (40.05, 49.35), "Laptev Sea": (125, 76),
        "Chukchi Sea": (-172, 70), "Garabogazköl": (53.5, 41.3),
    },
    2: {
        "Bogotá": (-74.1, 4.7), "Nuuk": (-51.7, 64.2), "Ittoqqortoormiit": (-22, 70.5),
        "St John's": (-52.7, 47.6), "Honolulu": (-157.9, 21.3), "Attu": (173, 52.9),
        "Nome": (-165.4, 64.5), "Easter Island": (-109.4, -27.1), "Cayenne": (-52.3, 4.9),
        "South Georgia": (-36.5, -54.3),
    },
    3: {
        "Tehran": (51.4, 35.7), "Abadan": (48.3, 30.35), "Bushehr": (50.85, 28.95),
        "Kabul": (69.2, 34.5), "Ürümqi": (87.6, 43.8), "Mohe": (122.5, 53), "Tokyo": (139.7, 35.7),
        "Rodrigues": (63.4, -19.7), "Papeete": (-149.6, -17.5), "Pitcairn": (-130.1, -25.1),
        "Kiritimati": (-157.4, 1.9), "Pyongyang": (125.7, 39), "Sea of Okhotsk": (149, 55),
    },
}  # fmt: skip


def test_places_and_the_countries_that_straddle_a_line():
    for region, places in PLACES.items():
        assert {name: region_at(*at) for name, at in places.items()} == dict.fromkeys(
            places, region
        )


@pytest.mark.parametrize(
    ("start", "end", "west", "east"),
    [
        ((40, 60), (40, 41), 1, 3),
        ((40, 40), (60, 23.44), 1, 3),
        ((60, 23), (60, -80), 1, 3),
        ((-10, 89), (-10, 72), 2, 1),
        ((-10, 72), (-50, 40), 2, 1),
        ((-50, 40), (-20, -10), 2, 1),
        ((-20, -10), (-20, -80), 2, 1),
        ((-168.977, 89), (-168.977, 67), 1, 2),
        ((-168.977, 65.5), (165, 50), 3, 2),
        ((165, 50), (-170, 10), 3, 2),
        ((-120, 10), (-120, -80), 3, 2),
    ],
)
def test_either_side_of_each_line(start, end, west, east):
    for lon, lat in SPHERE.npts(*start, *end, 9):
        # A country that follows the lines, whichever is really there.
        assert [region_at(lon + side, lat, "FR") for side in (-0.02, 0.02)] == [west, east]


def test_line_c_follows_the_tenth_parallel():
    assert [region_at(-140, lat) for lat in (10.01, 9.99)] == [2, 3]


def test_a_country_is_told_by_any_common_name_or_not_at_all():
    for name in ("Belarus", "BLR", "by", "Bielorrusia", "Беларусь", "Białoruś", "BIÉLORUSSIE"):
        assert country_of([name]) == "BY"
    assert country_of(["Korea, Democratic People's Republic of"]) == "KP"
    assert country_of(["Zone 4", "-99"]) is None
    assert country_of(["Poland", "BLR"]) is None
