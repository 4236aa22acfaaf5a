"""How each layer looks, by its name: shared by the QGIS styles and the drawn maps.

Colours are Okabe and Ito's, or viridis and its kin, which colour-blind readers can tell apart.
"""

import math
from collections.abc import Container
from dataclasses import dataclass, replace

import numpy as np

from geosharing.io.output.rasters import Raster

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
_MARGIN = "coalesce(format_number(margin_db, 1) || ' dB', 'nothing arrives')"
_REACH = "if(clipped, 'over ', '') || format_number(max_distance_km, 1) || ' km'"
_CUTS = (
    ("full power", "#fde725"),
    ("up to 3 dB", "#5ec962"),
    ("3 to 10 dB", "#21918c"),
    ("10 to 20 dB", "#3b528b"),
    ("over 20 dB", "#440154"),
)
_BY_CUT = (
    "CASE WHEN back_off_db < 0.05 THEN 'full power' WHEN back_off_db <= 3 THEN 'up to 3 dB' "
    "WHEN back_off_db <= 10 THEN '3 to 10 dB' WHEN back_off_db <= 20 THEN '10 to 20 dB' "
    "ELSE 'over 20 dB' END"
)


def _verdicts(title: str, marker: str) -> Look:
    margin = f"if(margin_db IS NULL AND clipped, 'not searched', {_MARGIN})"
    label = f"""administration || ', ' || "limit" || ': ' || {margin}"""
    return Look(title, BLACK, 3.6, marker, label=label, classed_by="verdict", classes=_BY_VERDICT)


def _judged(title: str, size_mm: float, label: str = "") -> Look:
    return Look(
        title, size_mm=size_mm, label=label, classed_by=_BY_MARGIN, classes=_BY_VERDICT[::2]
    )


def _zone(title: str, label: str) -> Look:
    classes = ("complete", PURPLE), ("cut off by the search radius", GREY)
    classed_by = "if(clipped, 'cut off by the search radius', 'complete')"
    return Look(title, size_mm=0.4, label=label, classed_by=classed_by, classes=classes)


# From the top of the map down. Layers that are not listed get no style and start hidden.
LOOKS: dict[str, Look] = {
    "verdicts": _verdicts("Verdicts at the worst points", "diamond"),
    "summed_verdicts": _verdicts("Verdicts on the sum", "square"),
    "verdicts_before": replace(
        _verdicts("Verdicts at full power", "circle"),
        label=f"if(margin_db < 0, {_MARGIN} || ' at full power', NULL)",
    ),
    "receivers": _judged("Receivers", 3.0, f"name || ': ' || {_MARGIN}"),
    "candidates": _judged("Candidate sites", 3.0, f"rank || '. ' || name || ': ' || {_MARGIN}"),
    "attenuations": _judged("Out-of-band attenuation", 3.0),
    "input_haps": Look("Platforms", BLACK, 4.5, "star", label="name"),
    "standoff": Look("Standoff", PURPLE, 0.9, label="format_number(distance_km, 1) || ' km'"),
    "transmitters": Look(
        "Transmitters by back-off",
        size_mm=4.5,
        marker="triangle",
        label="format_number(back_off_db, 1) || ' dB'",
        classed_by=_BY_CUT,
        classes=_CUTS,
    ),
    "haps": Look("Platforms", BLACK, 3.0, "star"),
    "input_transmitters": Look("Transmitters", BLACK, 3.0, "triangle", label="name"),
    "input_transmitter": Look("Transmitter", BLACK, 3.0, "triangle", label="name"),
    "input_receivers": Look("Receivers' sites", BLACK, 2.2),
    "input_receiver": Look("Receiver", BLACK, 2.2, label="name"),
    "reference_routes": Look("Analogue reference routes", GREY, 1.2),
    "border_samples": _judged("Samples along the border", 1.0),
    "path": _judged("Path", 0.8, _MARGIN),
    "hops": _judged("Hops", 0.8),
    "latitudes": _judged("Latitudes tested", 0.8),
    "paths": Look(
        "Paths",
        size_mm=0.4,
        classed_by="if(share_percent >= 10, 'a tenth of the sum or more', 'less')",
        classes=(("a tenth of the sum or more", ORANGE),),
    ),
    "pfd_contours": Look("pfd contours, dB(W/m²)", BLACK, 0.2, label="pfd_dbw_m2"),
    "footprints": Look(
        "Beams by back-off", size_mm=0.1, fill_opacity=0.6, classed_by=_BY_CUT, classes=_CUTS
    ),
    "exceedances": Look("Limit exceeded", VERMILION, 0.3, fill_opacity=0.35),
    "avoid_sectors": Look("Azimuths to avoid", VERMILION, 0.3),
    "contours": _zone("Coordination contours", f"station || ': ' || {_REACH}"),
    "zones": _zone("Exclusion zones", f"shielding_db || ' dB shielding: ' || {_REACH}"),
    "summed_zone": Look("Criterion exceeded by the sum", ORANGE, 0.3),
    "allowed": Look("Allowed area", GREEN, 0.35, fill_opacity=0.12),
    "territories": Look("Territories", GREY, 0.3, fill_opacity=0.06),
}

RASTER_TITLES = {
    "pfd": "Power flux density",
    "margin": "Margin",
    "loss": "Path loss",
    "i_over_n": "I/N",
    "shielding_needed": "Shielding needed",
}


def fitted(look: Look, columns: Container[str]) -> Look:
    """A verdict, where a layer has one, goes before its margin: it may be `incomplete`."""
    if look.classed_by == _BY_MARGIN and "verdict" in columns:
        return replace(look, classed_by="verdict", classes=_BY_VERDICT)
    return look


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
