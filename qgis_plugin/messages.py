"""What a result says, worded for QGIS and sorted by severity."""

from __future__ import annotations

from typing import Any, NamedTuple

from .wording import worded


class Said(NamedTuple):
    findings: list[str]
    warnings: list[str]  # to act on
    notes: list[str]  # routine

    @classmethod
    def in_record(cls, record: dict[str, Any]) -> Said:
        if "messages" not in record:  # format 1 does not tell notes from warnings
            return cls(record["summary"], record["warnings"], [])

        def texts(severity: str) -> list[str]:
            return [worded(m) for m in record["messages"] if m["severity"] == severity]

        return cls(texts("finding"), texts("warning"), texts("note"))
