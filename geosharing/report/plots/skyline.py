"""The skyline of an earth station, with the geostationary arc and its satellite."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from geosharing.geometry.earth import wrap_deg
from geosharing.options.layers import looks
from geosharing.report.canvas import TEXT_PT, add_legend, new_axes, short
from geosharing.report.language import Words
from geosharing.report.plots.lines import note_worst
from geosharing.result import Result

_LABELLED_EVERY_DEG = 20
_GROUND = "#d9d2c5"


def with_arc(panel: FigureBase, result: Result, words: Words) -> None:
    """Of the worst link, facing the equator."""
    links = result.layers["links"]
    link = links.iloc[0]
    centre_deg = 180 if link.geometry.y >= 0 else 0

    def own(layer: str) -> pd.DataFrame:
        rows = result.layers[layer][result.layers[layer]["name"] == link["name"]]
        return rows.assign(azimuth_deg=wrap_deg(rows.azimuth_deg.to_numpy(), centre_deg))

    arc, satellite = own("arc"), own("links")
    skyline = pd.concat([own("skyline"), arc, satellite]).sort_values("azimuth_deg")
    axes = new_axes(panel, words, f"{words('Azimuth')}, °", f"{words('Elevation')}, °")
    floor_deg = min(skyline.horizon_deg.min(), 0) - 2
    ground = axes.fill_between(
        skyline.azimuth_deg, floor_deg, skyline.horizon_deg, fc=_GROUND, ec=looks.GREY, lw=0.8
    )
    legend: list[tuple[Any, str]] = [
        (ground, words("Skyline")),
        *_arc(axes, words, arc, centre_deg),
    ]
    colour = looks.VERMILION if link.clearance_deg < 0 else looks.GREEN
    place = satellite.azimuth_deg, satellite.horizon_deg + satellite.clearance_deg
    [mark] = axes.plot(*place, "*", color=colour, mec=looks.BLACK, mew=0.5, ms=13, zorder=5)
    legend.append((mark, words("Satellite at {lon}°", lon=link.satellite_lon_deg)))
    top_deg = max(skyline.horizon_deg.max(), arc.elevation_deg.max(), 5)
    ticks_deg = range(centre_deg - 180, centre_deg + 181, 45)
    axes.set(xlim=(ticks_deg[0], ticks_deg[-1]), ylim=(floor_deg, 1.15 * top_deg))
    axes.set_xticks(ticks_deg, [words.number(each % 360) for each in ticks_deg])
    axes.set_title(short(link["name"]), loc="left", size=TEXT_PT + 0.5)
    if len(links) > 1:
        note_worst(axes, words, 1, len(links))
    add_legend(panel, legend)


def _arc(axes: Axes, words: Words, arc: pd.DataFrame, centre_deg: float) -> list[tuple[Any, str]]:
    """With the satellites' longitudes along it. Returns the legend's entries."""
    x_deg, y_deg, is_hidden = arc.azimuth_deg, arc.elevation_deg, arc.clearance_deg < 0
    [whole] = axes.plot(x_deg, y_deg, ":", color=looks.GREY, linewidth=1.2)
    [clear] = axes.plot(x_deg, y_deg.mask(is_hidden), color=looks.BLUE, linewidth=1.6)
    for each in arc[arc.satellite_lon_deg % _LABELLED_EVERY_DEG == 0].itertuples():
        place, side = (each.azimuth_deg, each.elevation_deg), each.azimuth_deg - centre_deg
        axes.plot(*place, "o", color=looks.BLUE, ms=2.5)
        axes.annotate(
            f"{words.number(each.satellite_lon_deg)}°",
            place,
            xytext=(max(-12, min(side / 3, 12)), 6),
            textcoords="offset points",
            ha="center",
            size=TEXT_PT - 1,
            color=looks.BLUE,
        )
    hidden = [(whole, words("Hidden"))] if is_hidden.any() else []
    return [(clear, words("GSO arc, by longitude")), *hidden]
