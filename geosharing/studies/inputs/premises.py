"""The premises that a network is to serve."""

from collections.abc import Sequence

import numpy as np

from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.service.reach import MAST_REACH_M, in_reach
from geosharing.arrays import Bools
from geosharing.errors import InputError
from geosharing.io.parsing.words import words_of
from geosharing.io.stations.layers import parse_stations, station_table, stored_layer
from geosharing.io.stations.settings import settings
from geosharing.io.tables.table import Table
from geosharing.options.service import ServiceOptions
from geosharing.runtime import journal
from geosharing.studies.inputs.stations import check_terrain_under
from geosharing.systems.premises import Premises
from geosharing.systems.transmitters import Emitter

# Only here do these mean a weight: in a register of stations they are not that of `back-off`.
_WEIGHTS = frozenset(
    words_of(
        "households, homes, dwellings, people, population, inhabitants, residents, subscribers, "
        "peso, hogares, viviendas, poblacion, habitantes, menages, logements, habitants, "
        "haushalte, einwohner"
    )
)


def read_premises(
    options: ServiceOptions, environment: Environment, servers: Sequence[Emitter]
) -> tuple[list[Premises], Bools]:
    """The premises, and which are in reach of the servers. The others need no terrain."""
    has_terrain, table = environment.dem is not None, station_table(options, "premises")

    def check(each: Premises) -> None:
        if environment.lacks_terrain_at(each) and in_reach([each], servers, has_terrain)[0]:
            raise each.refuse(
                "station-outside-terrain", "it stands outside the terrain; add a tile there"
            )

    skips = options.skip_invalid and environment.dem and not environment.dem.missing_is_sea_level
    reading = _with_weight_named(options, table)
    premises = parse_stations(
        table, "premises", Premises, reading, check if skips else None, environment
    )
    journal.keep_input("premises", stored_layer(premises))
    near = in_reach(premises, servers, has_terrain)
    if not near.any():
        raise InputError(
            "no-premises-in-reach",
            "None of the premises is in reach: within {reach_km:g} km of a mast, or in view of a "
            "platform. Check their coordinates, and {--crs}.",
            reach_km=MAST_REACH_M / 1000,
        )
    if not near.all():
        journal.warn(
            "premises-out-of-reach",
            "{count} premises are more than {reach_km:g} km from any mast and out of any "
            "platform's view, so they count as not served: {names}.",
            count=int((~near).sum()),
            reach_km=MAST_REACH_M / 1000,
            names=[premises[number].name for number in np.flatnonzero(~near).tolist()],
        )
    check_terrain_under(
        [each for each, kept in zip(premises, near, strict=True) if kept], "premises", environment
    )
    _say_what_is_partial(premises)
    return premises, near


def _with_weight_named(options: ServiceOptions, table: Table) -> ServiceOptions:
    named = {each.key.lower() for each in settings(options, "column", "premises")}
    likely = [name for name in table.columns if _WEIGHTS.intersection(words_of(name))]
    if table.stored or "weight" in named | set(table.columns) or not likely:
        return options
    facts = {"origin": table.origin, "columns": [table.header(name) for name in likely]}
    if len(likely) > 1 or len(words_of(likely[0])) > 1:
        journal.warn(
            "weight-not-chosen",
            "{origin}: each of the premises counts as 1. To weigh them by {columns}, name the "
            "column, as in {--column=premises.weight=NAME}.",
            **facts,
        )
        return options
    journal.note("weight-from-column", "{origin}: {columns} was read as the weight.", **facts)
    return options.model_copy(update={"column": [*options.column, f"premises.weight={likely[0]}"]})


def _say_what_is_partial(premises: Sequence[Premises]) -> None:
    unweighted = [each.name for each in premises if "weight" not in each.model_fields_set]
    if 0 < len(unweighted) < len(premises):
        journal.warn(
            "weight-missing",
            "{count} premises have no weight, and count as 1: {names}.",
            count=len(unweighted),
            names=unweighted,
        )
    if count := sum(each.height_m is not None for each in premises):
        journal.note(
            "premises-own-height",
            "At {count} premises the terminal stands at their own height_m above the ground.",
            count=count,
        )
