"""A language's translations: English texts, or patterns of them, each with its counterpart.

In a pattern, `{x}` is copied as it is, `{x:number}` is a figure, `{x:names}` is a list that may
end in "and 3 more", `{x:countries}` is such a list of countries, `{x:text}` has an entry of its
own, and `{x:name}` may have one. The counterpart names the same placeholders, without their kinds.
"""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter

_NUMBER = r"[-+−]?(?:\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?|inf|nan)"


@dataclass(frozen=True)
class Pattern:
    english: str
    regex: re.Pattern[str]
    kinds: dict[str, str]
    fixed_length: int

    @classmethod
    def of(cls, english: str) -> "Pattern":
        regex, kinds, fixed_length = "", {}, 0
        for fixed, name, kind, _ in Formatter().parse(english):
            regex += re.escape(fixed)
            fixed_length += len(fixed)
            if name:
                regex += f"(?P<{name}>{_NUMBER if kind == 'number' else '.+'})"
                kinds[name] = kind or ""
        return cls(english, re.compile(regex, re.DOTALL), kinds, fixed_length)


@cache
def entries(language: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / language).glob("*.toml")):
        found |= tomllib.loads(path.read_text(encoding="utf-8"))
    return found


@cache
def patterns(language: str) -> list[Pattern]:
    """In the order to try them: those that wrap another text, then the most specific."""
    found = [Pattern.of(english) for english in entries(language) if "{" in english]
    return sorted(found, key=lambda each: ("text" not in each.kinds.values(), -each.fixed_length))
