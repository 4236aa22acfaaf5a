"""ITU-R P.618 and P.838: some of Study Group 3's validation examples."""

from geosharing.propagation.rain import SlantRain
from geosharing.validation.comparison import Comparison, number

# Latitude, km of rain above the station, GHz, elevation, tilt, mm/h, % of the year, and the fade.
EXAMPLES = (
    (41.9, 3.00137, 14.25, 40.23204, 0, 33.93623, 0.01, 8.223),
    (51.5, 2.42135, 29, 31.07699, 0, 26.48052, 1, 2.208),
    (22.9, 4.15878, 29, 22.27833, 0, 50.63930, 1, 6.813),
    (3.133, 4.90672, 29, 85.80460, 90, 99.15117, 0.001, 96.675),
)


def comparisons() -> list[Comparison]:
    rows = []
    for lat, depth_km, ghz, elevation, tilt, rate, percent, printed_db in EXAMPLES:
        rain = SlantRain(1000 * ghz, elevation, tilt, lat, rate, depth_km)
        given = (f"{each:.4g}" for each in (lat, ghz, elevation, tilt, rate, percent))
        rows.append([*given, number(printed_db, 3), number(float(rain.fade_db(percent)), 3)])
    given_as = "Latitude, °", "GHz", "Elevation, °", "Tilt, °", "Rain, mm/h", "Time, %"
    return [
        Comparison(
            "Rain on a slant path",
            "The fade that `satellite-link` uses, for four of the 64 validation examples of ITU-R "
            "Study Group 3 for P.618-14. The tests hold all 64 within 0.001 dB.",
            (*given_as, "Printed, dB", "Computed, dB"),
            rows,
        )
    ]
