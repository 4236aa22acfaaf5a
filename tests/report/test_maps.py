"""What a map stresses, in the QGIS styles and in the report."""

from xml.etree.ElementTree import fromstring

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.colors import to_hex
from pyproj import Geod

import geosharing
from geosharing import Result
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.io.output.qgis_styles import styled_layers
from geosharing.io.output.rasters import Raster
from geosharing.options import STUDIES
from geosharing.options.border_check import VERDICTS
from geosharing.options.exclusion_zone import ZONES
from geosharing.options.layers import Layer
from geosharing.options.layers.lookup import own_layers
from geosharing.options.siting_map import ALLOWED
from geosharing.report.language import Words
from geosharing.report.maps.result_map import map_of
from geosharing.studies.layers.forbidden import forbidden_layer
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import backdrop_layers
from geosharing.systems.stations import Haps

GRID = Grid(Plane(20, 50), 1000, 5, 5)


def styles_of(result):
    return {each.table: each for each in styled_layers(result)}


def lightness(colour):
    return np.dot(list(bytes.fromhex(colour[1:])), [0.299, 0.587, 0.114])


def drawn(result, language="en"):
    figure = map_of(result, Words(language)).figure
    return figure.axes[0], [each.get_text() for each in figure.legends[0].get_texts()]


def border_check(margins_db):
    rows = [
        {
            "station": "H",
            "administration": f"Land {k}",
            "limit": "mask",
            "verdict": "exceeded" if margin_db < 0 else "compliant",
            "margin_db": margin_db,
            "geometry": shapely.Point(20 + 0.3 * k, 50 - 0.2 * k),
        }
        for k, margin_db in enumerate(margins_db)
    ]
    verdicts = layer(rows, VERDICTS).assign(agreed=False)
    return Result({"verdicts": verdicts}, study="border-check")


def test_stations_against_one_neighbour_are_told_apart():
    result = border_check([-1.0, -7.0])
    result.layers["verdicts"][["station", "administration"]] = [["A", "Land"], ["B", "Land"]]
    labels = [each.get_text() for each in drawn(result)[0].texts if "margin" in each.get_text()]
    assert labels == ["B: margin −7.0 dB", "A: margin −1.0 dB"]


def test_one_excess_stands_out_among_17_compliant_borders():
    result = border_check([1.0] * 9 + [-4.26] + [2.0] * 8)
    axes, _ = drawn(result)
    [label] = [each for each in axes.texts if "margin" in each.get_text()]
    assert (label.get_text(), label.get_weight()) == ("Land 9: margin −4.3 dB", "bold")
    excess, rest = sorted(
        (each for each in axes.lines if each.get_marker() == "D"), key=lambda e: len(e.get_xdata())
    )
    assert excess.get_ms() > 1.5 * rest.get_ms() and excess.get_zorder() > rest.get_zorder()
    assert lightness(excess.get_color()) < lightness(rest.get_color()) - 100


def test_if_all_comply_the_three_tightest_are_labelled_in_the_readers_language():
    axes, _ = drawn(border_check([3, 0.5, 2.5, 1, 2.9, 2, 2.8]), "es")
    assert [each.get_text() for each in axes.texts if "margen" in each.get_text()] == [
        "Land 1: margen +0,5 dB",
        "Land 3: margen +1,0 dB",
        "Land 5: margen +2,0 dB",
    ]


def siting_map(criterion_db, **options):
    values = np.tile([-30, criterion_db - 0.1, criterion_db, criterion_db + 0.1, 30], 5)
    west = GRID.plane.to_lonlat(shapely.box(-2000, -2000, 500, 2000))
    layers = {
        "allowed": layer([{"geometry": west}], ALLOWED),
        "input_receiver": pd.DataFrame({"criterion_db": [criterion_db], "shielding_db": [0.0]}),
    }
    rasters = dict.fromkeys(("i_over_n", "shielding_needed"), Raster.on(GRID, values, "dB"))
    return Result(layers, rasters, study="siting-map", options=options)


@pytest.mark.parametrize("criterion_db", [-10.0, -12.2])
def test_colours_break_at_the_receivers_criterion(criterion_db):
    result = siting_map(criterion_db)
    items = list(fromstring(styles_of(result)["i_over_n"].qml).iter("item"))
    in_qgis = [
        next(each for each in items if value <= float(each.get("value")))
        for value in (-30, criterion_db - 0.1, criterion_db, criterion_db + 0.1, 30)
    ]
    assert ["exceeded" in each.get("label") for each in in_qgis] == [False] * 3 + [True] * 2
    [image] = drawn(result)[0].images
    in_report = [to_hex(each) for each in image.to_rgba(image.get_array())[0]]
    assert in_report == [each.get("color") for each in in_qgis]
    greys = [lightness(each.get("color")) for each in items]
    assert greys == sorted(greys, reverse=True) and greys[1] - greys[2] > 40


def test_the_shielding_needed_breaks_at_the_shielding_that_was_studied():
    style = styles_of(siting_map(-10.0, shielding_db=25))["shielding_needed"]
    first, second, *_ = (each.get("label") for each in fromstring(style.qml).iter("item"))
    assert (first, second, style.ticked) == ("up to 25 dB", "25 to 35 dB: more than it has", False)


def test_the_rest_of_a_siting_map_is_forbidden_also_in_a_result_without_that_layer():
    result = siting_map(-10.0)
    assert "Not allowed" in drawn(result)[1]
    result.layers["forbidden"] = forbidden_layer(GRID, result.layers["allowed"])
    [rest] = result.layers["forbidden"].geometry[0].geoms  # and no sliver along the edge
    area_m2, _ = Geod(ellps="WGS84").geometry_area_perimeter(rest)
    assert abs(area_m2) == pytest.approx(1400 * 3800, rel=1e-3)
    styles = styles_of(result)
    assert styles["forbidden"].ticked and not styles["allowed"].ticked


def test_zones_darken_with_shielding_and_one_that_is_cut_off_says_so():
    rows = [
        {
            "station": "V",
            "shielding_db": db,
            "max_distance_km": km,
            "clipped": db == 0,
            "geometry": GRID.plane.to_lonlat(shapely.Point(0, 0).buffer(1000 * km)),
        }
        for db, km in ((0, 9), (20, 5), (40, 2))
    ]
    margin = Raster.on(GRID, np.zeros(25), "dB")
    result = Result({"zones": layer(rows, ZONES)}, {"margin": margin}, study="exclusion-zone")
    styles = styles_of(result)
    labels = [each.get("label") for each in fromstring(styles["zones"].qml).iter("category")]
    assert labels == [
        "0 dB of shielding, cut off by the search radius",
        "20 dB of shielding",
        "40 dB of shielding",
    ]
    axes, legend = drawn(result)
    assert legend[:3] == [f"Exclusion zones: {each}" for each in labels]
    zones = sorted(axes.patches[:3], key=lambda each: each.get_zorder())
    greys = [lightness(to_hex(each.get_facecolor())) for each in zones]
    assert max(np.diff(greys)) < -20 and zones[0].get_linestyle() == "--"
    assert not styles["margin"].ticked and not axes.images  # it would change the zones' colours


def test_borders_do_not_run_along_the_edge_of_the_study():
    layers = backdrop_layers([Haps(name="H", lon=20, lat=50, altitude_km=20)])
    edge = shapely.box(*layers["territories"].total_bounds).boundary
    assert layers["territories"].boundary.intersection(edge).map(shapely.length).sum() > 30
    assert layers["border_lines"].intersection(edge).map(shapely.length).sum() == 0
    lines, areas = (layers[name].set_index("name") for name in ("border_lines", "territories"))
    assert lines.geometry["Czechia"].equals(areas.geometry["Czechia"].boundary)


def test_a_platforms_coverage_is_its_radius_or_else_where_its_beams_fall():
    haps = pd.DataFrame([{"name": "H", "lon": 20, "lat": 50, "preset": "m1456-cdma"}])
    quick = {"radius_km": 5, "resolution_m": 2500}
    result = geosharing.pfd_map(haps=haps.assign(coverage_radius_km=40), **quick)
    lon, lat = shapely.get_coordinates(result.layers["platform_coverage"].geometry).T
    distance_m = Geod(ellps="WGS84").inv(lon * 0 + 20, lat * 0 + 50, lon, lat)[2]
    assert distance_m == pytest.approx(40_000, rel=1e-3)
    aims = shapely.points([19.8, 20.2], 50)
    columns = {"haps": "H", "name": ["W", "E"], "gain_dbi": 30, "power_dbw": 0}
    beams = geopandas.GeoDataFrame(columns, geometry=aims, crs=4326)
    [area] = (
        geosharing.pfd_map(haps=haps, beams=beams, **quick).layers["platform_coverage"].geometry
    )
    assert shapely.contains(area, aims).all() and not shapely.contains_xy(area, 20, 50)


@pytest.mark.parametrize("study", STUDIES)
def test_empty_layers_and_rasters_without_their_criterion_are_styled(study):
    own = own_layers(study)
    layers = {each.name: layer([], each) for each in own if isinstance(each, Layer)}
    nothing = Raster.on(GRID, np.full(25, np.nan), "dB")
    rasters = {each.name: nothing for each in own if not isinstance(each, Layer)}
    styles = styles_of(Result(layers, rasters, study=study))
    assert set(styles) == {each.name for each in own if getattr(each, "look", True)}
    for each in (each for each in own if getattr(each, "look", None) and each.look.labels):
        assert fromstring(styles[each.name].qml).get("labelsEnabled"), each
