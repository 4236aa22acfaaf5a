"""What applies to a station at a place, before any study is made."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from geosharing.errors import InputError
from geosharing.messages.message import Message, phrase
from geosharing.radio.spectrum import Band
from geosharing.rules.conditions import Identification, Unchecked
from geosharing.rules.countries import country_of, names_of
from geosharing.rules.regions import country_at, region_at
from geosharing.rules.rule import EDITION, Rule
from geosharing.rules.scope import Applicant, identified, what_it_takes, why_not

_ORDER = ("band not open", "yes", "not checked", "no", "")


@dataclass(frozen=True)
class Enquiry:
    """Whatever is None is not asked about."""

    kind: str | None
    frequency_mhz: float | None
    bandwidth_mhz: float
    lon: float | None
    lat: float | None
    administration: str | None
    neighbour: str | None

    @property
    def is_about_a_station(self) -> bool:
        return any(
            each is not None for each in (self.lon, self.lat, self.administration, self.neighbour)
        )

    def answers(self, rules: Sequence[Rule]) -> list[tuple[Rule, str, Message | None]]:
        """The rules for its kind and band. For a station, with whether each applies, and why."""
        found = []
        for rule in rules:
            kind = self.kind or rule.applies_to or "haps"
            if rule.covers(kind, self._bands or rule.bands_mhz):
                found.append((rule, *self._answer(rule, kind)))
        return sorted(found, key=lambda answer: _ORDER.index(answer[1]))

    def heading(self) -> Message:
        region, country = self._place
        return phrase(
            "Radio Regulations, edition of {edition}: Region {region}, {country}.",
            edition=str(EDITION),
            region=region,
            country=names_of([country])[0] if country else phrase("in no country"),
        )

    @property
    def _bands(self) -> list[Band]:
        return [Band.around(self.frequency_mhz, self.bandwidth_mhz)] if self.frequency_mhz else []

    @cached_property
    def _place(self) -> tuple[int, str | None]:
        if self.lon is None or self.lat is None or self.frequency_mhz is None:
            raise InputError(
                "enquiry-incomplete",
                "For a station, give all of {--frequency-mhz}, {--lon} and {--lat}.",
            )
        there = country_at(self.lon, self.lat)
        country = _code(self.administration) if self.administration else there
        return region_at(self.lon, self.lat, there), country

    def _answer(self, rule: Rule, kind: str) -> tuple[str, Message | None]:
        if not self.is_about_a_station:
            return "", None
        # What a ground station points at is not asked, so each rule is taken for its own kind.
        linked_to = rule.linked_to and rule.linked_to.partition(",")[0]
        applicant = Applicant(kind, self._bands, *self._place, linked_to=linked_to)
        if reason := why_not(rule, applicant):
            return "no", reason
        if self.neighbour and (code := _code(self.neighbour)) not in (rule.protects or [code]):
            return "no", phrase("It does not protect {country}.", country=names_of([code])[0])
        if isinstance(rule, Identification):
            outcome, reason = identified(rule, applicant)
            return {"held": "yes", "exceeded": "band not open"}.get(outcome, outcome), reason
        if isinstance(rule, Unchecked) or rule.needs:
            return "not checked", what_it_takes(rule)
        if rule.protects and not self.neighbour:
            return "yes", phrase("Only towards {countries:99}.", countries=names_of(rule.protects))
        return "yes", None


def _code(name: str) -> str:
    if code := country_of([name]):
        return code
    raise InputError(
        "not-a-country", "{name!r} is not a country. Use an English name or an ISO code.", name=name
    )
