"""Maps and plots."""

import shutil

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from pyproj import Geod

import geosharing
from geosharing import InputError, Result, bundled
from geosharing.report import write_map
from geosharing.report.canvas import add_legend, new_figure, picture
from geosharing.report.language import Words
from geosharing.report.maps.frame import Frame
from geosharing.report.maps.rasters import _thinned
from geosharing.report.maps.result_map import map_of
from geosharing.report.plots import plots_for
from geosharing.terrain import land


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


@pytest.mark.parametrize(
    ("suffix", "start"), [(".png", b"\x89PNG"), (".svg", b"<?xml"), (".PDF", b"%PDF")]
)
def test_each_kind_of_file_is_written_and_matplotlib_is_left_alone(result, tmp_path, suffix, start):
    before = matplotlib.rcParams.copy()
    for write in (geosharing.write_plot, write_map):
        assert write(result, tmp_path / f"p{suffix}", overwrite=True).read_bytes().startswith(start)
    assert matplotlib.rcParams.copy() == before


def test_a_legend_keeps_underscores_and_dollars():
    figure = new_figure(2)
    add_legend(figure, [(figure.add_subplot().plot([0, 1])[0], r"_a $\nonsense$")])
    assert picture(figure, ".png")
    assert r"_a $\nonsense$" in texts(figure)


def test_the_bars_are_the_margins(result):
    [plot] = plots_for(result)
    [axes] = plot.figure(result, Words("en")).axes
    names = [label.get_text() for label in axes.get_yticklabels()]
    drawn = {names[round(bar.get_center()[1])]: bar.get_width() for bar in axes.patches}
    assert drawn == result.layers["receivers"].set_index("name").margin_db.to_dict()


def test_the_polar_plot_runs_clockwise_from_north():
    radials = {"station": "H", "azimuth_deg": [0, 90, 180, 270], "sector_max_km": [1, 9, 1, 1]}
    layers = {"radials": pd.DataFrame(radials).assign(clipped=[False, True, False, False])}
    result = Result(layers, study="coordination-contour")
    figure = plots_for(result)[0].figure(result, Words("en"))
    figure.draw_without_rendering()
    [axes] = figure.axes
    north, east, *_ = axes.transData.transform(axes.lines[0].get_xydata())
    centre = axes.transData.transform((0, 0))
    assert east[0] - centre[0] == pytest.approx(9 * (north[1] - centre[1])) and east[0] > centre[0]
    assert "cut off by the search radius" in texts(figure)


def test_the_scale_is_true(result):
    axes = map_of(result, Words("en")).figure.axes[0]
    [bar] = [line for line in axes.lines if line.get_zorder() == 22]
    [label] = [text.get_text() for text in axes.texts if text.get_text().endswith(" km")]
    points = [line.get_xydata() for line in axes.lines if line.get_marker() == "o"]
    drawn_km = np.ptp(np.vstack(points)[:, 0]) / np.ptp(bar.get_xdata()) * float(label[:-3])
    assert drawn_km == pytest.approx(Geod(ellps="WGS84").inv(5.32, 44.3, 5.7, 44.3)[2] / 1000, 1e-3)


def test_hillshade_comes_from_the_terrain_while_it_is_there(result, tmp_path):
    result.options["terrain"] = [str(shutil.copytree(bundled.DEMO, tmp_path / "terrain"))]
    drawn = map_of(result, Words("en"))
    assert len(drawn.figure.axes[0].images) == 1 and "hillshade" not in " ".join(drawn.notes)
    shutil.rmtree(tmp_path / "terrain")
    html = geosharing.write_report(result, tmp_path / "r.html").read_text("utf-8")
    assert "There is no hillshade" in html and str(land.CREDIT) in html


def test_terrain_is_never_downloaded_for_a_map(result, monkeypatch):
    monkeypatch.setattr("socket.socket", lambda *_: pytest.fail("the map went to the network"))
    result.options["terrain"] = ["copernicus-90"]
    assert "no hillshade" in " ".join(map_of(result, Words("en")).notes)


@pytest.mark.parametrize("places", [[(179.5, -17), (-179.5, -16)], [(0, 89), (120, 88)]])
def test_a_frame_holds_places_across_180_degrees_and_round_the_pole(places):
    frame = Frame.around(np.array(places, float))
    x_m, y_m = frame.plane.xy_m(*np.transpose(places))
    assert abs(x_m).max() < frame.half_width_m < 600_000 and abs(y_m).max() < frame.half_height_m


def test_a_large_raster_keeps_its_worst_cell():
    values = np.full((2500, 2500), np.nan, np.float32)
    values[1001, 1001:1003] = 5, -7
    assert np.nanmin(_thinned(values, np.fmin)) == -7


def test_a_result_at_no_place_has_no_map(tmp_path):
    with pytest.raises(InputError, match="no map"):
        write_map(Result({}, study="rain-mask"), tmp_path / "m.png")
