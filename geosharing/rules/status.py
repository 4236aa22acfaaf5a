"""How far a rule can be relied on: whether it is confirmed, and still in force."""

from collections.abc import Sequence
from typing import TypeVar

from geosharing.radio.spectrum import Band
from geosharing.rules.rule import OWN_SOURCE, Rule
from geosharing.runtime import journal

R = TypeVar("R", bound=Rule)
_STANDING = ("status", "edition", "replaced_by", "confirmed")
_SCOPE = ("regions", "countries", "except_countries", "consent", "threshold")
# Two rules that differ only in these ask the same of a station that both are applied to.
_NOT_FIGURES = {*Rule.model_fields, "pieces", "threshold", "propagation", "angle_deg", "pfd_dbw_m2"}


def as_it_stands(stored: R, current: Rule | None) -> R:
    """A rule that a result wrote out, with the status that its figures have today."""
    is_own = "status" in stored.model_fields_set and stored.status == "own"
    if current is None or is_own or stored.source == OWN_SOURCE:
        return stored
    stored = stored.model_copy(update={"title": stored.title or current.title})
    if _figures(stored) == _figures(current):
        # Format 1 knew no scope. It is filled in only where it cannot drop a check.
        lacking = [
            key for key in _SCOPE if key not in stored.model_fields_set and not stored.by_scope
        ]
        keys = [key for key in (*_STANDING, *lacking) if hasattr(current, key)]
        return stored.model_copy(update={key: getattr(current, key) for key in keys})
    successors = current.replaced_by or [current.part_of or current.name]
    return stored.model_copy(update={"status": "superseded", "replaced_by": successors})


def _figures(rule: Rule) -> object:
    figures = rule.model_dump()
    # A step may be written at one angle, or a hair's breadth apart.
    mask = [[round(x, 3) for x in figures.get(key, [])] for key in ("angle_deg", "pfd_dbw_m2")]
    return (
        mask,
        rule.bands_mhz,
        {key: value for key, value in figures.items() if key not in _NOT_FIGURES},
    )


def warn_of_status(rule: Rule, bands: Sequence[Band] = ()) -> None:
    """Of a rule that stations on these bands are checked against."""
    doubtful = rule.unconfirmed_mhz
    if not rule.confirmed or (doubtful and any(band.share_in(doubtful) for band in bands)):
        journal.warn(
            "limit-unconfirmed",
            "The limit {limit} is unconfirmed: its figures have not been checked against the "
            "ITU text. Check them before relying on this result.",
            limit=rule.name,
        )
    if rule.status == "superseded" and rule.replaced_by:
        journal.warn(
            "limit-superseded",
            "The limit {limit}, as checked here, is superseded and no longer in force. For "
            "today's rules use {successors}, or {--limit=in-force}.",
            limit=rule.name,
            successors=rule.replaced_by,
        )
    elif rule.status == "superseded":
        journal.warn(
            "limit-not-in-force", "The limit {limit} is no longer in force.", limit=rule.name
        )
    elif rule.status == "recommendation" and rule.replaced_by:
        journal.note(
            "limit-is-recommendation",
            "{limit} is a Recommendation, not a Regulation. The rule in force is {successors}; "
            "{--limit=in-force} checks it.",
            limit=rule.name,
            successors=rule.replaced_by,
        )
