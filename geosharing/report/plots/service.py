"""The plot of how well a network serves its premises."""

import numpy as np
from matplotlib.figure import FigureBase

from geosharing.report.canvas import add_legend, new_axes
from geosharing.report.language import Words
from geosharing.report.plots.lines import LIMIT, pen
from geosharing.result import Result

_MOST_STEPS, _BELOW_REQUIRED_DB = 400, 30


def premises(panel: FigureBase, result: Result, words: Words) -> None:
    """The share that would be served at each requirement, with and without the interference."""
    table, required_db = result.layers["premises"], result.options["required_db"]
    axes = new_axes(panel, words, f"{words('Ratio')}, dB", words("Premises, % by weight"))
    weight = table.weight if table.weight.any() else table.weight + 1
    top_db = max(table.c_over_n_db.max(), required_db) + 3
    levels_db = np.linspace(required_db - _BELOW_REQUIRED_DB, top_db, _MOST_STEPS)
    legend = []
    for number, (column, label) in enumerate(
        {"c_over_n_plus_i_db": "C/(N+I)", "c_over_n_db": "C/N"}.items()
    ):
        percent = [100 * weight[table[column] >= each].sum() / weight.sum() for each in levels_db]
        legend.append((axes.plot(levels_db, percent, **pen(number))[0], label))
    legend.append((axes.axvline(required_db, **LIMIT), words("Required")))
    axes.set(xlim=(levels_db[0], top_db), ylim=(0, 102))
    add_legend(panel, legend)
