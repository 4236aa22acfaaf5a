"""ITU-R F.1609: platforms and their ground stations into FWA."""

from typing import Any

from scipy.optimize import brentq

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
        [
            f"{title}, one platform",
            "about +30",
            _peak_db(receiver=station(f"f1609-{name}-28ghz", max_elevation_deg=60), **one),
        ]
        for title, name in (("Subscriber", "subscriber"), ("Point-to-point", "point-to-point"))
    ]
    return Comparison(
        "Platforms into FWA at 28 GHz",
        "The highest I/N, in dB, from `nadir-curve` at 35° of latitude, going outwards from the "
        "middle of the fleet's long side. Dishes have `--pointing worst-case`, and rise to "
        "60° at most, as in the text.",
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


def _separation_km(receiver: str, **air: Any) -> float:
    pair = {"interferer": "f1609-ground-station-31ghz", "receiver": f"f1609-{receiver}-31ghz"}
    curve = study("separation-curve", angle_step_deg=45, **pair, **air).layers["curve"]
    return float(curve.distance_km[0])


def _vapour_for_g_m3(receiver: str, distance_km: float) -> float:
    def beyond_km(vapour_g_m3: float) -> float:
        return _separation_km(receiver, water_vapour_g_m3=vapour_g_m3) - distance_km

    return float(brentq(beyond_km, 0, 15, xtol=0.001))


def _from_a_ground_station() -> Comparison:
    airs: list[dict[str, Any]] = [{}, {"water_vapour_g_m3": 4}, {"no_gases": True}]
    rows = [
        [
            title,
            f"about {printed_km}",
            *(number(_separation_km(receiver, **air)) for air in airs),
            number(_vapour_for_g_m3(receiver, printed_km)) if tells_the_air else "",
        ]
        for title, receiver, printed_km, tells_the_air in (
            ("Base station, 15 dBi", "base-b", 5, False),
            ("Subscriber, 43 dBi", "subscriber-60cm", 80, True),
            ("Point-to-point, 46 dBi", "point-to-point-90cm", 92, True),
        )
    ]
    return Comparison(
        "A HAPS ground station into FWA at 31 GHz",
        "The separation, in km, from `separation-curve`: face to face, with the ground station at "
        "20° of elevation, for I/N = −15 dB. The last column is the `--water-vapour-g-m3` that "
        "gives the printed distance.",
        ("", "Printed", "At 7.5 g/m³", "At 4 g/m³", "Without gases", "Vapour needed, g/m³"),
        rows,
        "The ground station is F.1569's, recalled. The first row hardly depends on gases and "
        "supports it. The others do. The default, P.676's standard atmosphere with 7.5 g/m³, gives "
        "too short a distance: the printed ones need drier air, which the text does not state. No "
        "one density gives both exactly. Give that of your driest season.",
    )
