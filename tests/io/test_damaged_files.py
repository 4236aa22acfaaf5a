"""Whatever has happened to an antenna or orbit file, it is read or refused with an InputError."""

import json
import random
import re
from contextlib import suppress

import numpy as np
import pytest

from geosharing import InputError
from geosharing.io.constellations import read_constellation
from geosharing.io.patterns.pattern_files import read_pattern
from geosharing.radio.measured import Mounted

OMM = {"OBJECT_NAME": "A", "EPOCH": "2026-117T12:00:00", "MEAN_MOTION": 12.6, "BSTAR": 1e-4}
OMM |= {"ECCENTRICITY": 0.001, "INCLINATION": 52, "RA_OF_ASC_NODE": 40, "ARG_OF_PERICENTER": 50}
OMM |= {"MEAN_ANOMALY": 60}
CUT = "0 0\n10 3\n90 25\n180 30\n270 25\n350 3\n"
POINTS = "-180,-50\n-90,-45\n-2,-9\n0,0\n2,-9\n90,-45\n180,-50\n"
ORBITS = {
    # Without checksums, so that a changed digit reaches the elements.
    "a.tle": "A\n1 31573U 07020C   26117.03823385 -.00000115  00000+0 -20379-3 0  999\n"
    "2 31573  52.0055  36.8950 0002368  46.0383 327.5937 12.2346980987254\n",
    "a.json": json.dumps([OMM, OMM | {"EPOCH": "2026-04-20T00:00:00", "MEAN_MOTION": 2.0}]),
    "a.kvn": "CCSDS_OMM_VERS = 3.0\n" + "".join(f"{k} = {v}\n" for k, v in OMM.items()),
    "a.xml": f"<omm><segment>{''.join(f'<{k}>{v}</{k}>' for k, v in OMM.items())}</segment></omm>",
    "a.csv": ",".join(OMM) + "\n" + ",".join(map(str, OMM.values())),
}
PATTERNS = {
    "a.msi": f"GAIN 15 dBi\nHORIZONTAL\n{CUT}VERTICAL 6\n{CUT}",
    "a.adf": f"GUNITS:,DBI/DBR\nMDGAIN:,30\nELTILT:,0\nPATCUT:,AZ\n{POINTS}"
    "PATCUT:,EL\n-5,-20\n0,0\n5,-20\nENDFIL:,EOF",
    "a.csv": f"angle_deg,gain_dbi\n{POINTS}",
}
ODD = ["", "0", "-1", "9", "90", "360", "1e9", "1e308", "1e-300", "nan", "-inf", "9" * 400, "٣"]
ODD += ["\0", "\n", " ", ",", '"', "[", "null", "{}", "<", "é"]


def damaged(text, chance):
    for _ in range(chance.randint(1, 3)):
        unit = chance.choice([r"(?s).", r"\d", r"[-\d.]+", r"[-\d.]+", r".+\n?", r"\w+"])
        if pieces := list(re.finditer(unit, text)):
            start, end = chance.choice(pieces).span()
            new = chance.choice([*ODD, text[start:end] * 2, chance.choice(pieces)[0]])
            text = text[:start] + new + text[end:] * (chance.random() > 0.03)
    return text


def versions(folder, name, text, count=120):
    chance = random.Random(name)
    for _ in range(count):
        (folder / name).write_text(damaged(text, chance), encoding="utf-8")
        yield folder / name


@pytest.mark.parametrize("name", ORBITS)
def test_orbits(tmp_path, name):
    for path in versions(tmp_path, name, ORBITS[name]):
        with suppress(InputError):
            positions_m = read_constellation(path).positions_m(np.array([0.0, 600]))
            assert np.isfinite(positions_m).all(), path.read_text("utf-8")


@pytest.mark.parametrize("name", PATTERNS)
def test_patterns(tmp_path, name):
    for path in versions(tmp_path, name, PATTERNS[name]):
        with suppress(InputError):
            antenna = Mounted(read_pattern(path).pattern, aimed=True)(20.0)
            gain_dbi = antenna.gain_dbi(np.array([0.0, 45, 180]), np.array([0.0, -30, 90]))
            assert np.isfinite(gain_dbi).all(), path.read_text("utf-8")
