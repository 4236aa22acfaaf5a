"""Random stations in random mixes of the accepted forms, and noise for the parsers."""

import math
import random
from contextlib import suppress

import pytest

from geosharing.errors import InputError
from geosharing.io.parsing import coordinates, designators, numbers, position_headers
from geosharing.io.parsing.spellings import source_named
from geosharing.systems.ground_stations import GroundStation
from support.tables import read, written


def random_station(rng, number):
    return {
        "name": f"{rng.choice(['Mast', 'Peña', 'Орша'])} {number}",
        "lon": rng.randrange(-170 * 3600, 170 * 3600) / 3600,
        "lat": rng.randrange(-60 * 3600, 70 * 3600) / 3600,
        "height_m": rng.randrange(20, 3000) / 10,
        "frequency_mhz": rng.randrange(1400, 60_000) / 2,
        "bandwidth_mhz": rng.choice([1.25, 5, 20, 56, 100]),
        "power_dbw": rng.randrange(-200, 300) / 10,
        "gain_dbi": rng.randrange(0, 400) / 10,
    }


def position_forms(s, axis):
    word, letters = {"lon": ("Longitude", "EW"), "lat": ("Latitude", "NS")}[axis]
    value, total = s[axis], round(abs(s[axis]) * 3600)
    d, m, sec = total // 3600, total // 60 % 60, total % 60
    side, sign = letters[value < 0], "-" * (value < 0)
    split = {f"{axis}_deg": d, f"{axis}_min": m, f"{axis}_sec": sec, f"{axis}_hem": side}
    return [
        {axis: value},
        {word: f"{d}°{m}'{sec}\"{side}"},
        {f"{word} (DDMMSS)": f"{sign}{d}{m:02}{sec:02}"},
        {f"{word} (DD.MMSS)": f"{sign}{d}.{m:02}{sec:02}"},
        {word: f"{d:03}{side}{m:02}{sec:02}"},
        split,
        {f"{word} Grad": f"{sign}{d}", f"{word} Minuten": m, f"{word} Sek": sec},
        {f"{word} (decimal)": value} | split,
    ]


def height_forms(s, in_feet):
    height_m = s["height_m"]
    value, unit = (height_m / 0.3048, "ft") if in_feet else (height_m, "m")
    return [
        {"height_m": height_m},
        {"Antenna height (ft AGL)": height_m / 0.3048},
        {"Altura": f"{value} {unit}"},
        {"Height": value, "Height unit": unit, "Height reference": "AGL"},
    ]


def channel_forms(s):
    centre, width = s["frequency_mhz"], s["bandwidth_mhz"]
    low, high = centre - width / 2, centre + width / 2
    designator = {1.25: "1M25", 5: "5M00", 20: "20M0", 56: "56M0", 100: "100M"}[width]
    return [
        {"frequency_mhz": centre, "bandwidth_mhz": width},
        {"Frecuencia (GHz)": centre / 1000, "Ancho de banda (kHz)": width * 1000},
        {"Lower frequency (MHz)": low, "Upper frequency (MHz)": high},
        {"Freq start": low * 1000, "Freq stop": high * 1000, "Freq unit": "kHz"},
        {"Frequency (MHz)": f"{low}-{high}"},
        {"Frequenz (MHz)": centre, "Emission": f"{designator}G7W"},
    ]


def power_forms(s):
    dbw, gain, spread = s["power_dbw"], s["gain_dbi"], 10 * math.log10(s["bandwidth_mhz"])
    return [
        {"power_dbw": dbw},
        {"Tx power (W)": 10 ** (dbw / 10)},
        {"Power": dbw + 30, "Power unit": "dBm"},
        {"EIRP (dBm)": dbw + gain + 30},
        {"ERP (dBW)": dbw + gain - 2.15},
        {"PSD (dBW/Hz)": dbw - spread - 60},
        {"EIRP density (dBW/4kHz)": dbw + gain - spread - 10 * math.log10(250)},
    ]


def register(rng, stations):
    """Each quantity in one of its forms, the same in every row, and the quantities in any order."""
    choices, order = [rng.randrange(840) for _ in range(7)], rng.sample(range(7), 7)
    mark, rows = rng.choice(".,"), []
    for s in stations:
        forms = [
            [{"name": s["name"]}, {"Nombre": s["name"]}],
            position_forms(s, "lon"),
            position_forms(s, "lat"),
            height_forms(s, rng.random() < 0.5),
            channel_forms(s),
            power_forms(s),
            [{"gain_dbi": s["gain_dbi"]}, {"Gain (dBd)": s["gain_dbi"] - 2.15}],
        ]
        rows.append({h: c for k in order for h, c in forms[k][choices[k] % len(forms[k])].items()})
    case = rng.choice([str, str.lower, str.upper])
    lines = [map(case, rows[0]), *([str(c).replace(".", mark) for c in r.values()] for r in rows)]
    separator = rng.choice(";\t|" if mark == "," else ",;\t|")
    return rng.choice(["", "Register of stations\n\n"]) + "\n".join(map(separator.join, lines))


def test_random_registers_read_back_the_same_or_are_refused(tmp_path):
    rng, refused = random.Random(14), 0
    for _ in range(100):
        stations = [random_station(rng, number) for number in range(rng.randint(1, 4))]
        text = register(rng, stations)
        try:
            found, _ = read(written(tmp_path, text, encoding=rng.choice(["utf-8", "utf-16"])))
        except InputError:
            refused += 1
            continue
        for station, given in zip(found, stations, strict=True):
            assert station.model_dump(include=set(given)) == pytest.approx(given, abs=1e-6), text
    assert refused <= 3


PIECES = [
    *"0123456789.,-+ °'\"/():#_eNSEWOMK²٣−\u00a0",
    *["1e999", "9" * 400, " " * 90, "nan", "dBW", "MHz", "ft", "AMSL", "unit", "DDMMSS", "56M0"],
    *["lat ", "lon ", "min", "sec", "deg", "height ", "power ", "frequency ", "lower ", "datum"],
]


def noise(rng, most=7):
    return "".join(rng.choices(PIECES, k=rng.randint(0, most)))


def test_only_input_errors_come_from_the_parsers():
    rng = random.Random(3)
    for _ in range(4000):
        cell = rng.choice([noise(rng)] * 9 + [math.inf, math.nan, 10**400, True, -0.0])
        with suppress(InputError):
            assert math.isfinite(numbers.number(numbers.split_off_unit(cell)[0], rng.choice(".,")))
        for packing in ("", *coordinates.PACKINGS):
            with suppress(InputError):
                whole = coordinates.unpacked(cell, packing) if packing else cell
                assert math.isfinite(coordinates.degrees(whole, "lon"))
        with suppress(InputError):
            assert coordinates.pair(cell, "lat").keys() == {"lon", "lat"}
        assert all(width > 0 for width in designators.bandwidths_mhz(str(cell)))
        source_named(str(cell), GroundStation)
        position_headers.piece_named(str(cell))


def test_only_input_errors_come_from_spoilt_registers(tmp_path):
    rng = random.Random(4)
    for _ in range(150):
        text = register(rng, [random_station(rng, number) for number in range(2)])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + noise(rng, 2) + text[at + rng.randint(0, 8) :]
        with suppress(InputError):
            assert len(read(written(tmp_path, text))[0]) <= 2
