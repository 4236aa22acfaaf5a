"""Which neighbours a rule protects, and which of them have agreed to more."""

from dataclasses import dataclass
from functools import lru_cache

from geosharing.rules.countries import country_of
from geosharing.rules.rule import Rule
from geosharing.systems.borders import Administration


def country_code(administration: Administration) -> str | None:
    return _country_code(administration.name, administration.codes)


@lru_cache(maxsize=4096)
def _country_code(name: str, codes: frozenset[str]) -> str | None:
    return country_of([name, *codes])


def protects(rule: Rule, neighbour: Administration) -> bool:
    """A neighbour whose country cannot be told is protected by every rule."""
    return not rule.protects or country_code(neighbour) in (None, *rule.protects)


@dataclass(frozen=True)
class Consents:
    """The neighbours that have agreed, each with the rule agreed on, or None for all."""

    given: frozenset[tuple[str, str | None]] = frozenset()

    def cover(self, rule: Rule, neighbour: str) -> bool:
        return any((neighbour, name) in self.given for name in (None, rule.name, rule.part_of))

    def lift(self, rule: Rule, neighbour: Administration) -> bool:
        return rule.consent and self.cover(rule, neighbour.name)

    def name(self, rule: Rule) -> bool:
        """For a rule that does not say whose agreement it takes."""
        return any(name in (rule.name, rule.part_of) for _, name in self.given if name)
