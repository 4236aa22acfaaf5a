import json
from pathlib import Path

import numpy as np
import pytest

from geosharing import InputError
from geosharing.io.constellations import read_constellation
from geosharing.runtime import journal

FILES = Path(__file__).parents[1] / "cases" / "files"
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
FIRST, SECOND = TLE.splitlines()
KVN = FORMS["omm.kvn"]
# A period of 1/12.6 day, by Kepler's third law with GM = 398 600.4418 km³/s².
AXIS_KM = (398_600.4418 * (86_400 / 12.6 / 2 / np.pi) ** 2) ** (1 / 3)


def renumbered(first, second):
    return f"{signed(f'1 {first}{FIRST[7:68]}')}\n{signed(f'2 {second}{SECOND[7:68]}')}"


FORMS |= {
    "alpha-5.txt": renumbered("T0449", "T0449"),
    "padded.txt": renumbered("00005", "    5"),
    "long-name.txt": f"# a remark\n1 {'VERY ' * 15}\n{TLE}",
    "no-checksums.txt": f"{FIRST[:68]}\n{SECOND[:68]}",
    "remarks.txt": f"{FIRST}\n{SECOND}   0.0   1440.0",
    "from-a-page.txt": TLE.replace(" ", "\xa0"),
    "day-of-year.kvn": KVN.replace("04-27T12:00:00", "117T12:00:00.000Z"),
    "comments.kvn": KVN.replace("\n", "\nCOMMENT CCSDS_OMM_VERS = 2\n\n").replace(" =", "\t="),
    "axis.kvn": KVN.replace("MEAN_MOTION = 12.6", f"SEMI_MAJOR_AXIS = {AXIS_KM}"),
    "nine-digits.json": json.dumps([OMM | {"NORAD_CAT_ID": 799_500_001, "DECAY_DATE": None}]),
    "namespace.xml": FORMS["omm.xml"].replace("<ndm>", '<ndm xmlns="urn:ccsds:schema:ndmxml">'),
    "prefixed.xml": FORMS["omm.xml"]
    .replace("<", "<n:")
    .replace("<n:/", "</n:")
    .replace("<n:ndm>", '<n:ndm xmlns:n="urn:ccsds:schema:ndmxml">'),
    "spreadsheet.csv": f"Title\n{FORMS['omm.csv']}\n,,".replace(",", ";").replace(".", ","),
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
        ("a.tle", TLE.replace("52.0000", "52.OOOO"), "line 2"),
        ("a.tle", TLE.replace("  40.0", " 40.0"), "line 2"),
        ("a.tle", f"{signed(FIRST[:62] + '4' + FIRST[63:68])}\n{SECOND}", "SGP4-XP, not for SGP4"),
        ("a.json", json.dumps(OMM | {"EPHEMERIS_TYPE": 4}), "ONE: .* SGP4-XP, not for SGP4"),
        ("a.kvn", KVN + "\nMEAN_ELEMENT_THEORY = DSST", "DSST, not for SGP4"),
        ("a.kvn", KVN + "\nREF_FRAME = EME2000", "REF_FRAME is 'EME2000'.* need TEME"),
        ("a.kvn", KVN.replace("04-27", "366"), "EPOCH is '2026-366"),
        ("a.json", json.dumps(OMM | {"DECAY_DATE": "2026-04-20"}), "re-entered: ONE"),
        ("a.toml", "altitude_km = 800\ninclination_deg = 50\nplanes = 2", "per_plane is missing"),
        ("a.toml", "satellites = 48", "not a list of satellites"),
        ("a.csv", ELEMENTS + "800,98,10,20,2026-04-27\n800,98,10,20,", "only some"),
        ("a.csv", ELEMENTS + "800,198,10,20,", "row 2: inclination_deg is 198"),
    ],
)
def test_bad_files_are_refused(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read_constellation(written(tmp_path, name, text))


def test_a_satellite_that_re_entered_before_the_start_is_left_out_by_name():
    with journal.recording() as notes:
        orbits = read_constellation(FILES / "decayed.tle")
    assert orbits.names == ["GLOBALSTAR M069", "GLOBALSTAR M072", "GLOBALSTAR M066"]
    [warning] = notes.messages
    assert (warning.severity, warning.values["satellites"]) == ("warning", ("RE-ENTERED",))


def test_a_name_may_start_like_a_line():
    orbits = read_constellation(FILES / "name-with-digit.tle")
    assert orbits.names == ["2 SISTERS", "GLOBALSTAR M072"]


def test_a_leap_second_is_an_epoch():
    orbits = read_constellation({"omm": [OMM | {"EPOCH": "2016-366T23:59:60"}]})
    assert orbits.epochs_jd[0] == pytest.approx(2_457_754.5, abs=2e-5)  # 1 January 2017
