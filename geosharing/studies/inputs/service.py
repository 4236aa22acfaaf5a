"""The terminal, the foreign interferers and the wanted paths that a study's options name."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import TypeVar

import numpy as np

from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.service.carriers import carriers_of
from geosharing.analysis.service.network import Service
from geosharing.analysis.service.reach import MAST_REACH_M, in_reach
from geosharing.analysis.service.terminal import Terminal
from geosharing.io.inspection import holds_platforms
from geosharing.io.stations.layers import read_stations, read_typical_station, station_table
from geosharing.messages import Keyword
from geosharing.options.common import PathOptions
from geosharing.options.service import ServiceOptions
from geosharing.propagation.registry import model_class
from geosharing.runtime import journal
from geosharing.studies.inputs.stations import can_transmit, read_ground_stations
from geosharing.systems.beam_plans import generated_platform
from geosharing.systems.ground_stations import POINTING_COLUMNS
from geosharing.systems.needs import NOISE, gaps
from geosharing.systems.pointing import turns
from geosharing.systems.stations import Haps
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in, transmitters_of

P = TypeVar("P", bound=PathOptions)
_FOR_WANTED_PATHS, _BEYOND_ITS_RANGE = "p1812", "p452"
_RAIN_MATTERS_MHZ = 10_000


def read_service(
    options: ServiceOptions, environment: Environment, own: Sequence[Emitter]
) -> Service:
    """The terminal among the network's `own` emitters, and the interferers that can reach it."""
    service = Service(read_terminal(options), own, _read_interferers(options, environment, own))
    service = _without_distant(_without_other_bands(service))
    _say_how_it_tunes(service)
    _warn_of_isolation(service)
    _warn_of_servers(own)
    return service


def with_wanted_model(
    options: P, emitters: Sequence[Emitter], interference_percent: float | None = None
) -> P:
    """The options with the model for wanted paths: P.1812 where it holds, else P.452."""
    model = model_class(_FOR_WANTED_PATHS)
    low_mhz, high_mhz = model.frequency_range_mhz
    on_ground = (each.station for each in emitters if isinstance(each, Transmitter))
    holds = all(low_mhz <= each.needed("frequency_mhz") <= high_mhz for each in on_ground)
    holds &= min(options.time_percent, interference_percent or 50) >= model.time_range_percent[0]
    chosen = _FOR_WANTED_PATHS if holds else _BEYOND_ITS_RANGE
    return options.model_copy(update={"propagation": chosen})


def read_terminal(options: ServiceOptions) -> Terminal:
    station = read_typical_station(options, "receiver")
    if gaps(vars(station), NOISE):
        raise station.refuse(
            "terminal-noise-missing",
            "the terminal has no noise; fill noise_figure_db, or add {example}",
            example=Keyword("set=receiver.noise_figure_db=7"),
        )
    if station.blocking_dbm is not None:
        journal.warn(
            "terminal-blocking-not-checked",
            "{station}: blocking_dbm is not checked here. `siting-map` shows where other "
            "networks block it.",
            station=station.name,
        )
    tilt = {"elevation_deg": station.elevation_deg}  # which an omnidirectional antenna keeps
    return Terminal(station.replacing(**dict.fromkeys(POINTING_COLUMNS) | tilt))


def _read_interferers(
    options: ServiceOptions, environment: Environment, own: Sequence[Emitter]
) -> list[Emitter]:
    if options.interferers is None:
        return []
    with journal.recording():  # the reader proper has its say below
        in_the_sky = holds_platforms(station_table(options, "interferers"), options, "interferers")
    if in_the_sky:
        return [generated_platform(each) for each in read_stations(options, "interferers", Haps)]
    platforms = platforms_in(own)
    stations = read_ground_stations(options, "interferers", environment, can_transmit, platforms)
    return [*transmitters_of(stations)]


def _without_other_bands(service: Service) -> Service:
    channels = np.unique(service.tuning).tolist()
    enters = np.any([service.shares(each).any(axis=0) for each in channels], axis=0)
    heard = {each.emitter for each, kept in zip(service.carriers, enters, strict=True) if kept}
    if not (others := [each.station.name for each in service.foreign if each not in heard]):
        return service
    journal.note(
        "interferers-in-other-bands",
        "{stations}: too far in frequency to enter any of the network's channels.",
        stations=others,
    )
    return replace(service, foreign=[each for each in service.foreign if each in heard])


def _without_distant(service: Service) -> Service:
    if not (masts := [each for each in service.foreign if isinstance(each, Transmitter)]):
        return service
    near = in_reach([each.station for each in masts], service.own, has_terrain=True)
    if near.all():
        return service
    journal.warn(
        "interferers-out-of-reach",
        "{stations}: over {reach_km:g} km from the network, so their interference was left out. "
        "`interference` gives it for single terminals.",
        stations=[each.station.name for each in compress(masts, ~near)],
        reach_km=MAST_REACH_M / 1000,
    )
    return replace(service, foreign=list(compress(masts, near)))


def _say_how_it_tunes(service: Service) -> None:
    given = service.terminal.given
    tuned = [service.terminal.tuned(each.band) for each in service.servers]
    for station in tuned:
        _ = station.antenna, station.noise_dbw  # refused now, not after the first sweep
    for column in ("frequency_mhz", "bandwidth_mhz"):
        own = getattr(given, column)
        if own is not None and not np.allclose([getattr(each, column) for each in tuned], own):
            journal.note(
                "terminal-takes-channel",
                "{station} takes the whole of its server's channel, so its own {column} was not "
                "used.",
                station=given.name,
                column=column,
            )


def _warn_of_isolation(service: Service) -> None:
    lacking, halved, colours = set(), set(), set()
    for number in np.unique(service.tuning).tolist():
        stated, assumed, spurious = service.receiver(number).channel_shares
        for column in np.flatnonzero((assumed - spurious > 1.001 * stated)[0]).tolist():
            carrier = service.carriers[column]
            if stated[0, column]:
                halved.add(carrier.name)
            elif carrier.is_own_beam and service.servers[number].is_own_beam:
                colours.add(carrier.name)
            else:
                lacking.add(carrier.name)
    if lacking:
        journal.warn(
            "service-without-isolation",
            "{stations}: no isolation is given from a neighbouring channel of the network, so none "
            "was assumed, and they interfere as if on that channel. Give their aclr_db and the "
            "terminal's acs_db.",
            stations=sorted(lacking),
        )
    if halved:
        journal.warn(
            "service-isolation-in-part",
            "{stations}: in a neighbouring channel only the overlap and the isolation that is "
            "given were counted, so C/(N+I) may be lower. Give both their aclr_db and the "
            "terminal's acs_db.",
            stations=sorted(halved),
        )
    if colours:
        journal.warn(
            "colours-taken-as-isolated",
            "{stations}: beams of different colours were taken not to interfere. To count their "
            "leakage, give the platform's aclr_db and the terminal's acs_db.",
            stations=sorted(colours),
        )


def _warn_of_servers(own: Sequence[Emitter]) -> None:
    on_ground = [each for each in own if isinstance(each, Transmitter)]
    if names := [each.station.name for each in on_ground if turns(each.station)]:
        journal.warn(
            "server-faces-everyone",
            "{stations}: without azimuth_deg the antenna faces every terminal at once, which "
            "overstates both its signal and its interference. Give its azimuth.",
            stations=names,
        )
    sectored = (each.station for each in on_ground if not each.station.antenna.omnidirectional)
    if names := [each.name for each in sectored if each.sector_count > 1]:
        journal.note(
            "sectors-share-channel",
            "{stations}: the sectors of one row share its channel, and so interfere with each "
            "other. If they have channels of their own, give each sector a row.",
            stations=names,
        )
    if names := [each.station.name for each in on_ground if each.share_of_power < 1]:
        journal.warn(
            "servers-share-antenna",
            "{stations}: rows with the same antenna and channel were taken as separate signals, "
            "which interfere with each other. If they are one signal, give it one row.",
            stations=names,
        )
    if any(each.band.centre_mhz > _RAIN_MATTERS_MHZ for each in carriers_of(own)):
        journal.warn(
            "service-in-clear-sky",
            "The signal is for a clear sky. Above 10 GHz rain can cost tens of dB: include a "
            "margin for it in {--required-db}.",
        )
