"""plan: the sites, powers and channels that serve the most, checked by the ordinary studies."""

import numpy as np

from geosharing.analysis.planning.borders import BorderLimits
from geosharing.analysis.planning.planner import planned
from geosharing.analysis.planning.receivers import ReceiverLimits
from geosharing.analysis.planning.wanted import links_of
from geosharing.options.plan import Options
from geosharing.result import Result
from geosharing.studies.inputs.plan import read_problem
from geosharing.studies.layers.plan import (
    constraints_layer,
    empty_layers,
    not_chosen_layer,
    plan_layer,
    sites_layer,
)
from geosharing.studies.layers.plan_checks import checked
from geosharing.studies.layers.plan_findings import no_plan_findings, plan_findings
from geosharing.studies.layers.receivers import warn_if_far_apart
from geosharing.studies.layers.territories import territory_layers


def run(options: Options) -> Result:
    problem = read_problem(options)
    candidates, borders = problem.candidates, problem.borders.borders
    if problem.receivers:
        warn_if_far_apart(candidates.carriers, [each.given for each in problem.receivers])
    limits = (
        ReceiverLimits(problem.receivers, candidates, problem.borders.environment),
        BorderLimits(problem.borders, candidates, options.together),
    )
    sums = [sums for each in limits for sums in each.first_sums()]
    every = problem.downlinks(problem.service)
    weight = np.array([each.weight for each in problem.reached], float)
    links = links_of(every, candidates, weight, options.required_db)
    found = planned(links, sums, limits, options.time_limit_s, options.gap_percent / 100)

    if final := checked(found.best.plan, found.protection, problem, options):
        plan, result = final.plan, final.result()
    else:
        why = no_plan_findings(found, links, every, problem, options.required_db)
        plan, result = {}, Result(empty_layers(problem), {}, why, True, "sites")
    layers, premises = result.layers, result.layers["premises"]
    layers["sites"] = sites_layer(plan, found.protection, problem, premises)
    layers["plan"] = plan_layer(plan, found, candidates.choices, premises)
    layers["constraints"] = constraints_layer(found.costs)
    layers["not_chosen"] = not_chosen_layer(plan, found.protection, problem)
    layers |= territory_layers(borders, candidates.rows)
    if plan:  # the first sentence never promises service while a check is open
        own, said = plan_findings(layers, found.costs, borders, options), result.messages
        result.summary = said + own if result.exceeded else own + said
    return result
