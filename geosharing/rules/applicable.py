"""Which limits to check, and whether they are meant for these stations."""

from collections.abc import Mapping, Sequence

from geosharing.errors import InputError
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


def _for_ground_paths(limit: Limit, asked_percent: float | None) -> Limit:
    if asked_percent and limit.time_percent not in (None, asked_percent):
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
