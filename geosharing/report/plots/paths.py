"""Plots of distances: by azimuth, by angle, and along one path."""

from typing import Any

import numpy as np
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator

from geosharing.messages.message import phrase
from geosharing.options.layers import looks
from geosharing.report.canvas import TEXT_PT, add_legend, figures, new_axes, short
from geosharing.report.language import Words
from geosharing.report.plots.lines import LIMIT, column_lines, logarithmic, pen, worst_series
from geosharing.result import Result

_CLIPPED: dict[str, Any] = {"color": looks.VERMILION, "linestyle": "", "marker": "x", "ms": 4}
ANGLES = {
    "interferer-azimuth": phrase("Interferer's azimuth, from facing the receiver"),
    "interferer-elevation": phrase("Interferer's elevation"),
    "receiver-azimuth": phrase("Receiver's azimuth, from facing the interferer"),
    "receiver-elevation": phrase("Receiver's elevation"),
}
FACINGS = {
    "front_db": phrase("Facing the nadir"),
    "side_db": phrase("Sideways to the nadir"),
    "back_db": phrase("Facing away from the nadir"),
    "worst_db": phrase("At the worst pointing"),
}


def polar(panel: FigureBase, result: Result, words: Words) -> None:
    radials, legend = result.layers["radials"], []
    axes: Any = panel.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    keys = [name for name in ("station", "shielding_db") if name in radials]
    for key, own, style in worst_series(axes, words, radials, keys, radials.sector_max_km):
        ring = own.iloc[[*range(len(own)), 0]]
        azimuth = np.radians([*own.azimuth_deg, own.azimuth_deg.iloc[0] + 360])
        axes.fill(azimuth, ring.sector_max_km, color=style["color"], alpha=0.1, linewidth=0)
        name = ", ".join(
            [short(words.label(key[0]), 50), *(_shielding(words, db) for db in key[1:])]
        )
        legend.append((axes.plot(azimuth, ring.sector_max_km, **style)[0], name))
        if (clipped := ring.clipped.to_numpy(bool)).any():
            [marks] = axes.plot(azimuth[clipped], ring.sector_max_km[clipped], **_CLIPPED)
            legend.append((marks, words("cut off by the search radius")))
    axes.set_thetagrids(range(0, 360, 30), ["N", *(f"{deg}°" for deg in range(30, 360, 30))])
    axes.set_ylim(0, 1.08 * max(radials.sector_max_km.max(), 0.01))
    axes.yaxis.set_major_locator(MaxNLocator(5, prune="lower"))
    axes.yaxis.set_major_formatter(figures(words, " km"))
    axes.tick_params(labelsize=TEXT_PT)
    axes.grid(color="#d5d5d5", linewidth=0.6)
    add_legend(panel, legend)


def _shielding(words: Words, shielding_db: float) -> str:
    return words("{db} dB of shielding", db=shielding_db)


def profile(panel: FigureBase, result: Result, words: Words) -> None:
    points, path = result.layers["profile"], result.layers["path"].iloc[0]
    axes = new_axes(panel, words, f"{words('Ground distance')}, km", f"{words('Altitude')}, m")
    x_km, ground_m, ray_m = (points[n].to_numpy() for n in ("distance_km", "height_m", "ray_m"))
    top_m = ground_m + points.clutter_m.fillna(0).to_numpy()
    # A platform is so high that the ground would be a flat line beneath it.
    high_m = max(top_m.max(), min(ray_m.max(), 2 * top_m.max() + 2000), ray_m[-1])
    low_m = min(ground_m.min(), ray_m.min())
    room_m = max(high_m - low_m, 10) / 8
    legend: list[tuple[Any, str]] = [
        (axes.fill_between(x_km, low_m - room_m, ground_m, color="#cbbfa8"), words("Ground"))
    ]
    if (top_m > ground_m).any():
        clutter = axes.fill_between(x_km, ground_m, top_m, color=looks.GREEN, linewidth=0)
        legend.append((clutter, words("Clutter")))
    hidden = np.zeros(len(x_km), bool)
    if path.get("trans_horizon"):
        last_km = x_km[-1] - path.rx_horizon_km
        hidden = (x_km > path.tx_horizon_km + 1e-6) & (x_km < last_km - 1e-6)
    [ray] = axes.plot(x_km, np.where(hidden, np.nan, ray_m), **pen(0))
    legend.append((ray, words("Ray to each horizon") if hidden.any() else words("Ray")))
    for end, name, marker in ((0, path.transmitter, "^"), (-1, path.receiver, "o")):
        axes.plot(x_km[[end, end]], [ground_m[end], ray_m[end]], color=looks.BLACK, linewidth=1)
        if ray_m[end] <= high_m:
            [antenna] = axes.plot(x_km[end], ray_m[end], marker, color=looks.BLACK, zorder=4)
            legend.append((antenna, short(words.label(name), 60)))
    axes.set_ylim(low_m - room_m, high_m + room_m)
    axes.margins(x=0.015)
    add_legend(panel, legend)


def separation(panel: FigureBase, result: Result, words: Words) -> None:
    curve, legend = result.layers["curve"], []
    angle = words(ANGLES.get(result.options.get("vary", ""), phrase("Angle")))
    axes = new_axes(panel, words, f"{angle}, °", f"{words('Ground distance')}, km")
    for number, (shielding_db, own) in enumerate(curve.groupby("shielding_db")):
        [line] = axes.plot(own.angle_deg, own.distance_km, **pen(number))
        legend.append((line, _shielding(words, shielding_db)))
    if len(clipped := curve[curve.clipped]):
        [marks] = axes.plot(clipped.angle_deg, clipped.distance_km, **_CLIPPED)
        legend.append((marks, words("cut off by the search radius")))
    if curve.distance_km.max() > 30 * curve.distance_km.min() > 0:
        logarithmic(axes, words)
    axes.margins(x=0)
    add_legend(panel, legend)


def nadir(panel: FigureBase, result: Result, words: Words) -> None:
    curve = result.layers["curve"]
    axes = new_axes(panel, words, f"{words('Ground distance from the nadir')}, km", "I/N, dB")
    held = {column: label for column, label in FACINGS.items() if column in curve}
    legend = column_lines(axes, words, curve, "distance_km", held)
    legend.append((axes.axhline(curve.criterion_db.iloc[0], **LIMIT), words("Criterion")))
    add_legend(panel, legend)
