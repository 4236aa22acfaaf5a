"""Which limits to check, and whether they are meant for these stations."""

from collections.abc import Sequence
from typing import Any

from geosharing import journal
from geosharing.errors import InputError
from geosharing.io import catalogue
from geosharing.systems.limits import Limit
from geosharing.systems.platforms import Platform


def limits_for(platforms: Sequence[Platform], given: list[Any]) -> list[Limit]:
    limits = catalogue.read_limits(given or _usual(platforms))
    journal.resolve("limit", catalogue.as_option(limits))
    for limit in limits:
        if misfits := [p.station.name for p in platforms if not limit.covers("haps", p.bands)]:
            bands = ", ".join(f"{low:g}-{high:g}" for low, high in limit.bands_mhz) or "any"
            journal.warn(
                f"The limit {limit.name} does not apply to {journal.some(misfits)}: it is for "
                f"{limit.applies_to or 'all'} stations in the band {bands} MHz. "
                "It was checked anyway."
            )
        _check_out_of_band(platforms, limit)
    return limits


def _usual(platforms: Sequence[Platform]) -> list[str]:
    usual = [limit for limit in catalogue.limits().values() if limit.default]
    names = []
    for each in platforms:
        if not (own := [limit.name for limit in usual if limit.covers("haps", each.bands)]):
            raise InputError(
                f"No bundled limit is meant for {each.station.name} at "
                f"{each.bands[0].centre_mhz:g} MHz. Choose one with --limit; `geosharing limits` "
                "lists them."
            )
        names += own
    return list(dict.fromkeys(names))


def _check_out_of_band(platforms: Sequence[Platform], limit: Limit) -> None:
    protected = limit.protected_mhz
    if protected is None:
        return
    if inside := [p.station.name for p in platforms if any(b.share_in(protected) for b in p.bands)]:
        journal.warn(
            f"{journal.some(inside)}: the emission itself reaches into the band that {limit.name} "
            "protects, so no out-of-band attenuation was counted."
        )
    if bare := [p.station.name for p in platforms if p.station.out_of_band_attenuation_db is None]:
        journal.warn(
            f"{journal.some(bare)}: out_of_band_attenuation_db is not given and was taken as 0; "
            "attenuation_needed_db says what the filter must achieve."
        )
