"""The pfd masks that a study's satellites radiate at."""

from collections.abc import Mapping, Sequence
from typing import Any

from geosharing.analysis.satellites.pfd_masks import masks_of, peak_density_db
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
    if narrow := [
        each.name
        for each in stations
        if any(peak_density_db(m, each.reference_bandwidth_mhz) for m in masks_of(each, limits))
    ]:
        journal.note(
            "mask-taken-in-4-khz",
            "{stations}: analogue, or narrower than the mask's bandwidth, so the limit's level in "
            "4 kHz was taken, up to all the power of the wider mask.",
            stations=narrow,
        )


def warn_of_flat_spectrum(rises_db: Mapping[str, float]) -> None:
    """For stations, by name, that keep to the criterion only if the density does not rise so."""
    if rises_db:
        journal.warn(
            "hinges-on-flat-spectrum",
            "{stations}: not shown to hold. The downlink is stated in a wider band than they "
            "receive, so it may be up to {rise_db:.1f} dB stronger in theirs than the flat "
            "spectrum that was taken. State its pfd or its e.i.r.p. in their bandwidth, or in "
            "4 kHz.",
            stations=list(rises_db),
            rise_db=max(rises_db.values()),
        )
