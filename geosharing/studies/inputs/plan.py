"""All that a plan starts from, read and checked before any path is worked out."""

from geosharing.analysis.planning.candidates import Candidates
from geosharing.analysis.planning.problem import Problem
from geosharing.analysis.scenario.environment import Environment
from geosharing.errors import InputError
from geosharing.io.stations.settings import settings
from geosharing.options.plan import Options
from geosharing.propagation.registry import model_class
from geosharing.runtime import journal
from geosharing.studies.inputs.borders import read_border_study
from geosharing.studies.inputs.environment import read_environment, with_ground_paths
from geosharing.studies.inputs.premises import read_premises
from geosharing.studies.inputs.receivers import receiver_of
from geosharing.studies.inputs.service import read_service, with_wanted_model
from geosharing.studies.inputs.stations import can_receive, can_transmit, read_ground_stations
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.transmitters import Transmitter

_MOST_CARRIERS, _MOST_VALUES = 1500, 25_000_000
_FOR_PROTECTION = "p452"


def read_problem(options: Options) -> Problem:
    environment = read_environment(options)
    rows = _read_candidates(options, environment)
    candidates = Candidates(
        rows, options.channels_mhz, options.sites, options.max_back_off_db, options.back_off_step_db
    )
    carriers, wanted = candidates.carriers, _for_wanted_paths(options)
    _check_size(candidates, 0)
    service = read_service(with_wanted_model(wanted, carriers), environment, carriers)
    emitters = [*carriers, *service.foreign]
    wanted = wanted if options.propagation else with_wanted_model(wanted, emitters)
    journal.resolve("propagation", wanted.propagation)
    protecting = _for_protection(options)
    to_premises, to_protected = (with_ground_paths(environment, e) for e in (wanted, protecting))
    for own, reached in ((to_premises, emitters), (to_protected, carriers)):
        assert own.terrestrial
        for each in (each for each in reached if isinstance(each, Transmitter)):
            own.terrestrial.check(each.station)
    premises, near = read_premises(options, environment, carriers)
    _check_size(candidates, int(near.sum()))
    receivers = []
    if options.receivers is not None:
        stations = read_ground_stations(protecting, "receivers", to_protected, can_receive)
        receivers = [receiver_of(station, options) for station in stations]
    borders = read_border_study(protecting, to_protected, carriers)
    _name_rows_once()
    return Problem(
        candidates, service, to_premises, premises, near, receivers, borders, not options.no_gases
    )


def _read_candidates(options: Options, environment: Environment) -> list[GroundStation]:
    """With channels to choose from, a row needs no frequency of its own."""
    given = settings(options, "set", "candidates")
    if not options.channels_mhz or any(each.key.lower().startswith("freq") for each in given):
        return read_ground_stations(options, "candidates", environment, can_transmit)
    usual = f"frequency_mhz={options.channels_mhz[0]}"
    reading = options.model_copy(update={"set": [*options.set, f"candidates.{usual}"]})
    rows = read_ground_stations(reading, "candidates", environment, can_transmit)
    said = journal.current().messages  # the user did not give that setting, and is not told of it
    said[:] = [each for each in said if each.values.get("setting") != f"set={usual}"]
    return rows


def _for_wanted_paths(options: Options) -> Options:
    """As `coverage` would have them."""
    if options.propagation and not model_class(options.propagation).uses_climate:
        return options
    if options.wanted_time_percent < 50:
        journal.warn(
            "wanted-for-part-of-time",
            "The premises get this signal for only {percent:g} % of the time.",
            percent=options.wanted_time_percent,
        )
    return options.model_copy(update={"time_percent": options.wanted_time_percent})


def _for_protection(options: Options) -> Options:
    """As `interference` and `border-check` would have them."""
    is_bare = options.propagation and not model_class(options.propagation).uses_profile
    model = options.protection_propagation or (options.propagation if is_bare else _FOR_PROTECTION)
    journal.resolve("protection_propagation", model)
    return options.model_copy(update={"propagation": model, "location_percent": 50})


def _check_size(candidates: Candidates, premises: int) -> None:
    count = len(candidates.rows) * max(len(candidates.channels_mhz), 1)
    if count > _MOST_CARRIERS:
        raise InputError(
            "plan-has-too-many-carriers",
            "The candidates and channels make {count:,} choices of a row and a channel; the most "
            "is {most:,}. Plan a part of the area at a time, or give fewer {--channels-mhz}.",
            count=count,
            most=_MOST_CARRIERS,
        )
    channels = len({each.station.band for each in candidates.carriers})
    if (candidates.kind.max() + 1) * channels * len(candidates.choices.kept) > _MOST_VALUES:
        raise InputError(
            "plan-has-too-many-powers",
            "{channels:,} channels and {powers:,} powers are too many to try together. Raise "
            "{--back-off-step-db}, or lower {--max-back-off-db}.",
            channels=channels,
            powers=len(candidates.choices.kept),
        )
    if count * premises > _MOST_VALUES:
        raise InputError(
            "plan-has-too-many-links",
            "{premises:,} premises and {count:,} choices of a row and a channel make more than "
            "{most:,} links. Merge neighbouring premises into at most {fitting:,} with a weight, "
            "or plan a part of the area at a time.",
            premises=premises,
            count=count,
            most=_MOST_VALUES,
            fitting=_MOST_VALUES // count,
        )


def _name_rows_once() -> None:
    """What was said of a row on each of its channels names it as often."""
    said = journal.current().messages
    for number, each in enumerate(said):
        if isinstance(names := each.values.get("stations"), tuple):
            said[number] = each.with_values({**each.values, "stations": list(dict.fromkeys(names))})
