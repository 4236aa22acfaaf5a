"""How each layer looks, by its name: shared by the QGIS styles and the drawn maps.

Colours are Okabe and Ito's, or viridis and its kin, which colour-blind readers can tell apart.
"""

import math
from dataclasses import dataclass

import numpy as np

from geosharing.io.rasters import Raster

BLUE, SKY, GREEN, ORANGE, VERMILION = "#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00"
PURPLE, GREY, BLACK, WHITE = "#cc79a7", "#777777", "#1a1a1a", "#ffffff"
_VIRIDIS = ("#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743", "#fde725")
_BAD_TO_GOOD = ("#7f3b08", "#e08214", "#fee0b6", "#f7f7f7", "#d1e5f0", "#67a9cf", "#2166ac")


@dataclass(frozen=True)
class Look:
    title: str
    colour: str = BLACK
    size_mm: float = 0.5  # of a marker, or a line's width
    marker: str = "circle"
    fill_opacity: float = 0.3
    label: str = ""  # a QGIS expression
    classed_by: str = ""  # a QGIS expression whose values are the keys of `classes`
    classes: tuple[tuple[str, str], ...] = ()  # value and colour


_BY_VERDICT = (("exceeded", VERMILION), ("incomplete", ORANGE), ("compliant", BLUE))
_BY_MARGIN = "if(margin_db < 0, 'exceeded', 'compliant')"
_MARGIN = "coalesce(format_number(margin_db, 1) || ' dB', 'not in view')"
_VERDICT = {
    "size_mm": 3.6,
    "marker": "diamond",
    "label": f"""administration || ', ' || "limit" || ': ' || {_MARGIN}""",
    "classed_by": "verdict",
    "classes": _BY_VERDICT,
}
_JUDGED = {"classed_by": _BY_MARGIN, "classes": _BY_VERDICT[::2]}
_MAY_BE_CLIPPED = {
    "classed_by": "if(clipped, 'cut off by the search radius', 'complete')",
    "classes": (("complete", PURPLE), ("cut off by the search radius", GREY)),
}
_REACH = "station || if(clipped, ': over ', ': ') || format_number(max_distance_km, 1) || ' km'"

# From the top of the map down. Layers that are not listed get no style and start hidden.
LOOKS: dict[str, Look] = {
    "verdicts": Look("Verdicts at the worst points", **_VERDICT),  # type: ignore[arg-type]
    "summed_verdicts": Look("Verdicts on the sum", **(_VERDICT | {"marker": "square"})),  # type: ignore[arg-type]
    "input_haps": Look("Platforms", BLACK, 4.5, "star", label="name"),
    "receivers": Look("Receivers", size_mm=3.0, label=f"name || ': ' || {_MARGIN}", **_JUDGED),  # type: ignore[arg-type]
    "border_samples": Look("Samples along the border", size_mm=1.0, **_JUDGED),  # type: ignore[arg-type]
    "pfd_contours": Look("pfd contours, dB(W/m²)", BLACK, 0.2, label="pfd_dbw_m2"),
    "exceedances": Look("Limit exceeded", VERMILION, 0.3, fill_opacity=0.35),
    "contours": Look("Coordination contours", size_mm=0.6, label=_REACH, **_MAY_BE_CLIPPED),  # type: ignore[arg-type]
    "summed_zone": Look("Criterion exceeded by the sum", ORANGE, 0.3),
    "territories": Look("Territories", GREY, 0.3, fill_opacity=0.06),
}

RASTER_TITLES = {"pfd": "Power flux density"}


def ramp(name: str, raster: Raster) -> list[tuple[float, str]]:
    """Round values with their colours, spanning nearly all of a raster."""
    sample = raster.values.ravel()[:: max(1, raster.values.size // 200_003)]
    sample = sample[np.isfinite(sample)]
    low, high = np.percentile(sample, [1, 99.9]) if sample.size else (0, 1)
    if name == "margin":
        return list(zip(range(-30, 31, 10), _BAD_TO_GOOD, strict=True))
    steps = len(_VIRIDIS) - 1
    for step in (0.5, 1, 2, 5, 10, 15, 20, 25, 50, 100):
        top = math.ceil(high / step) * step
        if top - steps * step <= low:
            break
    colours = _VIRIDIS[::-1] if name == "loss" else _VIRIDIS  # bright is where the signal is
    return [(top - (steps - k) * step, colour) for k, colour in enumerate(colours)]
