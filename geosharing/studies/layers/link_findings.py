"""What is said of satellite links."""

import math
from collections.abc import Sequence

from geosharing.messages.message import Message, Severity, phrase
from geosharing.runtime import journal
from geosharing.studies.layers.links import JudgedLink, Objective
from geosharing.studies.layers.obstacles import note_obstacles
from geosharing.studies.layers.receivers import warn_of_other_channels
from geosharing.systems.transmitters import Emitter

_LOW_DEG = 5.0  # below it ITU-R P.618 has deep fades in a clear sky
_AMPLY_ABOVE_M = 2000.0
_SLIGHT_DB = 0.1
_HALF_DOWN_PERCENT = 99.0  # parts the two ends of the rain model


def link_findings(links: Sequence[JudgedLink], objective: Objective) -> list[Message]:
    worst = links[0].row
    findings = [_overall(links, objective)]
    if worst["clearance_deg"] < 0:
        findings.append(
            Message(
                "satellite-hidden",
                "From {station} the satellite stands at {elevation_deg:.1f}°, behind a skyline of "
                "{horizon_deg:.1f}° that is {distance_km:.2f} km away.",
                station=worst["name"],
                elevation_deg=worst["elevation_deg"],
                horizon_deg=worst["horizon_deg"],
                distance_km=worst["horizon_km"],
            )
        )
    elif worst.get("availability_percent"):
        findings.append(
            Message(
                "availability-reached",
                "{station} survives a fade of {fade_db:.1f} dB, and is available for "
                "{availability:.3f} % {period}.",
                station=worst["name"],
                fade_db=worst["rain_margin_db"],
                availability=math.floor(1000 * worst["availability_percent"] + 1e-6) / 1000,
                period=_period(objective),
            )
        )
    return findings


def _period(objective: Objective) -> Message:
    return phrase("of the worst month") if objective.worst_month else phrase("of the year")


def _overall(links: Sequence[JudgedLink], objective: Objective) -> Message:
    worst = links[0].row
    alike = sum(each.row["verdict"] == worst["verdict"] for each in links)
    facts = {"alike": alike, "count": len(links), "station": worst["name"]}
    if worst["verdict"] == "exceeded":
        return Message(
            "links-fail",
            "The link fails at {alike} of {count} stations. The worst is {station}: {reason}.",
            reason=worst["reason"],
            **facts,
        )
    if objective.required_db is None:
        return Message(
            "links-not-judged",
            "The least C/(N+I) in a clear sky is {ratio_db:.1f} dB, at {station}. Give "
            "{--required-db} for a verdict.",
            ratio_db=worst["c_over_n_plus_i_db"],
            station=worst["name"],
        )
    if worst["verdict"] == "incomplete":
        return Message(
            "links-incomplete",
            "The link is not shown to hold at {alike} of {count} stations. The worst is "
            "{station}: {reason}.",
            reason=worst["reason"],
            **facts,
        )
    when = phrase("in a clear sky")
    if objective.outage_percent is not None:
        availability = objective.availability_percent(objective.outage_percent)
        when = phrase("for {share:g} % {period}", share=availability, period=_period(objective))
    return Message(
        "links-hold",
        "Every link holds {when}; the least margin is {margin_db:.1f} dB, at {station}.",
        when=when,
        margin_db=worst["margin_db"],
        station=worst["name"],
    )


def warn_of_links(links: Sequence[JudgedLink], emitters: Sequence[Emitter]) -> None:
    journal.note(
        "link-losses-left-out",
        "Clouds, scintillation, mispointing, the uplink's noise and other satellites are left out. "
        "The required C/(N+I) must allow for them.",
    )
    in_view = [each for each in links if each.sight.clearance_deg >= 0]
    _warn_of_skyline(in_view)
    _warn_of_rain(in_view)
    warn_of_other_channels(
        [
            channels._replace(row=channels.row | {"compliant": each.row["compliant"]})
            for each in links
            if (channels := each.heard.channels)
        ]
    )
    holding = (each for each in links if each.row["compliant"])
    note_obstacles(
        {each.row["name"]: each.heard.obstacles for each in holding if each.heard.obstacles},
        emitters,
    )


def _names(links: Sequence[JudgedLink]) -> list[str]:
    return [each.row["name"] for each in links]


def _warn_of_skyline(links: Sequence[JudgedLink]) -> None:
    if low := [each for each in links if each.sight.elevation_deg < _LOW_DEG]:
        journal.warn(
            "satellite-low",
            "{stations}: the satellite is below {low_deg:g}°, where scintillation and multipath "
            "fade a link by several dB in a clear sky. They are not counted.",
            stations=_names(low),
            low_deg=_LOW_DEG,
        )
    if grazing := [each for each in links if each.sight.skyline_db > _SLIGHT_DB]:
        journal.warn(
            "satellite-grazes-skyline",
            "{stations}: the satellite only just clears the skyline, which costs up to "
            "{loss_db:.1f} dB. The ground's noise in the beam is not counted. Survey the site.",
            stations=_names(grazing),
            loss_db=max(each.sight.skyline_db for each in grazing),
        )
    if cut := [each for each in links if math.isfinite(each.sight.terrain_ends_m)]:
        nearest = min(cut, key=lambda each: each.sight.spare_m)
        severity: Severity = "warning" if nearest.sight.spare_m < _AMPLY_ABOVE_M else "note"
        journal.add(
            Message(
                "terrain-ends-under-ray",
                "{stations}: the terrain ends on the way to the satellite, and the ground beyond "
                "was taken not to hide it. From {station} it ends after {distance_km:.1f} km, "
                "where the ray's height above the highest ground read is {spare_m:.0f} m.",
                severity,
                stations=_names(cut),
                station=nearest.row["name"],
                distance_km=nearest.sight.terrain_ends_m / 1000,
                spare_m=nearest.sight.spare_m,
            )
        )


def _warn_of_rain(links: Sequence[JudgedLink]) -> None:
    beyond = [each for each in links if each.row["beyond_rain_model"]]
    if high := [e for e in beyond if e.row["availability_percent"] > _HALF_DOWN_PERCENT]:
        journal.note(
            "availability-at-least",
            "{stations}: the outage is under the 0.001 % of the year to which ITU-R P.618 goes, so "
            "the availability is at least what is shown.",
            stations=_names(high),
        )
    if low := [e for e in beyond if e.row["availability_percent"] <= _HALF_DOWN_PERCENT]:
        journal.warn(
            "availability-extrapolated",
            "{stations}: the outage is over the 5 % of the year to which ITU-R P.618 goes. The "
            "availability shown is an extrapolation, and only a rough guide.",
            stations=_names(low),
        )
    holding = [each for each in links if each.row["compliant"]]
    costs_db = [each.row["margin_db"] - each.skewed_margin_db for each in holding]
    if tilted := [e for e, db in zip(holding, costs_db, strict=True) if db > _SLIGHT_DB]:
        severity: Severity = "warning" if any(e.skewed_margin_db < 0 for e in tilted) else "note"
        journal.add(
            Message(
                "skew-not-counted",
                "{stations}: the polarisation was taken as that at the station. If it is the "
                "satellite's, its skew lowers the least of their margins to {margin_db:.1f} dB; "
                "{--skew} counts it.",
                severity,
                stations=_names(tilted),
                margin_db=min(each.skewed_margin_db for each in tilted),
            )
        )
