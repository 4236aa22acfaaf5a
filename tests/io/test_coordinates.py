import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer

from geosharing.errors import InputError
from geosharing.io.parsing import coordinates, numbers
from support.journal import warnings_in
from support.tables import read, said, written

MADRID = (-(3 + 42 / 60 + 9 / 3600), 40 + 25 / 60 + 1.5 / 3600)


@pytest.mark.parametrize(
    "text",
    [
        "3°42'09\"W", "W3°42'09\"", "3W42'09\"", "3º 42' 9'' O", "3 42 9 W", "-3 42 9", "3:42:09 w",
        "3-42-09W", "3°42′09″ Oeste", "3d42m9sW", "−3°42'9\"", "-3°42'9\" W", "3°42.15'W",
        "3,7025 O", "0034209W", "003W4209", "3Â°42'09\"W", "-3,7025", "3.7025° W",
        "-3.7025E+00",
    ],
)  # fmt: skip
def test_ways_to_type_one_longitude(text):
    assert coordinates.degrees(text, "lon") == pytest.approx(MADRID[0], abs=1e-12)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3°61'0\"W", "below 60"), ("3°42'9\"N", "swapped"), ("-3°42'9\"E", "contradicts"),
        ("3.5°42'W", "decimals"), ("3E42W", "write it"), ("1O.5", "write it"),
        ("3.1O5", "write it"), ("3 42 9 1", "write it"), ("nan", "write it"),
        ("3.42.09", "write it"),
    ],
)  # fmt: skip
def test_doubtful_longitudes_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        coordinates.degrees(text, "lon")


FORMS = [
    "{d}°{m}'{s}\"{h}", "{h}{d}°{m:02}'{s}\"", "{d}{h}{m:02}'{s}\"", "{d} {m} {s} {h}",
    "{h} {d}:{m}:{s}", "{sign}{d}°{m}′{s}″", "{sign}{d} {m} {s}", "{d}-{m}-{s}-{h}",
    "{d}d {m}m {s}s {h}",
]  # fmt: skip


@settings(max_examples=500)
@given(
    st.integers(0, 89), st.integers(0, 59), st.integers(0, 5999), st.sampled_from("NSEWO"),
    st.sampled_from(FORMS), st.sampled_from(".,"),
)  # fmt: skip
def test_any_sexagesimal_form_reads_back(d, m, hundredths, h, form, mark):
    negative = h in "SWO"
    s = f"{hundredths / 100:.2f}".replace(".", mark)
    text = form.format(d=d, m=m, s=s, h=h, sign="-" * negative)
    expected = (d * 360_000 + m * 6000 + hundredths) / 360_000 * (-1 if negative else 1)
    assert coordinates.degrees(text, "lat" if h in "NS" else "lon") == pytest.approx(expected)


@settings(max_examples=500)
@given(st.text("0123456789.,-+ °'\":NSEWOdms²٣", max_size=14), st.sampled_from(["lon", "lat"]))
def test_any_text_is_refused_or_keeps_its_side(text, axis):
    try:
        value = coordinates.degrees(text, axis)
    except InputError:
        return
    if text.startswith("-") or set(text) & set("WO") or text.endswith(" S"):
        assert value <= 0
    elif not set(text) & set("-Ss"):
        assert value >= 0


@settings(max_examples=300)
@given(st.integers(-(10**9), 10**9), st.integers(0, 4), st.sampled_from([",.", ".,", " ,", "'."]))
def test_numbers_read_back_in_any_locale(digits, decimals, style):
    value = digits / 10**decimals
    text = f"{value:,.{decimals}f}".translate(str.maketrans(",.", style))
    assert numbers.number(text, style[1]) == pytest.approx(value)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Latitud;Longitud", "40°25'1,5\"N;3°42'9\"O"),
        ("Latitud (N);Longitud Oeste", "40 25 1,5;3 42 9"),
        ("lat_d;lat_m;lat_s;lat_h;lon_d;lon_m;lon_s;lon_h", "40;25;1,5;N;3;42;9;W"),
        ("LatDeg;LatMin;LatSec;LonDeg;LonMin;LonSec", "40;25;1,5;-3;42;9"),
        ("Latitude;Min;Sec;N/S;Longitude;Min;Sec;E/W", "40;25;1,5;N;3;42;9;W"),
        ("Latitude;;;Longitude;;\n;;D;M;S;D;M;S", "40;25;1,5;-3;42;9"),
        ("Szélesség;Hosszúság", "40N25'01.5\";3W42'09\""),
        ("Coordenadas", "3°42'9\"W 40°25'1.5\"N"),
        ("lat, lon", f"{MADRID[1]}, {MADRID[0]}"),
        ("WKT", f"POINT ({MADRID[0]} {MADRID[1]})"),
        ("Lat (negative south);Lon (negative west)", f"{MADRID[1]};{MADRID[0]}"),
        ("X;Y", f"{MADRID[0]};{MADRID[1]}"),
        ("Longitud (km);Lon;Lat", f"12;{MADRID[0]};{MADRID[1]}"),
    ],
)
def test_ways_to_lay_out_a_position(tmp_path, header, cells):
    [station], _ = read(written(tmp_path, f"name;height_m;{header}\nA;10;{cells}\n"))
    assert (station.lon, station.lat) == pytest.approx(MADRID)


def test_half_a_position_is_refused(tmp_path):
    with pytest.raises(InputError, match="no columns give the position"):
        read(written(tmp_path, "wkt,a,height_m\nPOINT (1 2),5,9\n"), column="x=a")


def test_minus_zero_degrees_keeps_its_sign(tmp_path):
    text = "lat,lon_deg,lon_min,lon_sec,height_m\n51.5,-0,7,30,10\n"
    assert read(written(tmp_path, text))[0][0].lon == -0.125


def test_a_split_coordinate_needs_its_hemisphere(tmp_path):
    with pytest.raises(InputError, match=r"row 3.*lon_ew is missing"):
        read(written(tmp_path, "lat,lon,lon_ew,height_m\n40,3.5,W,10\n40,3.5,,10\n"))


def test_projected_columns_need_their_crs(tmp_path):
    x, y = Transformer.from_crs(4326, 25830, always_xy=True).transform(*MADRID)
    path = written(tmp_path, f"Easting (m),Northing (m),height_m\n{x},{y},10\n")
    with pytest.raises(InputError) as caught:
        read(path)
    assert caught.value.message.code == "coordinates-not-degrees"
    [station], notes = read(path, crs=25830)
    assert (station.lon, station.lat) == pytest.approx(MADRID)
    assert not warnings_in(notes)
    _, notes = read(path, crs="EPSG:25830", column=["x=Northing (m)", "y=Easting (m)"])
    assert "outside the area" in said(notes)
    with pytest.raises(InputError, match="no coordinate system for maps"):
        read(path, crs="Madrid")


def test_a_datum_column_moves_its_rows(tmp_path):
    rows = "".join(f"{name},34.08,-118.9,5,{name}\n" for name in ("27", "83", "n/s"))
    (old, new, unknown), notes = read(written(tmp_path, f"name,lat,lon,height_m,NAD\n{rows}"))
    # In California a NAD27 longitude lies a little over 3″ east of the NAD83 one.
    assert (new.lon - old.lon) * 3600 == pytest.approx(3.3, abs=0.4)
    assert new.lon == unknown.lon == -118.9
    assert "'n/s' were taken to be in WGS84" in said(notes)


@pytest.mark.parametrize(
    ("stray", "warning"),
    [
        ("3.7,40.4", "D lies in the sea; a west longitude may lack its minus sign"),
        ("40.4,-3.7", "longitude and latitude may be swapped"),
        ("19.9,50", "D lies far from the other stations; check the coordinates"),
    ],
)
def test_likely_mistakes_get_a_warning(tmp_path, stray, warning):
    text = "name,height_m,lon,lat\nA,9,-3.7,40.4\nB,9,-3.6,40.2\nC,9,-4,40.6\n"
    assert not warnings_in(read(written(tmp_path, text))[1])
    assert warning in said(read(written(tmp_path, f"{text}D,9,{stray}\n"))[1])


def test_an_impossible_latitude_hints_at_a_swap(tmp_path):
    with pytest.raises(InputError, match=r"lat is -118.5.*swapped"):
        read(written(tmp_path, "lon,lat,height_m\n34.2,-118.5,10\n"))
