"""Which limits to check, and whether they are meant for these stations."""

from collections.abc import Mapping, Sequence

from geosharing.errors import InputError
from geosharing.messages.message import Message, phrase
from geosharing.rules.limits import Limit
from geosharing.rules.out_of_band import warn_of_out_of_band_gaps
from geosharing.runtime import journal
from geosharing.systems.transmitters import Emitter

# P.452 gives a point on the very ground far more loss than any real antenna has.
LOW_ANTENNA_M = 3.0


def limits_for(
    emitters: Sequence[Emitter],
    limits: Sequence[Limit],
    usual: Mapping[Emitter, list[str]],
    time_percent: float | None,
) -> dict[Emitter, list[Limit]]:
    """Each emitter's limits: its `usual` ones, or all of them if that is empty.

    `time_percent` is the user's own, which a limit with a percentage of its own overrules.
    """
    chosen: dict[Emitter, list[Limit]] = {each: [] for each in emitters}
    for limit in limits:
        held = [each for each in emitters if not usual or limit.name in usual[each]]
        warn_of_misfits(held, limit)
        warn_of_out_of_band_gaps(held, limit)
        on_ground = [each for each in held if each.kind == "ground"]
        from_ground = _for_ground_paths(limit, time_percent) if on_ground else limit
        for each in held:
            chosen[each].append(from_ground if each.kind == "ground" else limit)
    return chosen


def usual_limits(emitter: Emitter, known: Sequence[Limit]) -> list[str]:
    usual = (limit for limit in known if limit.default)
    if names := [limit.name for limit in usual if limit.covers(emitter.kind, emitter.bands)]:
        return names
    raise InputError(
        "no-usual-limit",
        "No bundled limit is meant for {station} at {frequency_mhz:g} MHz. Choose one with "
        "{--limit}; `geosharing limits` lists them.",
        station=emitter.station.name,
        frequency_mhz=emitter.bands[0].centre_mhz,
    )


def warn_of_misfits(emitters: Sequence[Emitter], limit: Limit) -> None:
    if misfits := [e.station.name for e in emitters if not limit.covers(e.kind, e.bands)]:
        journal.warn(
            "limit-does-not-apply",
            "The limit {limit} does not apply to {stations}: it is for {scope}. It was checked "
            "anyway.",
            limit=limit.name,
            stations=misfits,
            scope=_scope(limit),
        )


def _scope(limit: Limit) -> Message:
    """The stations and the bands that a limit is meant for."""
    kind = {
        "haps": phrase("haps stations"),
        "ground": phrase("ground stations"),
        "satellite": phrase("satellite stations"),
        None: phrase("all stations"),
    }[limit.applies_to]
    bands = [f"{low:g}-{high:g}" for low, high in limit.bands_mhz]
    return phrase("{kind} at {bands:99} MHz", kind=kind, bands=bands) if bands else kind


def _for_ground_paths(limit: Limit, asked_percent: float | None) -> Limit:
    if asked_percent and limit.time_percent not in (None, asked_percent):
        journal.note(
            "limit-sets-time-percent",
            "{limit} holds for {percent:g} % of the time, which was used in place of "
            "{--time-percent}.",
            limit=limit.name,
            percent=limit.time_percent,
        )
    if limit.height_m > 0:
        return limit
    journal.note(
        "limit-states-no-height",
        "{limit} states no height; for ground transmitters it was checked {height_m:g} m above "
        "the ground.",
        limit=limit.name,
        height_m=LOW_ANTENNA_M,
    )
    return limit.model_copy(update={"height_m": LOW_ANTENNA_M})
