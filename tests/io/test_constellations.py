import json

import numpy as np
import pytest

from geosharing import InputError
from geosharing.io.constellations import read_constellation
from geosharing.runtime import journal

OMM = {"OBJECT_NAME": "ONE", "EPOCH": "2026-04-27T12:00:00", "MEAN_MOTION": 12.6}
OMM |= {"ECCENTRICITY": 0.001, "INCLINATION": 52, "RA_OF_ASC_NODE": 40, "ARG_OF_PERICENTER": 50}
OMM |= {"MEAN_ANOMALY": 60, "BSTAR": 0, "NORAD_CAT_ID": 99999}


def signed(line):
    return line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)


TLE = "\n".join(
    [
        signed("1 99999U 26001A   26117.50000000  .00000000  00000+0  00000+0 0  999"),
        signed("2 99999  52.0000  40.0000 0010000  50.0000  60.0000 12.60000000    1"),
    ]
)
FIELDS = "".join(f"<{key}>{value}</{key}>" for key, value in OMM.items())
FORMS = {
    "named.txt": f"0 ONE\r\n{TLE}\r\n\r\n",
    "one.json": json.dumps(OMM),
    "omm.csv": ",".join(OMM) + "\n" + ",".join(map(str, OMM.values())),
    "omm.kvn": "CCSDS_OMM_VERS = 2.0\n" + "\n".join(f"{k} = {v} [unit]" for k, v in OMM.items()),
    "omm.xml": f"<ndm><segment><metadata/><data><meanElements>{FIELDS}</meanElements>"
    "<tleParameters/></data></segment></ndm>",
}
ELEMENTS = "altitude_km,inclination_deg,raan_deg,mean_anomaly_deg,epoch\n"


def positions(source):
    return read_constellation(source).positions_m(np.array([0.0, 5000]))


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8-sig")
    return folder / name


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_orbit(tmp_path, name):
    expected = positions(written(tmp_path, "bare.tle", TLE))
    assert positions(written(tmp_path, name, FORMS[name])) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(
    "name, text", [("a.tle", TLE), ("a.csv", ELEMENTS + "800,98,10,20,2026-04-27T12:00:00")]
)
def test_what_the_result_keeps_gives_the_same_orbit(tmp_path, name, text):
    with journal.recording() as notes:
        first = positions(written(tmp_path, name, text))
    assert (positions(json.loads(json.dumps(notes.resolved["constellation"]))) == first).all()


@pytest.mark.parametrize(
    "name, text, message",
    [
        ("a.tle", TLE.replace("52.0", "53.0"), "line 2.*checksum"),
        ("a.tle", TLE[:70], "line 2"),
        ("a.tle", f"{TLE}\n{TLE}", "listed twice"),
        ("a.tle", "No GP data found", "holds no satellite"),
        ("a.json", json.dumps([OMM])[:-9], "not a valid OMM"),
        ("a.json", json.dumps(OMM | {"MEAN_MOTION": 19}), "Correct or remove"),
        ("a.json", json.dumps(OMM | {"INCLINATION": None}), "INCLINATION is missing"),
        ("a.toml", "altitude_km = 800\ninclination_deg = 50\nplanes = 2", "per_plane is missing"),
        ("a.toml", "satellites = 48", "not a list of satellites"),
        ("a.csv", ELEMENTS + "800,98,10,20,2026-04-27\n800,98,10,20,", "only some"),
        ("a.csv", ELEMENTS + "800,198,10,20,", "row 2: inclination_deg is 198"),
    ],
)
def test_bad_files_are_refused(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read_constellation(written(tmp_path, name, text))
