"""Naming the values that a table's stations have from their presets."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from geosharing.errors import Words, in_turn
from geosharing.io.stations import doubts
from geosharing.messages import phrase
from geosharing.runtime import journal
from geosharing.systems.stations import Station

# The columns that a station in one role does not use. Other roles are taken to use all.
TO_SEND = frozenset({"power_dbw", "aclr_db", "emission_mask"})
TO_RECEIVE = frozenset(
    {"noise_figure_db", "noise_temperature_k", "antenna_temperature_k", "lnb_temperature_k"}
    | {"criterion_db", "isotropic_area_db_m2", "larger_dish_gain_dbi", "max_elevation_deg"}
    | {"acs_db", "selectivity", "blocking_dbm", "front_end_low_mhz", "front_end_high_mhz"}
)
SENDING_ROLES = ("haps", "transmitters", "transmitter", "interferer", "interferers", "candidates")
RECEIVING_ROLES = ("receivers", "receiver", "victim")
Doubt = Callable[[Station], frozenset[str]]


def report_borrowed(stations: Sequence[Station], origin: Words, role: str) -> None:
    """A warning for each kind of doubt, and one note of all that the presets supplied."""
    stations = [each for each in stations if each.borrowed.columns]
    if not stations:
        return
    sends, receives = role not in RECEIVING_ROLES, role not in SENDING_ROLES
    unused = (frozenset() if sends else TO_SEND) | (frozenset() if receives else TO_RECEIVE)

    def doubted(doubt: Doubt, among: Sequence[Station] = stations) -> dict[str, Any]:
        found = [(each, columns) for each in among if (columns := doubt(each) - unused)]
        return _facts(origin, found) if found else {}

    others = stations
    if sends:
        warn_of_borrowed_bandwidth(
            [s for s in stations if doubts.bandwidth_under_own_power(s)], origin
        )
        others = [each for each in stations if not doubts.bandwidth_under_own_power(each)]
    if facts := doubted(doubts.power_in_own_bandwidth):
        journal.warn(
            "bandwidth-without-power",
            "{origin}: {stations}: a bandwidth is given but no power, so the preset's {values} "
            "was spread over it, although that is for another bandwidth. Give the power.",
            **facts,
        )
    if facts := doubted(doubts.bandwidth_of_own_channel, others):
        journal.warn(
            "channel-without-bandwidth",
            "{origin}: {stations}: a frequency and equipment are given but no bandwidth, so the "
            "preset's {values} decides which channels overlap. Give bandwidth_mhz.",
            **facts,
        )
    if facts := doubted(doubts.values_for_another_band):
        journal.warn(
            "preset-for-another-band",
            "{origin}: {stations}: the frequency is far from the preset's, whose {values:12} were "
            "kept. Give the values for this band.",
            **facts,
        )
    if facts := doubted(doubts.rest_of_own_antenna):
        journal.warn(
            "antenna-partly-borrowed",
            "{origin}: {stations}: the antenna is not the preset's, yet it keeps the preset's "
            "{values}. Give the antenna's own.",
            **facts,
        )
    if facts := doubted(doubts.elevation_of_real_dish):
        journal.warn(
            "elevation-from-preset",
            "{origin}: {stations}: the preset's {values} is only typical, and a dish that points "
            "lower takes in more. Give satellite_lon_deg, or elevation_deg.",
            **facts,
        )
    _note_supplied(stations, origin, unused)


def warn_of_borrowed_bandwidth(stations: Sequence[Station], origin: Words) -> None:
    """Of stations whose power, or whose beams' power, is their own."""
    if stations:
        journal.warn(
            "power-without-bandwidth",
            "{origin}: {stations}: a power is given but no bandwidth, so it was spread over the "
            "preset's {values}. In a narrower carrier the same power interferes more. Give "
            "bandwidth_mhz.",
            **_facts(origin, [(each, frozenset({"bandwidth_mhz"})) for each in stations]),
        )


def _note_supplied(stations: Sequence[Station], origin: Words, unused: frozenset[str]) -> None:
    by_preset = defaultdict(list)
    for each in stations:
        if columns := each.borrowed.columns - unused:
            by_preset[each.borrowed.preset].append((each, columns))
    if supplied := [
        phrase("{preset} gave {values:99}", preset=preset, values=_stated(found))
        for preset, found in by_preset.items()
    ]:
        journal.note(
            "presets-supplied",
            "{origin}: typical values filled the gaps of {stations}: {supplied}.",
            origin=origin,
            stations=[each.name for found in by_preset.values() for each, _ in found],
            supplied=in_turn(supplied),
        )


def _facts(origin: Words, found: list[tuple[Station, frozenset[str]]]) -> dict[str, Any]:
    names = [station.name for station, _ in found]
    return {"origin": origin, "stations": names, "values": _stated(found)}


def _stated(found: Iterable[tuple[Station, frozenset[str]]]) -> list[Words]:
    """Each column with its value, once."""
    examples = {(each.borrowed.preset, columns): each for each, columns in found}
    values = dict.fromkeys(
        (name, getattr(station, name))
        for (_, columns), station in examples.items()
        for name in type(station).model_fields
        if name in columns
    )
    return [
        phrase("{column} = {value}", column=name, value=value)
        if isinstance(value, str)
        else phrase("{column} = {value:g}", column=name, value=value)
        for name, value in values
    ]
