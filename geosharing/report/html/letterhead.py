"""Who sends a report, to whom, and under what reference."""

from geosharing.report.language import Words


def letterhead(
    words: Words, sender: str | None, addressee: str | None, reference: str | None
) -> list[tuple[str, str]]:
    """A caption and the user's own lines, for each part that was given."""
    parts = {words("From"): sender, words("To"): addressee, words("Reference"): reference}
    texts = {caption: _lines(given) for caption, given in parts.items() if given is not None}
    return [(caption, text) for caption, text in texts.items() if text]


def _lines(given: object) -> str:
    """A study file may give a reference as a number."""
    return "\n".join(str(given).strip().splitlines())
