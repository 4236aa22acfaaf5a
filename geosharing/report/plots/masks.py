"""Masks drawn side by side, with no study."""

from collections import defaultdict
from collections.abc import Sequence

from matplotlib.figure import Figure

from geosharing.messages.message import Message, phrase
from geosharing.report.canvas import SERIES, TEXT_PT, add_legend, new_axes, new_figure, short
from geosharing.report.language import Words
from geosharing.report.plots.lines import pen
from geosharing.rules.limits import Limit


def angle_label(limit: Limit) -> Message:
    if limit.against == "gso-arc":
        return phrase("Angle between the platform and the GSO arc")
    return phrase("Angle of arrival")


def mask_figure(limits: Sequence[Limit], words: Words) -> Figure:
    """Masks share a panel if they have the same angle and reference bandwidth."""
    alike = defaultdict(list)
    for limit in limits:
        alike[limit.against, limit.bandwidth_khz].append(limit)
    pens = len(SERIES)
    parts = [
        own[first : first + pens] for own in alike.values() for first in range(0, len(own), pens)
    ]
    figure = new_figure(3.4 * len(parts))
    for panel, own in zip(
        figure.subfigures(len(parts), 1, squeeze=False)[:, 0], parts, strict=True
    ):
        unit = words("dB(W/m²) in {khz} kHz", khz=own[0].bandwidth_khz)
        axes = new_axes(panel, words, f"{words(angle_label(own[0]))}, °", unit)
        legend = []
        for number, limit in enumerate(own):
            angles = [0, *limit.angle_deg, max(90, limit.angle_deg[-1])]
            levels = [limit.pfd_dbw_m2[0], *limit.pfd_dbw_m2, limit.pfd_dbw_m2[-1]]
            legend.append((axes.plot(angles, levels, **pen(number))[0], short(limit.name)))
        if own[0].against == "gso-arc":  # its first piece ends at a tenth of a degree
            axes.set_xscale("symlog", linthresh=0.1)
            axes.set_xticks([0, 0.1, 1, 10, 90], [words.number(x) for x in (0, 0.1, 1, 10, 90)])
        axes.set_xlim(0, 90)
        axes.tick_params(labelsize=TEXT_PT)
        add_legend(panel, legend)
    return figure
