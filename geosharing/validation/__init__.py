"""The validation page: what the Recommendations print, beside what geosharing computes."""

from importlib import import_module

# Each module has `comparisons() -> list[Comparison]`.
_CHAPTERS = {
    "m1456": "ITU-R M.1456",
    "sf1486": "ITU-R SF.1486",
    "f1609": "ITU-R F.1609",
    "f1669": "ITU-R F.1669",
    "is1143": "ITU-R IS.1143",
    "p618": "ITU-R P.618 and P.838",
    "m2101": "ITU-R M.2101",
}
_OPENING = """# Validation

Values that the Recommendations print, beside those that geosharing computes. Where the two differ,
the reason is given; no formula is tuned to a printed value, except where a table says so.
`geosharing validation --out docs/validation.md --overwrite` writes this page.
[P.452-18](p452.md#accuracy) and [P.1812-8](p1812.md#accuracy) are checked against ITU-R's own
validation sets."""


def page() -> str:
    parts = [_OPENING]
    for module, title in _CHAPTERS.items():
        comparisons = import_module(f"geosharing.validation.{module}").comparisons()
        parts += [f"## {title}", *(each.markdown() for each in comparisons)]
    return "\n\n".join(parts) + "\n"
