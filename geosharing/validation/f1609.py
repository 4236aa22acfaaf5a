"""ITU-R F.1609: platforms and their ground stations into FWA."""

from typing import Any

from geosharing.validation.comparison import Comparison, number
from geosharing.validation.running import station, study


def comparisons() -> list[Comparison]:
    return [_from_platforms(), _from_a_ground_station()]


def _peak_db(**options: Any) -> str:
    curve = study("nadir-curve", azimuth_deg=90, **options).layers["curve"]
    return number(curve.front_db.max(), signed=True)


def _from_platforms() -> Comparison:
    fleet = study("fleet", centre_lon=0, centre_lat=35).layers["haps"]
    many = {"haps": fleet, "platform": "HAPS 121"}  # in the middle of the eastern side
    one = {"haps": station("f1609-haps-28ghz", lat=35), "pointing": "worst-case"}
    rows = [
        [
            f"Base station, case ({case}), 11 × 21 platforms",
            printed,
            _peak_db(receiver=f"f1609-base-{case}-28ghz", **many),
        ]
        for case, printed in (("a", "about −15"), ("b", "about −15"), ("c", "about −20"))
    ]
    rows += [
        [f"{title}, one platform", "about +30", _peak_db(receiver=f"f1609-{name}-28ghz", **one)]
        for title, name in (("Subscriber", "subscriber"), ("Point-to-point", "point-to-point"))
    ]
    return Comparison(
        "Platforms into FWA at 28 GHz",
        "The highest I/N, in dB, from `nadir-curve` at 35° of latitude, going outwards from the "
        "middle of the fleet's long side. Dishes have `--pointing worst-case`.",
        ("", "Printed", "Computed"),
        rows,
        "These check plausibility only. F.1609 takes its platform from F.1569, whose figures here "
        "are recalled and whose beam pattern is assumed (S.672, −20 dB side lobes, 0 dBi floor). "
        "The fleet's sum comes almost wholly from that floor. The patterns of cases (a) and (c) "
        "exist only as figures; ours for (c) equals (a) above the horizon, so it does not show "
        "the printed 5 dB advantage. The dishes come out 10 to 12 dB below the "
        "printed figure: the recalled edge beam, 1.5 dB(W/MHz), into 36 dBi cannot give +30 dB, "
        "so either F.1569 radiates more than recalled or the text counts more beams on the "
        "channel. Give your platform's real power.",
    )


def _from_a_ground_station() -> Comparison:
    rows = []
    for title, name, printed in (
        ("Base station, 15 dBi", "base-b", "5"),
        ("Subscriber, 43 dBi", "subscriber-60cm", "80"),
        ("Point-to-point, 46 dBi", "point-to-point-90cm", "92"),
    ):
        pair = {"interferer": "f1609-ground-station-31ghz", "receiver": f"f1609-{name}-31ghz"}
        curves = (
            study("separation-curve", no_gases=off, **pair).layers["curve"] for off in (False, True)
        )
        rows.append([title, f"about {printed}", *(number(c.distance_km[0]) for c in curves)])
    return Comparison(
        "A HAPS ground station into FWA at 31 GHz",
        "The separation, in km, from `separation-curve`: face to face, with the ground station at "
        "20° of elevation, for I/N = −15 dB.",
        ("", "Printed", "Computed", "Without gases"),
        rows,
        "The ground station is F.1569's, recalled. The first row hardly depends on gases and "
        "supports it. The others do: geosharing uses P.676's standard atmosphere, 0.093 dB/km, "
        "while the printed distances need about 0.06 dB/km, a drier climate that the text does not "
        "state. In dry air the separation lies between the two columns.",
    )
