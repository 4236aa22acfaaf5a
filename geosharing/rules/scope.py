"""Whether a rule is meant for a station, and whether its band is open to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from geosharing.messages.message import Message, from_data, phrase, verbatim
from geosharing.radio.spectrum import Band
from geosharing.rules.conditions import Identification, Opening
from geosharing.rules.countries import names_of
from geosharing.rules.rule import Rule

Outcome = Literal["exceeded", "needs agreement", "not checked", "agreed", "held", "not applicable"]
_PRESUMED = "platform, presumed"
_WHOLE = 1 - 1e-6


class Ruling(NamedTuple):
    outcome: Outcome
    reason: Message | None = None


@dataclass(frozen=True)
class Applicant:
    """All about a station that decides which rules it is under."""

    kind: str
    bands: Sequence[Band]
    region: int
    country: str | None  # None if it cannot be told
    altitude_km: float | None = None
    linked_to: str | None = None  # "platform" or "satellite", if it is pointed at one


def why_not(rule: Rule, applicant: Applicant) -> Message | None:
    """Why a rule for the station's kind and band does not bind it. In doubt, it does."""
    if rule.regions and applicant.region not in rule.regions:
        return phrase(
            "It is for Region {regions}, and the station is in Region {region}.",
            regions=rule.regions,
            region=applicant.region,
        )
    if (code := applicant.country) and (
        code in rule.except_countries or code not in (rule.countries or [code])
    ):
        return phrase("It does not bind the stations of {country}.", country=names_of([code])[0])
    if applicant.kind != "ground":
        return None
    if rule.linked_to == "satellite" and applicant.linked_to != "satellite":
        return phrase("It is for earth stations, and this one has no satellite_lon_deg.")
    linked_to = applicant.linked_to or ("platform" if rule.linked_to == _PRESUMED else None)
    if rule.linked_to in ("platform", _PRESUMED) and linked_to != "platform":
        return phrase("It is for a platform's ground stations, and this one points at no platform.")
    return None


def what_it_takes(rule: Rule) -> Message:
    is_template = not set("{}") & set(rule.needs)  # the bundled texts are, and are translated
    needs = from_data(rule.needs) if is_template else verbatim(rule.needs)
    return phrase("It would take {data}.", data=needs)


def identified(rule: Identification, applicant: Applicant) -> Ruling:
    """Whether each of the station's channels that touches the rule's bands is open to it."""
    here = [each for each in rule.openings if applicant.region in (each.regions or [1, 2, 3])]
    sure = [
        e for e in here if not e.unlisted and (not e.countries or applicant.country in e.countries)
    ]
    maybe = [e for e in here if e in sure or e.unlisted or applicant.country is None]
    bands = [band for band in applicant.bands if rule.covers(applicant.kind, [band])]
    for band in bands:
        if closed := _why_closed(band, maybe, applicant):
            return Ruling("exceeded", closed)
    low_km, high_km = rule.altitude_km or (0, float("inf"))
    if applicant.altitude_km and not low_km <= applicant.altitude_km <= high_km:
        reason = phrase(
            "The band is identified for platforms at {low_km:g}-{high_km:g} km, not at "
            "{altitude_km:g} km.",
            low_km=low_km,
            high_km=high_km,
            altitude_km=applicant.altitude_km,
        )
        return Ruling("exceeded", reason)
    if any(_why_closed(band, sure, applicant) for band in bands):
        reason = phrase(
            "In Region {region} the band is identified in some countries only, and it is not "
            "known whether the station's is one of them.",
            region=applicant.region,
        )
        return Ruling("not checked", reason)
    return Ruling("held")


def _why_closed(band: Band, openings: Sequence[Opening], applicant: Applicant) -> Message | None:
    place = phrase("Region {region}", region=applicant.region)
    if applicant.country:
        [country] = names_of([applicant.country])
        place = phrase("{country} (Region {region})", country=country, region=applicant.region)
    edges = dict.fromkeys(round(edge_mhz, 2) for edge_mhz in band)
    values = {"band": "-".join(f"{edge_mhz:.10g}" for edge_mhz in edges), "place": place}
    if any(band.share_in(own) for each in openings for own in each.receive_only_mhz):
        return phrase(
            "{band} MHz reaches into a band in which such a station may only receive in {place}.",
            **values,
        )
    if not any(sum(map(band.share_in, each.bands_mhz)) > _WHOLE for each in openings):
        return phrase(
            "{band} MHz is not within a band that is identified for such a station in {place}.",
            **values,
        )
    return None
