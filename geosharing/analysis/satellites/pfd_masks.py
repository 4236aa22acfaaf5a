"""Which pfd mask the satellites radiate at, for each receiver."""

import math

import numpy as np

from geosharing.arrays import Floats
from geosharing.rules.limits import Limit
from geosharing.systems.links import LinkEnd

PfdMasks = tuple[Limit, ...]  # a channel may lie across two bands


def pfd_in_1_mhz(masks: PfdMasks, arrival_deg: Floats) -> Floats:
    """The highest of the masks in dB(W/m²), for a flat spectrum."""
    levels = [m.level_dbw_m2(arrival_deg) - 10 * math.log10(m.bandwidth_mhz) for m in masks]
    return levels[0] if len(levels) == 1 else np.max(levels, axis=0)


def masks_of(station: LinkEnd, limits: list[Limit]) -> PfdMasks:
    """The masks of a receiver's band. A lone mask holds for any."""
    if len(limits) < 2:
        return tuple(limits)
    if not (own := tuple(mask for mask in limits if mask.covers("satellite", [station.band]))):
        raise station.refuse(
            "no-satellite-limit",
            "no {--limit} is meant for satellites at {frequency_mhz:g} MHz; add one",
            frequency_mhz=station.frequency_mhz,
        )
    return own


def mask_names(masks: PfdMasks) -> str:
    return ", ".join(mask.name for mask in masks)
