"""Printed values beside computed ones."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    """One table of the validation page. The texts are Markdown."""

    title: str
    method: str  # how the computed values are made
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    remarks: str = ""  # the reason for each difference

    def markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        table = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        parts = f"### {self.title}", self.method, table, self.remarks
        return "\n\n".join(filter(None, parts))


def number(value: float, decimals: int = 1, signed: bool = False) -> str:
    """With a true minus sign, and none on a zero."""
    return f"{value:{'+' * signed}z.{decimals}f}".replace("-", "−")
