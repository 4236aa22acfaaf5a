"""The layers that are a plan's own."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from geosharing.analysis.compliance.territories import country_label
from geosharing.analysis.planning.choices import Choices, Plan
from geosharing.analysis.planning.costs import Cost
from geosharing.analysis.planning.planner import Planned
from geosharing.analysis.planning.problem import Problem
from geosharing.analysis.planning.protection import Protected, Protection
from geosharing.analysis.scenario.extents import coordinates
from geosharing.io.stations.layers import station_layer
from geosharing.messages.message import Message, phrase, verbatim
from geosharing.options.layers.service import PREMISES
from geosharing.options.layers.verdicts import RULES, VERDICTS
from geosharing.options.plan import CONSTRAINTS, NOT_CHOSEN, PLAN, RECEIVERS, SITES
from geosharing.runtime import journal
from geosharing.studies.layers.table import layer
from geosharing.systems.borders import Borders

_NO_GAP = 2e-6  # the solver's tolerance


def label_of(owner: Protected, borders: Borders) -> Message:
    if not owner.neighbour:
        return verbatim(owner.name)
    neighbour = country_label(borders, owner.neighbour)
    return phrase("{limit} in {neighbour}", limit=owner.name, neighbour=neighbour)


def sites_layer(
    plan: Plan, protection: Protection, problem: Problem, premises: pd.DataFrame
) -> pd.DataFrame:
    if not plan:
        return layer(pd.DataFrame(columns=["frequency_mhz", "power_dbw"], dtype=float), SITES)
    candidates, limited_by = problem.candidates, []
    for each, steps in plan.items():
        owner = protection.broken_most_by({**plan, each: steps - 1}) if steps else None
        why = label_of(owner, problem.borders.borders) if owner else phrase("own interference")
        limited_by.append(journal.cell_text(why) if steps else None)
    table = station_layer([each.station for each in candidates.transmitters(plan)])
    serves = premises[premises.served].groupby("server").weight.sum()
    table.insert(1, "back_off_db", candidates.choices.back_off_db[list(plan.values())])
    table.insert(2, "limited_by", pd.Series(limited_by, dtype=object))
    table.insert(3, "serves", serves.reindex(table.name, fill_value=0.0).to_numpy())
    return table


def plan_layer(
    plan: Plan, found: Planned, choices: Choices, premises: pd.DataFrame
) -> pd.DataFrame:
    served = float(premises.weight[premises.served].sum())
    bound, free = max(found.best.bound, served), max(found.free.served, served)
    is_best = bound <= served * (1 + _NO_GAP)
    if found.free.served <= found.best.served:  # both are the planner's own figures
        free = served
    row = {
        "sites": len(choices.sites_of(plan)),
        "served": served,
        "bound": served if is_best else bound,
        "gap_percent": 0 if is_best else 100 * (1 - served / bound),
        "optimal": is_best,
        "served_unprotected": free,
        "bound_unprotected": max(found.free.bound, free),
        "protection_cost": free - served,
        "total": premises.weight.sum(),
    }
    return layer([row], PLAN)


def constraints_layer(costs: Sequence[Cost]) -> pd.DataFrame:
    rows = (
        {
            "name": each.owner.name,
            "administration": each.owner.neighbour or "",
            "binds": each.binds,
            "gain": each.gain,
            "held_back": each.rows_held_back,
            "reason": each.owner.reason or "",
        }
        for each in costs
    )
    return layer(rows, CONSTRAINTS)


def not_chosen_layer(plan: Plan, protection: Protection, problem: Problem) -> pd.DataFrame:
    choices, rows = problem.candidates.choices, []
    for row in sorted(set(choices.row.tolist()) - set(choices.row[list(plan)].tolist())):
        own = np.flatnonzero(choices.row == row)
        carrier, station = (
            int(own[protection.least_steps[own].argmin()]),
            problem.candidates.rows[row],
        )
        steps = min(protection.least_steps[carrier], choices.most_steps[carrier] + 1)
        owner = protection.broken_most_by({carrier: steps - 1}) if steps else None
        is_allowed = steps <= choices.most_steps[carrier]
        rows.append(
            {
                "name": station.name,
                "allowed": is_allowed,
                "least_back_off_db": choices.back_off_db[steps] if is_allowed else np.nan,
                "limited_by": label_of(owner, problem.borders.borders) if owner else None,
                "geometry": shapely.Point(station.lon, station.lat),
            }
        )
    return layer(rows, NOT_CHOSEN)


def empty_layers(problem: Problem) -> dict[str, pd.DataFrame]:
    """Those of the ordinary studies, when nothing transmits."""
    premises = {
        "name": [each.name for each in problem.premises],
        "weight": [each.weight for each in problem.premises],
        "served": False,
        "geometry": shapely.points(*coordinates(problem.premises)),
    }
    layers = {"verdicts": layer([], VERDICTS), "rules": layer([], RULES)}
    if stations := [each.given for each in problem.receivers]:
        receivers: dict[str, object] = {
            "name": [each.name for each in stations],
            "verdict": "compliant",
        }
        receivers |= {"compliant": True, "clipped": False, "path_count": 0}
        places = shapely.points(*coordinates(stations))
        layers["receivers"] = layer(pd.DataFrame(receivers).assign(geometry=places), RECEIVERS)
    return layers | {"premises": layer(pd.DataFrame(premises), PREMISES)}
