"""What a report is about: where its few stations are, and on what frequency."""

from typing import Any

import pandas as pd

from geosharing.report.html.tables import plain
from geosharing.report.language import Words
from geosharing.result import Result

_MOST_OF_A_KIND = 2  # more are left to the tables of inputs


def subject_of(result: Result, words: Words) -> list[str]:
    kinds = {
        "input_haps": words("Platform"),
        "input_transmitters": words("Transmitter"),
        "input_receivers": words("Receiver"),
    }
    frames = {kind: plain(result.layers[n]) for n, kind in kinds.items() if n in result.layers}
    return [
        f"{kind} {words.label(row['name'])}: {'; '.join(_facts(row, words))}."
        for kind, frame in frames.items()
        if len(frame) <= _MOST_OF_A_KIND and {"name", "lon", "lat"} <= set(frame.columns)
        for row in frame.to_dict("records")
    ]


def _facts(row: dict[Any, Any], words: Words) -> list[str]:
    given = {name: value for name, value in row.items() if pd.notna(value)}
    east = words("E") if row["lon"] >= 0 else words("W")
    lon, lat = (words.number(abs(row[name]), ".4f") for name in ("lon", "lat"))
    facts = [f"{lon}° {east}, {lat}° {'N' if row['lat'] >= 0 else 'S'}"]
    if "altitude_km" in given:
        facts.append(words("altitude {km} km", km=given["altitude_km"]))
    elif "height_m" in given:
        facts.append(words("{height} m above the ground", height=round(given["height_m"], 1)))
    if {"frequency_mhz", "bandwidth_mhz"} <= given.keys() and "channels_mhz" not in given:
        centre, width = (words.number(given[n], ".10g") for n in ("frequency_mhz", "bandwidth_mhz"))
        facts.append(words("{centre} MHz, {width} MHz wide", centre=centre, width=width))
    return facts
