import pytest

from geosharing.errors import InputError
from geosharing.io import catalogue
from geosharing.io.stations.layers import read_one_station, read_typical_station
from geosharing.runtime import journal
from geosharing.systems.stations import Haps
from support.tables import Tables, read, said, written

OWN = {"mast": {"height_m": 25, "gain_dbi": 17, "power_dbw": 3, "frequency_mhz": 3500}}


def one(folder, header, cells, **options):
    """A station near Madrid with these further columns."""
    path = written(folder, f"name;lon;lat;{header}\nA;-3.7;40.4;{cells}\n")
    [station], notes = read(path, **{"set": "height_m=10", "presets": OWN} | options)
    return station, notes


@pytest.mark.parametrize(
    ("header", "cell", "column", "expected"),
    [
        ("Power (dBm)", "43", "power_dbw", 13),
        ("Potencia [W]", "100", "power_dbw", 20),
        ("Tx power in mW", "100", "power_dbw", -10),
        ("Power", "2 kW", "power_dbw", 33.0103),
        ("Frecuencia (GHz)", "3.6", "frequency_mhz", 3600),
        ("FREQ_KHZ", "3600000", "frequency_mhz", 3600),
        ("Ancho de banda (kHz)", "200", "bandwidth_mhz", 0.2),
        ("Antenna height (ft)", "100", "height_m", 30.48),
        ("Altura de la antena (m)", "12 m", "height_m", 12),
        ("GainDBd", "15", "gain_dbi", 17.15),
        ("Acimut (°)", "120°", "azimuth_deg", 120),
        ("Downtilt", "4", "elevation_deg", -4),
        ("Diámetro (cm)", "180", "diameter_m", 1.8),
        ("Orbital position", "30°W", "satellite_lon_deg", -30),
        ("Polarización", "H", "polarization", "horizontal"),
        ("gain_dbi", "n/a", "gain_dbi", None),
        ("Elevation (m)", "45", "elevation_deg", None),
        ("Elevation", "45", "elevation_deg", None),
    ],
)
def test_names_and_units(tmp_path, header, cell, column, expected):
    assert getattr(one(tmp_path, header, cell)[0], column) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "cells", "options", "power_dbw"),
    [
        ("EIRP (dBm);gain_dbi;feeder_loss_db", "60;17;2", {}, 15),
        ("e.r.p. (W);gain_dbi", "1000;12.15", {}, 20),
        ("PIRE (dBW);preset", "30;mast", {}, 13),
        ("pattern", "isotropic", {"set": ["eirp_dbm=60", "height_m=9"]}, 30),
        ("power_dbw;gain_dbi", "7;17", {"set": ["eirp_dbw=60", "height_m=9"]}, 7),
        ("eirp_dbw;gain_dbi", "30;17", {"set": ["power_dbw=1", "height_m=9"]}, 13),
        ("Moc", "43", {"column": "power_dbm=moc"}, 13),
        ("Moc (W)", "100", {"column": {"power_dbw": "Moc (W)"}}, 20),
        ("power_dbw;power_w", ";100", {}, 20),
        ("Power;preset", "220;mast", {"column": "power_dbw="}, 3),
    ],
)
def test_ways_to_give_the_power(tmp_path, header, cells, options, power_dbw):
    assert one(tmp_path, header, cells, **options)[0].power_dbw == pytest.approx(power_dbw)


@pytest.mark.parametrize(
    ("header", "cells", "options", "cause"),
    [
        ("Power", "43", {}, 'names no unit.*column="power_dbw=Power"'),
        ("Bandwidth", "200", {}, "names no unit"),
        ("Power (MW)", "1", {}, "slip for mW"),
        ("Power (W)", "0", {}, "must be above 0"),
        ("height_m", "10 dBm", {}, "must be a number"),
        ("eirp_dbw", "30", {}, "needs gain_dbi"),
        ("eirp_dbw;power_dbw;gain_dbi", "40;10;17", {}, "not its power plus its gain"),
        ("power_dbw;power_w", "10;100", {}, "disagree"),
        ("pattern", "f1254", {}, "did you mean f1245"),
        ("preset", "mats", {}, "did you mean mast"),
        ("preset", "m1456-cdma", {}, "a ground one is needed"),
        ("a", "1", {"column": "height_m=b"}, "no such column, but name, lon, lat, a"),
        ("a", "1", {"column": "hieght_m=a"}, "did you mean height_m"),
        ("a", "1", {"set": "height_m"}, "COLUMN=VALUE"),
        ("a", "1", {"set": "height_m=tall"}, 'set="height_m=tall": it must be a number'),
        ("a", "1", {"set": "power=43"}, "names no unit"),
        ("a", "1", {"set": ["height_m=1", "height_m=2"]}, "twice"),
        ("a", "1", {"set": "receivers.height_m=1"}, "not among this run's station tables"),
    ],
)
def test_doubtful_columns_are_refused(tmp_path, header, cells, options, cause):
    with pytest.raises(InputError, match=cause):
        one(tmp_path, header, cells, **options)


@pytest.mark.parametrize(
    ("header", "warning"),
    [
        ("gian_dbi", "gian_dbi was ignored. If it is gain_dbi"),
        ("EIRP (dBW/MHz)", "was ignored. If it is eirp_dbw"),
        ("Tilt", "If it is downtilt_deg"),
        ("Gain", "names no unit and was read as gain_dbi"),
        ("height_m", 'set="height_m=10" changed nothing'),
    ],
)
def test_doubts_that_only_warn(tmp_path, header, warning):
    assert warning in said(one(tmp_path, header, "5")[1])


def test_the_row_goes_before_set_and_set_before_the_preset(tmp_path):
    path = written(tmp_path, "lon,lat,height_m\n-3.7,40.4,5\n-3.6,40.4,\n")
    stations, notes = read(path, presets=OWN, set={"height_ft": 100, "preset": "mast"})
    assert [(each.height_m, each.gain_dbi) for each in stations] == [(5, 17), (30.48, 17)]
    assert [each.code for each in notes.messages] == ["presets-supplied"]


def test_set_among_several_tables(tmp_path):
    bare = written(tmp_path, "lon,lat\n-3.7,40.4\n", "bare.csv")
    preset = written(tmp_path, "lon,lat,preset\n-3.7,40.4,mast\n", "preset.csv")
    both = {"transmitters": bare, "receivers": preset, "presets": OWN}
    [sender], notes = read(bare, **both, set="height_m=30")
    assert sender.height_m == 30
    assert "filled 1 row(s) of the transmitters" in said(notes)
    with pytest.raises(InputError) as caught:
        read(preset, role="receivers", **both, set="height_m=30", skip_invalid=True)
    assert caught.value.message.code == "setting-needs-table"
    assert 'as in set="receivers.height_m=30"' in str(caught.value)
    aimed = both | {"set": {"transmitters": {"height_m": 30}}}
    assert read(bare, **aimed)[0][0].height_m == 30
    assert read(preset, role="receivers", **aimed)[0][0].height_m == 25
    _, notes = read(preset, role="receivers", **both, column="height_m=Mast")
    assert "not applied to the receivers" in said(notes)


def test_a_roaming_station_takes_only_what_is_aimed_at_it():
    given = {"transmitters": "a.csv", "victim": "mast", "presets": OWN}
    victim = read_typical_station(Tables.checked(given | {"set": "height_m=3"}), "victim")
    assert (victim.height_m, victim.frequency_mhz) == (25, None)
    options = Tables.checked(given | {"set": "victim.height_m=3"})
    victim = read_typical_station(options, "victim", keep_preset_frequency=True)
    assert (victim.height_m, victim.frequency_mhz) == (3, 3500)


def test_one_station_is_placed_by_its_row_or_by_the_caller(tmp_path):
    path = written(tmp_path, "Longitud,Latitud,preset\n-3.7,40.4,mast\n")
    from_file, by_name = (Tables.checked({"victim": v, "presets": OWN}) for v in (path, "mast"))
    assert read_one_station(from_file, "victim").lon == -3.7
    assert read_one_station(from_file, "victim", 5, 44).lon == 5
    assert read_one_station(by_name, "victim", 5, 44).frequency_mhz == 3500
    with pytest.raises(InputError) as caught:
        read_one_station(by_name, "victim")
    assert caught.value.message.code == "station-lacks-position"
    assert "victim_lon and victim_lat" in str(caught.value)


BAD = "name,lon,lat,height_m,power_dbw\nA,-3,40,9,1\nB,-3,40,-1,1\nC,x,40,9,y\nD,-3,40,9,\n"


def needs_power(station):
    station.needed("power_dbw")


def test_all_bad_rows_are_listed_together(tmp_path):
    with pytest.raises(InputError) as caught:
        read(written(tmp_path, BAD), check=needs_power)
    b, c, d, advice = str(caught.value).splitlines()
    assert b.endswith("stations.csv, row 3 (B): height_m is -1; it must be between 0 and 2000.")
    assert "row 4 (C): lon is 'x'" in c and "power_dbw is 'y'" in c
    assert d.count("row 5 (D): power_dbw is missing") == d.count("stations.csv") == 1
    assert "add skip_invalid" in advice


def test_one_fault_in_many_rows_takes_one_line(tmp_path):
    path = written(tmp_path, "lon,lat\n" + "-3,40\n" * 300)
    with pytest.raises(InputError, match=r"^[^\n]*rows 2-301: height_m is missing[^\n]*$"):
        read(path, skip_invalid=True)


def test_skipped_rows_are_recorded(tmp_path):
    stations, notes = read(written(tmp_path, BAD), check=needs_power, skip_invalid=True)
    assert [each.name for each in stations] == ["A"]
    assert [(each["row"], each["name"]) for each in notes.skipped] == [(3, "B"), (4, "C"), (5, "D")]
    assert "3 bad row(s) were skipped" in said(notes)


def test_namesakes_are_numbered(tmp_path):
    stations, _ = read(written(tmp_path, "name,lon,lat,height_m\nA,-3,40,9\n\nA,-3,41,9\n"))
    assert [each.name for each in stations] == ["A (row 2)", "A (row 4)"]


def test_a_platforms_own_power_displaces_its_presets_pfd(tmp_path):
    path = written(tmp_path, "lon,lat,preset,Power (W),Altitude (m)\n-20,40,m1456-cdma,10,20000\n")
    [platform], notes = read(path, Haps)
    assert (platform.power_dbw, platform.altitude_km) == (10, 20)
    assert platform.peak_pfd_4khz_dbw_m2 is None
    assert "in the sea" not in said(notes)


def test_every_bundled_preset_makes_a_station(tmp_path):
    for name, preset in catalogue.presets().items():
        if preset["kind"] == "ground":
            with journal.recording():
                station = read_typical_station(Tables.checked({"victim": name}), "victim")
            assert station.height_m == preset["height_m"]
