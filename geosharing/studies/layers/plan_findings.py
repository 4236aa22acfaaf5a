"""What is said of a plan, or of why there is none."""

from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from geosharing.analysis.planning.costs import Cost, obstacles
from geosharing.analysis.planning.links import Links
from geosharing.analysis.planning.planner import Planned
from geosharing.analysis.planning.problem import Problem
from geosharing.analysis.planning.protection import BARRED
from geosharing.analysis.service.downlinks import Downlinks
from geosharing.arrays import to_db
from geosharing.messages.message import Message, phrase
from geosharing.options.plan import Options
from geosharing.studies.layers.plan import label_of
from geosharing.systems.borders import Borders


def plan_findings(
    layers: Mapping[str, pd.DataFrame], costs: Sequence[Cost], borders: Borders, options: Options
) -> list[Message]:
    row, is_weighted = layers["plan"].iloc[0], (layers["premises"].weight != 1).any()

    def amount(weight: float) -> Message:
        if is_weighted:
            return phrase("a weight of {weight:,.8g}", weight=weight)
        return phrase("{count:,.0f} premises", count=weight)

    findings = [
        Message(
            "plan-found",
            "With {sites} site(s), the plan serves {served} out of {total:,.8g} ({percent:.1f}%).",
            sites=int(row.sites),
            served=amount(row.served),
            total=row.total,
            percent=100 * row.served / row.total,
        )
    ]
    if row.optimal:
        findings.append(Message("plan-is-best", "It is proven that no plan serves more."))
    else:
        values = {"gap_percent": row.gap_percent, "bound": amount(row.bound)}
        findings.append(
            Message(
                "plan-within-gap",
                "It is within {gap_percent:.2f}% of the best: no plan serves more than {bound}.",
                **values,
            )
            if row.gap_percent <= options.gap_percent
            else Message(
                "plan-out-of-time",
                "It is within {gap_percent:.2f}% of the best: no plan serves more than {bound}. A "
                "longer {--time-limit-s} may narrow that gap.",
                **values,
            )
        )
    binding = [label_of(each.owner, borders) for each in costs if each.binds]
    if row.protection_cost > 0 and binding:
        findings.append(
            Message(
                "protection-costs",
                "Protection costs {cost}: without it the best plan found serves {free:,.8g}. What "
                "binds: {binding}.",
                cost=amount(row.protection_cost),
                free=row.served_unprotected,
                binding=binding,
            )
        )
    else:
        findings.append(
            Message("protection-is-free", "No receiver or rule was found to cost any premises.")
        )
    return findings


def no_plan_findings(
    found: Planned, links: Links, every: Downlinks, problem: Problem, required_db: float
) -> list[Message]:
    if not links.weight.any():
        return [Message("plan-for-no-weight", "No plan: all the premises in reach weigh nothing.")]
    if not links.weight[links.premises].any():
        ratio_db = every.signal_dbw[:, links.weight > 0].max(axis=1) - every.service.noise_dbw
        return [
            Message(
                "plan-serves-nobody",
                "No plan: even alone and at full power, no candidate gives any premises the "
                "{required_db:g} dB of {--required-db}. The best C/N, before any interference, is "
                "{best_db:.1f} dB, from {station}.",
                required_db=required_db,
                best_db=ratio_db.max(),
                station=problem.candidates.carriers[ratio_db.argmax()].station.name,
            )
        ]
    borders, by_row = problem.borders.borders, obstacles(links, found.protection)
    counts, nearest = Counter(label_of(each.owner, borders) for each in by_row), by_row[0]
    findings = [
        Message(
            "plan-prevented",
            "No plan: every candidate that could serve anyone is barred, by {barring}.",
            barring=[
                phrase("{name} ({count})", name=name, count=n) for name, n in counts.most_common()
            ],
        )
    ]
    station = problem.candidates.carriers[nearest.carrier].station.name
    if nearest.excess_db < to_db(BARRED) - nearest.back_off_db - 1:
        findings.append(
            Message(
                "plan-nearest-miss",
                "The nearest miss is {station}. Backed off by {back_off_db:g} dB, the most that is "
                "allowed and still serves anyone, it is at least {excess_db:.1f} dB too strong for "
                "{protected}.",
                station=station,
                back_off_db=nearest.back_off_db,
                excess_db=nearest.excess_db,
                protected=label_of(nearest.owner, borders),
            )
        )
    if reason := nearest.owner.reason:
        findings.append(
            Message("plan-barred-because", "{station}: {reason}", station=station, reason=reason)
        )
    return findings
