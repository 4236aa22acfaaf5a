"""coverage: where a network gives service, and which premises it serves."""

import math
from collections.abc import Sequence
from itertools import compress

import numpy as np

from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import points_in
from geosharing.analysis.scenario.places import Cells
from geosharing.analysis.service.coverage_map import (
    CLOSE_FREQUENCIES,
    coverage_map,
    kept_bytes_per_cell,
)
from geosharing.analysis.service.downlinks import downlinks, terminal_sites
from geosharing.analysis.service.network import Service
from geosharing.errors import InputError
from geosharing.geometry.grid import Grid
from geosharing.options.base import warn_if_given
from geosharing.options.coverage import Options
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.studies.inputs.environment import read_environment
from geosharing.studies.inputs.maps import map_grid, warn_if_cells_miss_beams
from geosharing.studies.inputs.premises import read_premises
from geosharing.studies.inputs.service import read_service, with_wanted_model
from geosharing.studies.inputs.stations import read_emitters, with_paths_for
from geosharing.studies.layers.coverage import (
    coverage_rasters,
    covered_finding,
    covered_layer,
    servers_layer,
)
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.nearest_miss import nearest_miss
from geosharing.studies.layers.premises import premises_findings, premises_layer
from geosharing.studies.layers.territories import backdrop_layers
from geosharing.systems.premises import Premises
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

_MOST_KEPT_BYTES, _MOST_PAIRS = 2e9, 50_000_000
_AROUND_MASTS_KM, _BEYOND_BEAMS = 15, 1.25


def read_network(options: Options) -> tuple[Environment, Service]:
    environment = read_environment(options)
    own = read_emitters(options, environment)
    service = read_service(_with_model(options, own), environment, own)
    return _with_paths(environment, options, service), service


def run(options: Options) -> Result:
    environment, service = read_network(options)
    own, emitters = service.own, [*service.own, *service.foreign]
    premises: list[Premises] = []
    near = np.zeros(0, bool)
    if options.premises is not None:
        premises, near = read_premises(options, environment, own)
    reached = list(compress(premises, near))
    grid = map_grid(options, [each.station for each in own], service_radius_km(own))
    _check_size(service, grid, len(reached))
    warn_if_cells_miss_beams(grid, own)

    area = grid.outline
    if reached:
        area |= points_in(grid.plane, reached).buffer(1, quad_segs=1)
    paths = paths_to_area(environment, grid.plane, area, emitters, not options.no_gases)
    percent, required_db = options.interference_time_percent, options.required_db
    cells = Cells(grid, paths.ground, service.terminal.given.height_m)
    found = coverage_map(service, service.origins(paths, percent, CLOSE_FREQUENCIES), cells)
    layers = {"covered": covered_layer(grid, found, required_db)}
    summary = [covered_finding(layers["covered"])]
    if not layers["covered"].map_percent[0]:
        best = cells.site(int(np.nan_to_num(found.c_over_n_plus_i_db, nan=-np.inf).argmax()))
        there = downlinks(service, service.origins(paths, percent), best)
        summary += nearest_miss(there, [best.place_name()], required_db)
    if reached:
        sites = terminal_sites(reached, service.terminal, paths.ground)
        links = downlinks(service, service.origins(paths, percent), sites)
        layers["premises"] = premises_layer(premises, near, links, required_db)
        findings = premises_findings(layers["premises"], required_db)
        if not layers["premises"].served.any():
            findings += nearest_miss(links, [each.name for each in reached], required_db)
        summary[:0] = [each for each in findings if each not in summary]
    layers["servers"] = servers_layer(service, found, layers["covered"], layers.get("premises"))
    layers |= coverage_layers(platforms_in(own)) | backdrop_layers([each.station for each in own])
    rasters = coverage_rasters(service, grid, found)
    return Result(layers, rasters, summary, headline="premises" if reached else "servers")


def _with_model(options: Options, emitters: Sequence[Emitter]) -> Options:
    if options.propagation:
        return options
    return with_wanted_model(options, emitters, options.interference_time_percent)


def _with_paths(environment: Environment, options: Options, service: Service) -> Environment:
    """Whatever lies outside the model's range is refused here, before any terrain is read."""
    emitters = [*service.own, *service.foreign]
    chosen = _with_model(options, emitters)
    environment = with_paths_for(emitters, environment, chosen)
    paths = environment.terrestrial
    if paths is None or not paths.model.uses_climate:
        warn_if_given(options, "interference_time_percent")
    if paths is None:
        return environment
    journal.resolve("propagation", chosen.propagation)
    for each in emitters:
        if isinstance(each, Transmitter):
            paths.check(each.station)
            paths.at_time(options.interference_time_percent).check(each.station)
    if paths.model.uses_climate and options.time_percent < 50:
        journal.warn(
            "signal-for-part-of-time",
            "The signal is this strong for only {percent:g} % of the time. To make only the "
            "interference rarer and stronger, use {--interference-time-percent}.",
            percent=options.time_percent,
        )
    return environment


def service_radius_km(own: Sequence[Emitter]) -> float:
    aims_m = (np.hypot(*each.plane.xy_m(*each.aims_lonlat_deg)).max() for each in platforms_in(own))
    return max(_AROUND_MASTS_KM, math.ceil(_BEYOND_BEAMS * max(aims_m, default=0) / 1000))


def _check_size(service: Service, grid: Grid, premises: int) -> None:
    kept_bytes = grid.rows * grid.columns * kept_bytes_per_cell(service)
    if kept_bytes > _MOST_KEPT_BYTES:
        raise InputError(
            "coverage-too-large",
            "A map of {columns:,} × {rows:,} cells from {carriers:,} carriers would need "
            "{needed_gb:.1f} GB; the most is {most_gb:g} GB. Raise {--resolution-m} to {needed_m} "
            "or more, or study a part of the network at a time.",
            columns=grid.columns,
            rows=grid.rows,
            carriers=len(service.carriers),
            needed_gb=kept_bytes / 1e9,
            most_gb=_MOST_KEPT_BYTES / 1e9,
            needed_m=math.ceil(1.02 * grid.resolution_m * math.sqrt(kept_bytes / _MOST_KEPT_BYTES)),
        )
    if premises * len(service.carriers) > _MOST_PAIRS:
        raise InputError(
            "too-many-premises",
            "{premises:,} premises and {carriers:,} carriers make more than {most:,} links. Take "
            "{fitting:,} premises at a time, or merge neighbours and give them a weight.",
            premises=premises,
            carriers=len(service.carriers),
            most=_MOST_PAIRS,
            fitting=_MOST_PAIRS // len(service.carriers),
        )
