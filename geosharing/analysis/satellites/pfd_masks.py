"""Which pfd mask the satellites radiate at, for each receiver."""

import math

import numpy as np

from geosharing.arrays import Floats
from geosharing.rules.limits import Limit
from geosharing.systems.links import TELEPHONE_CHANNEL_KHZ, LinkEnd

PfdMasks = tuple[Limit, ...]  # a channel may lie across two bands
_4_KHZ_IN_MHZ = TELEPHONE_CHANNEL_KHZ / 1000


def pfd_in_1_mhz(masks: PfdMasks, arrival_deg: Floats, bandwidth_mhz: float) -> Floats:
    """The highest of the masks in a receiver's reference bandwidth, scaled to dB(W/m²) in 1 MHz."""
    levels = [
        mask.level_dbw_m2(arrival_deg)
        + (peak_density_db(mask, bandwidth_mhz) - 10 * math.log10(mask.bandwidth_mhz))
        for mask in masks
    ]
    return levels[0] if len(levels) == 1 else np.max(levels, axis=0)


def peak_density_db(mask: Limit, bandwidth_mhz: float) -> float:
    """How far above a flat spectrum a limit's 4 kHz level lets the density be in this bandwidth.

    Every 4 kHz of it may be at that level, until it holds all the power of the wider mask.
    """
    if mask.downlink_4khz_db is None:
        return 0.0
    in_4_khz_db = mask.downlink_4khz_db + bunching_db(mask.bandwidth_mhz, _4_KHZ_IN_MHZ)
    return max(min(in_4_khz_db, bunching_db(mask.bandwidth_mhz, bandwidth_mhz)), 0.0)


def bunching_db(stated_mhz: float, bandwidth_mhz: float) -> float:
    """The rise in density if all the power stated in one bandwidth lies in a narrower one."""
    return max(10 * math.log10(stated_mhz / bandwidth_mhz), 0.0)


def unbounded_density_db(masks: PfdMasks, bandwidth_mhz: float) -> float:
    """How far the density could be above `pfd_in_1_mhz`, where no mask is stated as narrowly."""
    narrowest_mhz = min(
        mask.bandwidth_mhz if mask.downlink_4khz_db is None else _4_KHZ_IN_MHZ for mask in masks
    )
    return bunching_db(narrowest_mhz, bandwidth_mhz)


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
