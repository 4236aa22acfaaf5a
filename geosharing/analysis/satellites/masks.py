"""Which pfd mask the satellites radiate at, for each receiver."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from geosharing.arrays import Floats
from geosharing.io import catalogue
from geosharing.rules.limits import Limit
from geosharing.runtime import journal
from geosharing.systems.links import LinkEnd

Masks = tuple[Limit, ...]  # a channel may lie across two bands


def pfd_in_1_mhz(masks: Masks, arrival_deg: Floats) -> Floats:
    """The highest of the masks in dB(W/m²), for a flat spectrum."""
    levels = [m.level_dbw_m2(arrival_deg) - 10 * math.log10(m.bandwidth_mhz) for m in masks]
    return levels[0] if len(levels) == 1 else np.max(levels, axis=0)


def usual_gso_limits(stations: Sequence[LinkEnd]) -> list[str]:
    usual = [m for m in catalogue.limits().values() if m.default and m.applies_to == "satellite"]
    names = []
    for band, station in {each.band: each for each in stations}.items():
        if not (own := [mask.name for mask in usual if mask.covers("satellite", [band])]):
            raise station.refuse(
                f"no bundled mask is meant for GSO satellites at {band.centre_mhz:g} MHz; choose "
                "one with --limit (`geosharing limits` lists them)"
            )
        names += own
    return list(dict.fromkeys(names))


def read_masks(given: list[Any]) -> list[Limit]:
    limits = catalogue.read_limits(given)
    journal.resolve("limit", catalogue.as_option(limits))
    return limits


def masks_of(station: LinkEnd, limits: list[Limit]) -> Masks:
    """The masks of a receiver's band. A lone mask holds for any."""
    if len(limits) < 2:
        return tuple(limits)
    if not (own := tuple(mask for mask in limits if mask.covers("satellite", [station.band]))):
        raise station.refuse(
            f"no --limit is meant for satellites at {station.frequency_mhz:g} MHz; add one"
        )
    return own


def check_masks(stations: Sequence[LinkEnd], limits: list[Limit]) -> None:
    if misfits := [
        each.name
        for each in stations
        if not all(mask.covers("satellite", [each.band]) for mask in masks_of(each, limits))
    ]:
        journal.warn(
            f"The limit {limits[0].name} is not meant for satellites in the band of "
            f"{journal.some(misfits)}. It was used anyway."
        )


def mask_names(masks: Masks) -> str:
    return ", ".join(mask.name for mask in masks)
