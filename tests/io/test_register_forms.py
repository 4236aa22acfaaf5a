"""Forms that registers come in, each with the values that a person reads from it."""

import json
import zipfile
from pathlib import Path

import geopandas
import openpyxl
import pytest
from click.testing import CliRunner
from pyproj import Geod

import geosharing
from geosharing.cli.inspection import inspect
from geosharing.errors import InputError
from geosharing.io.tables.table import read_table
from geosharing.studies.inputs.stations import can_receive, can_transmit
from support.elevation import write_around
from support.tables import read, said, written

FILES = Path(__file__).parents[1] / "cases" / "files"
MAST = {"set": "preset=sf1486-central-omni"}


def inspected(name, *options):
    done = CliRunner().invoke(inspect, [str(FILES / name), "--json", *options])
    return json.loads(done.output)


def one(folder, header, cells, **options):
    """A station near Opole with these further columns."""
    path = written(folder, f"name;lon;lat;{header}\nA;17.3;50.7;{cells}\n")
    [station], notes = read(path, **{"set": "height_m=10"} | options)
    return station, notes


def warnings_of(notes):
    return [each.code for each in notes.messages if each.severity == "warning"]


@pytest.mark.parametrize(
    ("file", "rows"),
    [
        ("split-minutes.csv", [{"lon": 17.3125, "lat": 50 + 42.5 / 60}]),
        ("density.csv", [{"power_dbw": 20, "bandwidth_mhz": 100}]),
        ("unit-columns.csv", [{"height_m": 30.48, "frequency_mhz": 3550}]),
        ("band-edges.csv", [{"frequency_mhz": 3550, "bandwidth_mhz": 100}]),
        ("units-row.csv", [{"height_m": 30, "frequency_mhz": 3550, "power_dbw": 10}]),
        ("decimal-and-dms.csv", [{"lon": -1.255, "lat": 52.5125}]),
        ("packed-dms.csv", [{"lon": 17.3, "lat": 50.7}]),
        ("polarization-codes.csv", [{"polarization": "dual"}, {"polarization": "slant"}]),
        ("receiver-with-erp.csv", [{"name": "VSAT A"}]),
        ("cyrillic.csv", [{"name": "Орша"}, {"name": "Лида"}]),
        ("japanese.csv", [{"name": "福岡"}, {"name": "対馬"}]),
        ("merged.xlsx", [{"height_m": 40, "power_dbw": 16}] * 3),
        ("designator.csv", [{"bandwidth_mhz": 56}]),
        ("omni-beamwidth.csv", [{"pattern": "f1336-omni"}] * 2),
    ],
)
def test_files_that_were_once_misread(file, rows):
    found = inspected(file)
    for station, row in zip(found["stations"], rows, strict=True):
        assert {name: station[name] for name in row} == pytest.approx(row)
    assert "column-near-miss" not in [each["code"] for each in found["messages"]]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("PSD (dBm/Hz);BW (MHz)", "-30;20", {"power_dbw": 13.0103}),
        ("Power density dB(W/4kHz);BW (MHz)", "-14;4", {"power_dbw": 16}),
        ("EIRP (dBm/10MHz);BW (MHz);gain_dbi", "47;100;17", {"power_dbw": 10}),
        ("Densidad de potencia (W/MHz);BW (MHz)", "2;5", {"power_dbw": 10}),
        ("Power;BW (MHz)", "-14 dBW/4 kHz;4", {"power_dbw": 16}),
        ("Power;Power unit;BW (MHz)", "30;dBm/MHz;10", {"power_dbw": 10}),
        ("Potencia;Unidad;Frecuencia;Unidad", "100;W;3,6;GHz", {"power_dbw": 20}),
        ("Power;Power unit;Power (dBW)", "100;W;20", {"power_dbw": 20}),
        ("Power (dBm);Unit", "43;Radio 1", {"power_dbw": 13}),
        ("周波数 (MHz)", "３６００．５", {"frequency_mhz": 3600.5}),
        ("Bandwidth", "7M00", {"bandwidth_mhz": 7}),
        ("Power;Mértékegység", "43;dBm", {"power_dbw": 13}),
        ("Power (dBm);Power type;gain_dbi", "60;EIRP;17", {"power_dbw": 13}),
        ("Gain;Gain reference", "15;dBd", {"gain_dbi": 17.15}),
        ("height_m;heightType", "25;AGL", {"height_m": 25}),
        ("Height (ft AGL)", "100", {"height_m": 30.48}),
        ("Antennenhöhe über Grund (m)", "25", {"height_m": 25}),
        ("Height (m);Height AMSL (m)", "25;1500", {"height_m": 25}),
        ("Sendeleistung (W);Frequenz (GHz)", "10;3,6", {"power_dbw": 10, "frequency_mhz": 3600}),
        ("Частота, МГц;Мощность, Вт", "3600;10", {"power_dbw": 10, "frequency_mhz": 3600}),
        ("Tx frequency (MHz);Rx frequency (MHz)", "3600;3500", {"frequency_mhz": 3600}),
        ("Freq start (GHz);Freq stop (GHz)", "3.4;3.48", {"bandwidth_mhz": 80}),
        ("Frecuencia inferior (MHz);BW (MHz)", "3400;80", {"frequency_mhz": 3440}),
        ("Frequency (MHz)", "3400-3480", {"frequency_mhz": 3440, "bandwidth_mhz": 80}),
        ("fmin_mhz;fmax_mhz;freq_mhz;bw_mhz", "3400;3800;3450;20", {"bandwidth_mhz": 20}),
        ("Emisja", "12K5F3E", {"bandwidth_mhz": 0.0125}),
        ("Emission designator", "500KG7W", {"bandwidth_mhz": 0.5}),
        ("Emission designator", "1G25", {"bandwidth_mhz": 1250}),
        ("emission_designator;bandwidth_mhz", "18M0W7D;20", {"bandwidth_mhz": 20}),
        ("ACLR (dBc);Selectivity (dB)", "-45;33", {"aclr_db": 45, "acs_db": 33}),
        ("Blocking level (dBW)", "-90", {"blocking_dbm": -60}),
        ("Front-end lower (GHz)", "3.4", {"front_end_low_mhz": 3400}),
        ("Antenna noise temperature (°K)", "35", {"antenna_temperature_k": 35}),
        ("Spectrum mask", "10:30 20:45", {"emission_mask": "10:30 20:45"}),
        ("Polarisation", "±45°", {"polarization": "dual"}),
        ("Polarisation", "CL", {"polarization": "lhcp"}),
        (
            "preset;azimuth_beamwidth_deg;gain_dbi",
            "sf1486-central-sector;360;12",
            {"sector_count": 1},
        ),
    ],
)
def test_their_relatives(tmp_path, header, cells, expected):
    station, notes = one(tmp_path, header, cells)
    assert {name: getattr(station, name) for name in expected} == pytest.approx(expected)
    assert set(warnings_of(notes)) <= {"setting-changed-nothing"}


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Height (m AMSL)", "1500", "above sea level.*terrain"),
        ("Altura de la antena (msnm)", "1500", "above sea level"),
        ("Height (m);Height ref", "150;HAAT\nB;17.3;50.7;9;AGL", "Height ref is 'HAAT'"),
        ("height_m;Height unit", "100;ft", "Height unit is 'ft', which does not fit"),
        ("Height;Height unit", "100;\nB;17.3;50.7;9;m", "fill Height unit"),
        ("Power density (dBW/MHz)", "0", "needs a bandwidth_mhz"),
        ("Power density;bandwidth_mhz", "0;10", "names no unit"),
        ("Lower frequency (MHz)", "3400", "one edge"),
        ("fmin_mhz;fmax_mhz", "3800;3400", "swap them"),
        ("fmin_mhz;fmax_mhz;bw_mhz", "3400;3800;20", "does not fill 3400 to 3800"),
        ("emission_designator", "G7W", "gives no bandwidth"),
        ("emission_designator", "5M00G7W, 10M0G7W", "several bandwidths"),
    ],
)
def test_what_cannot_be_known_is_refused(tmp_path, header, cells, cause):
    with pytest.raises(InputError, match=cause):
        one(tmp_path, header, cells)


@pytest.mark.parametrize(
    ("header", "cells", "doubt"),
    [
        ("emission_designator;bandwidth_mhz", "56M0D7W;7", "another bandwidth"),
        ("power_dbw;PSD (dBW/MHz);bandwidth_mhz", "0;0;100", "well above"),
        ("PSD (dBW/MHz);bandwidth_mhz", "0;0.2", "narrower than the bandwidth"),
        ("freq_mhz;fmin_mhz;fmax_mhz", "3450;3400;3800", "not midway"),
        ("azimuth_deg;Azimuth reference", "90;magnetic", "Azimuth reference was ignored"),
    ],
)
def test_columns_that_may_contradict_are_warned_of(tmp_path, header, cells, doubt):
    assert doubt in said(one(tmp_path, header, cells)[1])


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("Teljesítmény (dBm)", "power_dbw"),
        ("Sendeleistung", "power_dbw"),
        ("Max radiated power (dBW)", "eirp_dbw"),
        ("Wysokość masztu", "height_m"),
        ("Mast height", "height_m"),
        ("Antenna elevation (m)", "height_amsl_m"),
        ("Largeur du canal", "bandwidth_mhz"),
        ("Power (dBW/27MHz)", "power_density_dbw_mhz"),
    ],
)
def test_a_column_that_a_preset_displaces_is_named(tmp_path, header, field):
    _, notes = one(tmp_path, header, "43", **MAST)
    [warning] = (each for each in notes.messages if each.severity == "warning")
    assert (warning.code, warning.values["field"]) == ("column-ignored-for-preset", field)


def test_other_columns_raise_no_warning(tmp_path):
    header = "Owner;Licence no;Site elevation (m);Ground height (m);Year;Magasság"
    _, notes = one(tmp_path, header, "X;7;310;310;2020;45", **MAST)
    assert not warnings_of(notes)
    assert "Magasság" in said(notes) and "Licence" not in said(notes)


def test_advice_lists_the_units_as_equals(tmp_path):
    with pytest.raises(InputError) as caught:
        read(FILES / "power-without-unit.csv")
    for advice in (str(caught.value), said(one(tmp_path, "Moc", "43")[1])):
        assert all(f'"power_{unit}=' in advice for unit in ("dbm", "dbw", "w"))


def test_a_mapping_does_not_overrule_what_a_header_states(tmp_path):
    [station], _ = read(FILES / "density.csv", column="power_dbw=Power density (dBW/MHz)")
    assert station.power_dbw == 20
    [station], _ = read(FILES / "split-minutes.csv", column="lat=Breite Grad")
    assert station.lat == pytest.approx(50 + 42.5 / 60)
    for header, ours in [("Moc (dBW/27MHz)", "power_dbw"), ("Kota n.p.m.", "height_m")]:
        with pytest.raises(InputError, match=r"names no unit|above sea level"):
            one(tmp_path, f"{header};bandwidth_mhz", "5;27", column=f"{ours}={header}")


def test_one_refusal_lists_all_that_is_lacking(tmp_path):
    path = written(tmp_path, "name,lon,lat\nA,17.3,50.7\n")
    with pytest.raises(InputError, match=r"height_m, pattern, gain_dbi, freq.*bandw.*power_dbw"):
        read(path, check=can_transmit)
    with pytest.raises(InputError, match=r"pattern, gain_dbi, .*noise_figure_db, criterion_db"):
        read(path, role="receivers", check=can_receive, set="height_m=9")
    with pytest.raises(InputError) as caught:
        read(written(tmp_path, "name,Power,Bandwidth\nA,43,20\n"))
    position, power, bandwidth, rest = str(caught.value).splitlines()
    assert "position" in position and "Power names no" in power and "Bandwidth names" in bandwidth
    assert "height_m, pattern, gain_dbi, frequency_mhz;" in rest


def test_the_other_roles_columns_stop_nothing(tmp_path):
    header = "ERP (W);Rx frequency (MHz);Tx frequency (MHz)"
    station, _ = one(tmp_path, header, "0;3500;3600", role="receivers")
    assert (station.power_dbw, station.frequency_mhz) == (None, 3500)
    assert one(tmp_path, "power_dbw;NF;Blocking", "3;tbd;-40")[0].power_dbw == 3


@pytest.mark.parametrize(
    ("header", "cells", "options"),
    [
        ("Latitude (DMS);Longitude (DMS)", "504230;171845", {}),
        ("lat_ddmm.mm;lon_dddmm.mm", "5042.5;01718.75", {}),
        ("Lat (DD.MMSS);Lon (DD.MMSS)", "50.423;17.1845", {}),
        ("a;b", "504230;171845", {"column": ["lat_ddmmss=a", "lon_ddmmss=b"]}),
        ("Lat °;Lat ';Lat ″;Lon °;Lon ';Lon ″", "50;42;30;17;18;45", {}),
        ("Breite;Länge", "50°42'30\"N;17°18'45\"O", {}),
        ("Широта;Долгота", "50°42'30\" с.ш.;17°18'45\" в.д.", {}),
        ("Lat graus;Lat minutos;Lon graus;Lon minutos", "50;42,5;17;18,75", {}),
        ("Lat DMS;Lon DMS;Lat DD;Lon DD", "50 42 30 N;17 18 45 E;50.70833333;17.3125", {}),
        ("lat;lon;lat_d;lat_m;lon_d;lon_m", ";;50;42.5;17;18.75", {}),
    ],
)
def test_packed_split_and_doubled_positions(tmp_path, header, cells, options):
    text = f"name;height_m;{header}\nA;10;{cells}\n"
    [station], notes = read(written(tmp_path, text), **options)
    assert (station.lon, station.lat) == pytest.approx((17.3125, 50 + 42.5 / 60))
    assert not warnings_of(notes)


def test_two_forms_of_a_position_that_disagree(tmp_path):
    text = (FILES / "decimal-and-dms.csv").read_text("utf-8").replace("52,30,45", "52,31,45")
    [station], notes = read(written(tmp_path, text))
    assert station.lat == 52.5125 and warnings_of(notes) == ["positions-disagree"]
    fields = {"lon": [17.4], "lat": [50.7], "height_m": [9]}
    layer = geopandas.GeoDataFrame(
        fields, geometry=geopandas.points_from_xy([17.3], [50.7], crs=4326)
    )
    assert warnings_of(read(layer)[1]) == ["positions-disagree"]


def test_doubtful_notations_of_a_position(tmp_path):
    def place(header, cells):
        [station], notes = read(written(tmp_path, f"{header},height_m\n{cells},9\n"))
        return station.lon, warnings_of(notes)

    assert place("Lat (DMS),Lon (DMS)", "513000,45") == (0.0125, [])
    assert place("Lat (DMS),Lon (DMS)", "50.4230,17.1845") == (17.1845, ["decimals-under-dms"])
    with pytest.raises(InputError, match="is in rad"):
        place("Lat (rad),Lon (rad)", "0.88,0.3")
    with pytest.raises(InputError, match="may be their minutes"):
        place("Lat deg,Lon deg,Lat perc,Lon perc", "50,17,42,18")


def test_parts_under_unknown_words_are_not_dropped(tmp_path):
    path = written(tmp_path, "Sz fok,Sz perc,H fok,H perc,height_m\n50,42,17,18,9\n")
    degrees = ["lat=Sz fok", "lon=H fok"]
    with pytest.raises(InputError, match="H perc and Sz perc may be their minutes"):
        read(path, column=degrees)
    [station], _ = read(path, column=[*degrees, "lat_minutes=Sz perc", "lon_minutes=H perc"])
    assert (station.lon, station.lat) == pytest.approx((17.3, 50.7))
    assert read(path, column=[*degrees, "lat_minutes=", "lon_minutes="])[0][0].lon == 17


def test_a_datum_outside_its_area(tmp_path):
    [station], notes = read(FILES / "nad27-hawaii.csv")
    azimuth_deg, _, moved_m = Geod(ellps="WGS84").inv(-158.0333, 21.6706, station.lon, station.lat)
    assert moved_m == pytest.approx(450, abs=20) and 90 < azimuth_deg < 180
    assert "Old Hawaiian" in said(notes) and "moved from NAD27" not in said(notes)
    _, notes = one(tmp_path, "datum", "NAD27")
    assert warnings_of(notes) == ["outside-datum-area"]


def test_a_row_of_units_that_contradicts_its_header(tmp_path):
    text = "name,lon,lat,height_m,pattern\ntext,deg,deg,{},text\nA,17.3,50.7,30,f699\n"
    assert read(written(tmp_path, text.format("m AGL")))[0][0].pattern == "f699"
    for unit, cause in [("ft", "gives height_m in ft"), ("m AMSL", "above sea level")]:
        with pytest.raises(InputError, match=cause):
            read(written(tmp_path, text.format(unit)))


def test_heights_above_sea_level_stand_on_the_terrain(tmp_path):
    ground = tmp_path / "slope.tif"
    write_around(ground, lambda lon, lat: 300 + 1000 * (lon - 17.3), 17.3, 50.7)
    rows = ["A,17.35,50.7,390,AMSL", "B,17.3,50.7,25,AGL", "C,17.2,50.7,150,AMSL", "D,18,50,9,ASL"]
    result = geosharing.interference(
        transmitters=written(tmp_path, "\n".join(["name,lon,lat,height_m,Height ref", *rows])),
        receivers=written(tmp_path, "lon,lat,preset\n17.25,50.7,sf1486-vsat-1.8m", "vsat.csv"),
        set="transmitters.preset=sf1486-central-omni",
        terrain=ground,
        propagation="free-space",
        skip_invalid=True,
    )
    heights_m = result.layers["input_transmitters"].height_m.tolist()
    assert heights_m == pytest.approx([40, 25], abs=0.1)
    below, beyond = result.layers["skipped_rows"].problem
    assert "below the terrain, at 200 m" in below and "does not reach" in beyond


def test_a_named_encoding(tmp_path):
    path = written(tmp_path, "name,lon,lat,height_m\nОрша,30.4,54.5,9\n", encoding="koi8-r")
    for given in ("koi8-r", {"transmitters": "KOI8-R"}):
        [station], notes = read(path, encoding=given)
        assert station.name == "Орша" and not notes.messages
    for given, cause in [("utf-8", "line 2: it is not in utf-8"), ("base64", "not known")]:
        with pytest.raises(InputError, match=cause):
            read(path, encoding=given)
    assert inspected("japanese.csv", "--encoding", "shift_jis")["stations"][0]["name"] == "福岡"


def test_merged_titles_and_headers_are_not_spread(tmp_path):
    book = openpyxl.Workbook()
    rows = [["Register"], ["name", "Latitude", None, "lon", "height_m"], [None, "D", "M"]]
    for row in [*rows, ["A", 50, 42, 17.3, 40], [None, 50, 45, 17.4]]:
        book.active.append([None, *row])
    for cells in ("B1:F1", "B2:B3", "C2:D2", "E2:E3", "F2:F3", "B4:B5", "F4:F5"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    stations, _ = read(tmp_path / "a.xlsx")
    assert [(s.name[0], s.lat, s.height_m) for s in stations] == [("A", 50.7, 40), ("A", 50.75, 40)]


def test_merged_cells_in_ods(tmp_path):
    def cell(text, span=""):
        return f'<table:table-cell office:value-type="string"{span}><text:p>{text}</text:p></table:table-cell>'  # noqa: E501

    rows = [
        cell("lon") + cell("lat") + cell("height_m"),
        cell(17.3) + cell(50.7) + cell(40, ' table:number-rows-spanned="2"'),
        cell(17.4) + cell(50.7) + "<table:covered-table-cell/>",
    ]
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert [each.height_m for each in read(tmp_path / "a.ods")[0]] == [40, 40]


@pytest.mark.filterwarnings("ignore")
def test_kml_is_read_as_gdal_wrote_it(tmp_path):
    shapes = geopandas.GeoSeries.from_wkt(
        [
            "POINT (1 2)",
            "LINESTRING (1 2, 3 4)",
            "POLYGON ((0 0, 9 0, 9 9, 0 0), (5 1, 8 4, 8 1, 5 1))",
            "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((2 0, 3 0, 3 1, 2 0)))",
        ],
        crs=4326,
    )
    fields = {"Name": list("ABCD"), "height_m": [1.5, 2, 3, 4]}
    geopandas.GeoDataFrame(fields, geometry=shapes).to_file(tmp_path / "a.kml", driver="LIBKML")
    table = read_table(tmp_path / "a.kml", "transmitters")
    assert table.geometry.geom_equals(shapes).all()
    assert table.rows[0] == {"name": "A", "height_m": "1.5"}
