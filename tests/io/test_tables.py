import csv
import io
import zipfile

import geopandas
import openpyxl
import pandas as pd
import pyogrio
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from geosharing.errors import InputError
from geosharing.io.tables import sizes
from geosharing.io.tables.table import read_table
from support.tables import read, said, written

HEADER = ["name", "lon", "lat", "height_m", "frequency_mhz"]
ROWS = [["Ávila", -4.7, 40.65, 30.5, 3600], ["Peñafiel, N", -4.11, 41.6, 12, 3450.25]]
CLEAN = 'name,lon,lat,height_m,frequency_mhz\nÁvila,-4.7,40.65,30.5,3600\n"Peñafiel, N",-4.11,41.6,12,3450.25\n'  # noqa: E501
reusing_the_folder = settings(
    max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


def rows_in(source, **options):
    return [[getattr(each, name) for name in HEADER] for each in read(source, **options)[0]]


def layer():
    frame = pd.DataFrame(ROWS, columns=HEADER)
    points = geopandas.points_from_xy(frame.pop("lon"), frame.pop("lat"), crs=4326)
    return geopandas.GeoDataFrame(frame, geometry=points)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@reusing_the_folder
@given(
    names=st.lists(st.text("abÁñé ,;\"'-", max_size=8), min_size=1, max_size=4),
    height=st.integers(0, 199_999),
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    above=st.sampled_from([[], [["Register of stations, 2024"], []], [["Date:", "2024-06-25"]]]),
    below=st.sampled_from([[], [[], ["* Heights are above ground."]], [["Source: the Ministry"]]]),
    order=st.permutations(range(5)),
    padding=st.integers(0, 2),
)
def test_any_way_of_saving_gives_the_same_rows(
    tmp_path, names, height, separator, mark, encoding, newline, case, above, below, order, padding
):
    rows = [[f"S{n}{k}", -4.125, 40.5 + k / 8, height / 100, 3600] for k, n in enumerate(names)]
    cells = [[row[0], *(str(cell).replace(".", mark) for cell in row[1:])] for row in rows]
    lines = [[row[k] for k in order] for row in [list(map(case, HEADER)), *cells]]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=newline).writerows(
        line + [""] * padding for line in [*above, *lines, *below]
    )
    assert rows_in(written(tmp_path, text.getvalue(), encoding=encoding)) == rows


@reusing_the_folder
@given(st.integers(0, len(CLEAN)), st.integers(0, 6), st.binary(max_size=4) | st.just(b'"'))
def test_damage_gives_a_message_or_keeps_the_other_rows(tmp_path, at, lost, noise):
    raw = CLEAN.encode()
    try:
        rows = rows_in(written(tmp_path, raw[:at] + noise + raw[at + lost :]))
    except InputError:
        return
    if at > raw.index(b'"'):
        assert rows[0][1:] == ROWS[0][1:]


@reusing_the_folder
@given(
    st.binary(max_size=60),
    st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"{", b"<kml>"]),
    st.sampled_from(["csv", "xlsx", "ods", "kml", "kmz", "zip", "shp", "geojson", "gpkg"]),
)
def test_noise_is_refused_by_name(tmp_path, noise, start, suffix):
    with pytest.raises(InputError, match="noise"):
        read(written(tmp_path, start + noise, f"noise.{suffix}"))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1252", "Peñafiel"), ("cp1250", "Wałbrzych Śródmieście"), ("cp1251", "Нижний Новгород")],
)
def test_legacy_code_pages_are_read_and_named(tmp_path, encoding, name):
    path = written(tmp_path, f"name;lon;lat;height_m\n{name};16;50;9\n", encoding=encoding)
    [station], notes = read(path)
    assert station.name == name
    assert encoding in said(notes)


def test_excels_separator_line_and_a_row_of_units(tmp_path):
    text = "sep=;\nName;Lon;Lat;Height;Frequency\n-;deg;deg;ft;GHz\nA;-4,7;40,65;100;3,6\n"
    assert rows_in(written(tmp_path, text)) == [["A", -4.7, 40.65, 30.48, 3600]]


def test_one_stray_byte_does_not_spoil_the_other_names(tmp_path):
    raw = (CLEAN + "Cuéllar,-4.3,41.4,9,900\n").encode().replace("é".encode(), b"\xe9")
    assert [row[0] for row in rows_in(written(tmp_path, raw))] == [
        "Ávila",
        "Peñafiel, N",
        "Cuéllar",
    ]


def test_a_row_of_sums_is_no_station_but_one_called_total_is(tmp_path):
    assert rows_in(written(tmp_path, CLEAN + "Total,-8.81,82.25,42.5,7050.25\n")) == ROWS
    assert len(rows_in(written(tmp_path, CLEAN + "Total,-4.3,41.4,9,900\n"))) == 3


def test_a_thousands_separator_needs_evidence(tmp_path):
    text = 'name,lon,lat,height_m,frequency_mhz\nA,-4,{},10,"3,600"\n'
    [station], notes = read(written(tmp_path, text.format(40.5)))
    assert station.frequency_mhz == 3600
    assert "3,600 was read as 3600" in said(notes)
    with pytest.raises(InputError, match=r"may mean 3.600 or 3600"):
        read(written(tmp_path, text.format(40)))


@pytest.mark.parametrize(("place", "height_m"), [("-3,701;40,412", 1500), ("3W42;40N25", 1.5)])
def test_a_point_among_semicolons_is_never_settled_in_silence(tmp_path, place, height_m):
    [station], notes = read(written(tmp_path, f"lon;lat;height_m\n{place};1.500\n"))
    assert station.height_m == height_m
    assert f"1.500 was read as {height_m}" in said(notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "it is empty"),
        ("name,lon,lat\n", "no rows"),
        ("A,-4.7,40.6,30\nB,-4.1,41.6,12\n", "no header"),
        ("name,lon,lat,height_m\nA,-4,7,40,6,30\n", "row 2: it has more cells"),
        ('name,lon,lat,height_m\n"A,-4,40,30\nB,-4,41,12\nC",-4,42,9\n', "row 2: a quotation mark"),
        ("name,lon,lat,lat,height_m\nA,-4,40,41,30\n", "could each be lat"),
        ("name,lon,lat,height_m,height_m\nA,-4,40,41,30\n", "disagree"),
        ("name,lon,lat,height_m\nA,-4,40,30\nB\n", r"row 3 \(B\): lon is missing"),
        ("name,a,b\nA,-4,40\n", "no columns give the position.*It has: name, a, b"),
    ],
)
def test_what_is_ambiguous_names_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(written(tmp_path, text))


def test_a_sheet_with_titles_keeps_its_row_numbers(tmp_path):
    sheet = [[], [None, "Register"], [], *([None, *row] for row in [HEADER, *ROWS]), [], ["Note"]]
    path = workbook(tmp_path / "a.xlsx", Notes=[["About this file"]], Data=sheet)
    assert rows_in(path) == ROWS
    assert read_table(path, "transmitters").numbers == [5, 6]
    assert rows_in(path.rename(tmp_path / "misnamed.csv")) == ROWS


def test_several_sheets_need_a_choice(tmp_path):
    path = workbook(tmp_path / "a.xlsx", North=[HEADER, ROWS[0]], South=[HEADER, ROWS[1]])
    with pytest.raises(InputError, match=r"layername=NAME.*North, South"):
        read(path)
    assert rows_in(f"{path}|layername=South") == ROWS[1:]


def test_formulas_without_a_value_are_named(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=[HEADER, [*ROWS[0][:4], "=1+1"], [*ROWS[1][:4], "#N/A"]])
    assert "read as empty: E2, E3" in said(read(path)[1])


def test_ods(tmp_path):
    pyogrio.write_dataframe(pd.DataFrame(ROWS, columns=HEADER), tmp_path / "a.ods")
    assert rows_in(tmp_path / "a.ods") == ROWS


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["a.geojson", "input_a.gpkg", "a.shp", "a.zip"])
def test_vector_layers(tmp_path, name):
    layer().to_file(tmp_path / name.replace(".zip", ".shp"))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf", "prj", "cpg") if name == "a.zip" else ():
            archive.write(tmp_path / f"a.{suffix}", f"export/a.{suffix}")
    assert rows_in(tmp_path / name) == ROWS
    assert read(tmp_path / name, column="gain_dbi=height_m", set="height_m=1")[0][1].gain_dbi == 12


@pytest.mark.parametrize("name", ["a.kml", "a.kmz"])
def test_placemarks_of_every_folder(tmp_path, name):
    folders = "".join(
        f"<Folder><name>F</name><Placemark><name>{name}</name><ExtendedData>"
        f'<Data name="height_m"><value>{height}</value></Data>'
        f'<Data name="frequency_mhz"><value>{mhz}</value></Data></ExtendedData>'
        f"<Point><coordinates>{lon},{lat},0</coordinates></Point></Placemark></Folder>"
        for name, lon, lat, height, mhz in ROWS
    )
    kml = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    written(tmp_path, kml, "a.kml")
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", kml)
    assert rows_in(tmp_path / name) == ROWS


def test_crs_serves_a_layer_that_has_none():
    bare = layer().to_crs(25830).set_crs(None, allow_override=True)
    with pytest.raises(InputError, match="no coordinate system"):
        read(bare)
    assert rows_in(bare, crs="EPSG:25830")[0][1:3] == pytest.approx([-4.7, 40.65])
    assert "so crs was not applied" in said(read(layer(), crs="EPSG:25830")[1])


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "kmz", "zip"])
def test_an_archive_that_unpacks_too_far_is_refused(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(sizes, "MOST_BYTES", 1_000_000)
    with zipfile.ZipFile(path := tmp_path / f"a.{suffix}", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", bytes(2_000_000))
    with pytest.raises(InputError, match=r"unpacks to 2 MB; the limit is 1 MB.*GeoPackage"):
        read(path)


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sizes, "MOST_ROWS", 1)
    for source in (written(tmp_path, CLEAN), layer()):
        with pytest.raises(InputError, match=r"more than 1 rows.*Split it"):
            read(source)


def test_a_stray_cell_far_out_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "name", "x"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="reaches to cell XFD1048576"):
        read(tmp_path / "a.xlsx")
