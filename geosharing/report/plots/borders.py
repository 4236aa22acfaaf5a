"""Plots of a check against limits in the neighbours' territory."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import FigureBase

from geosharing.options.layers import looks
from geosharing.report.canvas import TEXT_PT, add_legend, new_axes, short, wrapped
from geosharing.report.html.sources import limits_of
from geosharing.report.html.terms import TERMS
from geosharing.report.html.verdict import VERDICT_COLOURS
from geosharing.report.language import Words
from geosharing.report.plots.lines import LIMIT, check_name, worst_series
from geosharing.report.plots.masks import angle_label
from geosharing.result import Result

_CASE = ["station", "administration", "limit"]
_MOST_MASKS, _MOST_DOTS = 3, 20_000


def margin_along(panel: FigureBase, result: Result, words: Words) -> None:
    samples = result.layers["border_samples"]
    x_label = f"{words('Distance along the border in view')}, km"
    axes = new_axes(panel, words, x_label, f"{words('Margin')}, dB")
    legend, step_km = [], result.options.get("sample_step_m", 1000) / 1000
    for key, own, pen in worst_series(axes, words, samples, _CASE, -samples.margin_db):
        along_km = own.along_km.to_numpy()
        gaps = np.flatnonzero(np.diff(along_km) > 2 * step_km) + 1  # out of view
        x_km, y_db = (np.insert(v, gaps, np.nan) for v in (along_km, own.margin_db.to_numpy()))
        [line] = axes.plot(x_km, y_db, marker=".", markersize=1, **pen)
        legend.append((line, check_name(words, key[0], key[1], key[2], 0.92)))
    legend.append((axes.axhline(0, **LIMIT), words("Limit: exceeded below this line")))
    add_legend(panel, legend)


def pfd_by_angle(panel: FigureBase, result: Result, words: Words) -> None:
    verdicts = result.layers["verdicts"].dropna(subset="pfd_dbw_m2")
    samples = result.layers.get("border_samples", verdicts.iloc[:0])
    limits, legend = {each.name: each for each in limits_of(result)}, []
    names = [name for name in verdicts.limit.unique() if name in limits][:_MOST_MASKS]
    for number, name in enumerate(names, 1):
        limit, worst = limits[name], verdicts[verdicts.limit == name]
        unit = words("dB(W/m²) in {khz} kHz", khz=limit.bandwidth_khz)
        x_label = f"{words(angle_label(limit))}, °"
        axes = new_axes(panel, words, x_label, f"{words('pfd')}, {unit}", 1, len(names), number)
        axes.set_title(
            wrapped(short(words.rule(name), 240), TEXT_PT, 0.85 / len(names)), size=TEXT_PT
        )
        own = samples[samples.limit == name].nsmallest(_MOST_DOTS, "margin_db")
        if len(own):
            dots: dict[str, Any] = {"ms": 2.5, "mew": 0, "color": looks.GREY, "rasterized": True}
            [line] = axes.plot(own.arrival_angle_deg, own.pfd_dbw_m2, "o", **dots)
            legend.append((line, words("Samples along the border")))
        seen_deg = pd.concat([own.arrival_angle_deg, worst.arrival_angle_deg])
        is_flat = len(set(limit.pfd_dbw_m2)) == 1
        ends_deg = (
            min(0, seen_deg.min()),
            min(90, 1.2 * max(seen_deg.max(), 0.1)) if is_flat else 90,
        )
        angle_deg = [min(ends_deg[0], limit.angle_deg[0]), *limit.angle_deg, 180]
        level = [limit.pfd_dbw_m2[0], *limit.pfd_dbw_m2, limit.pfd_dbw_m2[-1]]
        legend.append((axes.plot(angle_deg, level, **LIMIT)[0], words("Limit")))
        for verdict, colour in reversed(VERDICT_COLOURS.items()):
            if len(points := worst[worst.verdict == verdict]):
                marks: dict[str, Any] = {
                    "color": colour,
                    "mec": "white",
                    "zorder": 4,
                    "clip_on": False,
                }
                [line] = axes.plot(points.arrival_angle_deg, points.pfd_dbw_m2, "D", **marks)
                legend.append((line, f"{words('Worst point')}: {words(TERMS[verdict])}"))
        axes.set_xlim(ends_deg[0] - ends_deg[1] / 50, ends_deg[1])
    add_legend(panel, legend)
