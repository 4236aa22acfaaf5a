"""The three verdicts."""


def verdict_of(margin_db: float, in_doubt: bool) -> str:
    """`in_doubt`: what the study left out, or its own error, could use up the margin."""
    return "exceeded" if margin_db < 0 else "incomplete" if in_doubt else "compliant"
