"""What a table's receivers leave open, or probably mistake, about their noise and criterion."""

from collections.abc import Sequence

from geosharing.errors import Words
from geosharing.runtime import journal
from geosharing.systems.ground_stations import COLD_ANTENNA_K, GroundStation

_LNB_FIGURE_DB = 1.5  # a terrestrial receiver is seldom quieter
_MOST_LOSS_BEFORE_AN_LNB_DB = 1.0


def with_antenna_temperatures(
    stations: Sequence[GroundStation], origin: Words
) -> list[GroundStation]:
    """Filled in, so that a dish keeps its noise when a study turns it from its satellite."""
    if not (lacking := {each.name for each in stations if each.lacks_antenna_temperature}):
        return list(stations)
    journal.note(
        "antenna-temperature-assumed",
        "{origin}: {stations}: an earth station's noise is its antenna's plus its LNB's, and no "
        "antenna_temperature_k is given. A cautious {temperature_k:g} K was taken.",
        origin=origin,
        stations=[each.name for each in stations if each.name in lacking],
        temperature_k=COLD_ANTENNA_K,
    )
    return [
        each.replacing(antenna_temperature_k=COLD_ANTENNA_K) if each.name in lacking else each
        for each in stations
    ]


def report_noise(stations: Sequence[GroundStation], origin: Words) -> None:
    if names := [each.name for each in stations if _has_figure_of_an_lnb(each)]:
        journal.warn(
            "noise-figure-of-an-lnb",
            "{origin}: {stations}: the noise figure is as low as an LNB's, but the antenna was "
            "taken to see the ground, at 293 K. If it looks at the sky it is several dB more "
            "sensitive: give antenna_temperature_k.",
            origin=origin,
            stations=names,
        )
    lossy = (each for each in stations if each.feeder_loss_db > _MOST_LOSS_BEFORE_AN_LNB_DB)
    if names := [each.name for each in lossy if each.is_earth_station]:
        journal.warn(
            "feeder-before-lnb",
            "{origin}: {stations}: feeder_loss_db was taken to lie between the dish and its LNB, "
            "and so lowers I/N. A cable after the LNB does not: leave its loss out.",
            origin=origin,
            stations=names,
        )
    if names := [each.name for each in stations if _gives_both_temperatures(each)]:
        journal.note(
            "system-temperature-is-whole",
            "{origin}: {stations}: noise_temperature_k is the whole system's, so "
            "antenna_temperature_k was not added. An LNB's own goes in lnb_temperature_k.",
            origin=origin,
            stations=names,
        )


def _has_figure_of_an_lnb(station: GroundStation) -> bool:
    figure_db = station.noise_figure_db
    is_low = figure_db is not None and figure_db < _LNB_FIGURE_DB
    return is_low and station.antenna_temperature_k is None


def _gives_both_temperatures(station: GroundStation) -> bool:
    if station.noise_temperature_k is None or station.antenna_temperature_k is None:
        return False
    borrowed = station.borrowed
    return station.noise_temperature_k != borrowed.typical_number("noise_temperature_k")


def note_monthly_criteria(stations: Sequence[GroundStation]) -> None:
    """For a study whose time percentage is of the year."""
    if names := [each.name for each in stations if _has_monthly_criterion(each)]:
        journal.note(
            "criterion-for-any-month",
            "{stations}: the preset's criterion is for any month, but was judged on the average "
            "year. {--worst-month} judges it as written, which is stricter on long paths.",
            stations=names,
        )


def _has_monthly_criterion(station: GroundStation) -> bool:
    borrowed = station.borrowed
    is_the_presets = station.criterion_db == borrowed.typical_number("criterion_db")
    return is_the_presets and bool(borrowed.typical.get("criterion_for_any_month"))
