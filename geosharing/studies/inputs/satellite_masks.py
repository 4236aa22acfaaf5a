"""The pfd masks that a study's satellites radiate at."""

from collections.abc import Sequence
from typing import Any

from geosharing.analysis.satellites.pfd_masks import masks_of
from geosharing.io import catalogue
from geosharing.rules.limits import Limit
from geosharing.runtime import journal
from geosharing.systems.links import LinkEnd


def usual_gso_limits(stations: Sequence[LinkEnd]) -> list[str]:
    usual = [m for m in catalogue.limits().values() if m.default and m.applies_to == "satellite"]
    names = []
    for band, station in {each.band: each for each in stations}.items():
        if not (own := [mask.name for mask in usual if mask.covers("satellite", [band])]):
            raise station.refuse(
                "no-usual-gso-limit",
                "no bundled mask is meant for GSO satellites at {frequency_mhz:g} MHz; choose "
                "one with {--limit} (`geosharing limits` lists them)",
                frequency_mhz=band.centre_mhz,
            )
        names += own
    return list(dict.fromkeys(names))


def read_masks(given: list[Any]) -> list[Limit]:
    limits = catalogue.read_limits(given)
    journal.resolve("limit", catalogue.as_option(limits))
    return limits


def check_masks(stations: Sequence[LinkEnd], limits: list[Limit]) -> None:
    if misfits := [
        each.name
        for each in stations
        if not all(mask.covers("satellite", [each.band]) for mask in masks_of(each, limits))
    ]:
        journal.warn(
            "satellite-limit-misfit",
            "The limit {limit} is not meant for satellites in the band of {stations}. "
            "It was used anyway.",
            limit=limits[0].name,
            stations=misfits,
        )
