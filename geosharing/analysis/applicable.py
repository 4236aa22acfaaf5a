"""Which limits to check, and whether they are meant for these stations."""

from collections.abc import Sequence

from geosharing import journal
from geosharing.errors import InputError
from geosharing.io import catalogue
from geosharing.options.border_check import BorderOptions
from geosharing.radio.spectrum import Band
from geosharing.systems.limits import Limit
from geosharing.systems.transmitters import Emitter

# P.452 gives a point on the very ground far more loss than any real antenna has.
LOW_ANTENNA_M = 3.0
_REGION_2_ONLY = Band(2160, 2170)


def limits_for(emitters: Sequence[Emitter], options: BorderOptions) -> dict[Emitter, list[Limit]]:
    """The limits named in the options; without any, the usual ones for each station's band."""
    usual = {} if options.limit else {each: _usual(each) for each in emitters}
    names = list(dict.fromkeys(name for own in usual.values() for name in own))
    limits = catalogue.read_limits(options.limit or names)
    if all(own == names for own in usual.values()):  # else a repeat would check each against all
        journal.resolve("limit", catalogue.as_option(limits))
    chosen: dict[Emitter, list[Limit]] = {each: [] for each in emitters}
    for limit in limits:
        held = [each for each in emitters if not usual or limit.name in usual[each]]
        warn_of_misfits(held, limit)
        warn_of_out_of_band_gaps(held, limit)
        on_ground = [each for each in held if each.kind == "ground"]
        from_ground = _for_ground_paths(limit, options) if on_ground else limit
        for each in held:
            chosen[each].append(from_ground if each.kind == "ground" else limit)
    return chosen


def _usual(emitter: Emitter) -> list[str]:
    usual = (limit for limit in catalogue.limits().values() if limit.default)
    if names := [limit.name for limit in usual if limit.covers(emitter.kind, emitter.bands)]:
        return names
    raise InputError(
        f"No bundled limit is meant for {emitter.station.name} at "
        f"{emitter.bands[0].centre_mhz:g} MHz. Choose one with --limit; `geosharing limits` "
        "lists them."
    )


def warn_of_misfits(emitters: Sequence[Emitter], limit: Limit) -> None:
    if misfits := [e.station.name for e in emitters if not limit.covers(e.kind, e.bands)]:
        bands = ", ".join(f"{low:g}-{high:g}" for low, high in limit.bands_mhz)
        journal.warn(
            f"The limit {limit.name} does not apply to {journal.some(misfits)}: it is for "
            f"{limit.applies_to or 'all'} stations{f' at {bands} MHz' if bands else ''}. "
            "It was checked anyway."
        )


def _for_ground_paths(limit: Limit, options: BorderOptions) -> Limit:
    asked = "time_percent" in options.model_fields_set and options.time_percent != 20
    if asked and limit.time_percent not in (None, options.time_percent):
        journal.warn(
            f"{limit.name} holds for {limit.time_percent:g} % of the time, which was used in "
            "place of --time-percent."
        )
    if limit.height_m > 0:
        return limit
    journal.warn(
        f"{limit.name} states no height; for ground transmitters it was checked "
        f"{LOW_ANTENNA_M:g} m above the ground."
    )
    return limit.model_copy(update={"height_m": LOW_ANTENNA_M})


def warn_of_out_of_band_gaps(emitters: Sequence[Emitter], limit: Limit) -> None:
    protected = limit.protected_mhz
    if protected is None:
        return
    if inside := [e.station.name for e in emitters if any(b.share_in(protected) for b in e.bands)]:
        journal.warn(
            f"{journal.some(inside)}: the emission itself reaches into the band that {limit.name} "
            "protects, so no out-of-band attenuation was counted."
        )
    near = [e.station.name for e in emitters if any(b.share_in(_REGION_2_ONLY) for b in e.bands)]
    if near and limit.name == "m1456-oob-mss":
        journal.warn(
            f"{journal.some(near)}: in Region 2, 2160-2170 MHz is itself protected, and no filter "
            "helps. There, use the limit m1456-oob-mss-region-2."
        )
    stations = [each.station for each in emitters]
    if bare := [s.name for s in stations if getattr(s, "out_of_band_attenuation_db", None) is None]:
        journal.warn(
            f"{journal.some(bare)}: out_of_band_attenuation_db is not given and was taken as 0; "
            "attenuation_needed_db says what the filter must achieve."
        )
