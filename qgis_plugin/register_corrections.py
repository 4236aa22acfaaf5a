"""What the user has said about a register, which is remembered for its file."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import QgsSettings


@dataclass
class Corrections:
    path: str
    part: str = ""  # a sheet or a layer
    role: str = ""
    crs: str = ""
    encoding: str = ""
    columns: dict[str, list[str]] = field(default_factory=dict)  # header: field, --column's name
    ignored: list[str] = field(default_factory=list)
    fills: dict[str, str] = field(default_factory=dict)

    @classmethod
    def recalled(cls, path: str, part: str | None = None) -> Corrections:
        """Those of one sheet or layer; by default, of the one that was opened last."""
        settings = QgsSettings()
        part = settings.value(_key(path), "", type=str) if part is None else part
        try:
            return cls(**json.loads(settings.value(_key(path, part), "", type=str)))
        except (ValueError, TypeError):
            return cls(path, part)

    def remember(self) -> None:
        settings = QgsSettings()
        settings.setValue(_key(self.path), self.part)
        settings.setValue(_key(self.path, self.part), json.dumps(asdict(self)))

    @property
    def are_none(self) -> bool:
        return not any((self.crs, self.encoding, self.columns, self.ignored, self.fills))

    def read_as(self, header: str, ours: str, name: str) -> None:
        """One of our columns has one source, so an earlier choice of another gives way."""
        self._keep(lambda other: other != header and self.columns.get(other, [""])[0] != ours)
        self.columns[header] = [ours, name]

    def ignore(self, header: str) -> None:
        self._keep(lambda other: other != header)
        self.ignored.append(header)

    def drop_what_misfits(self, review: dict[str, Any]) -> bool:
        """The file may have lost a column since, or the kind of station has no such column."""
        headers, count = {each["header"] for each in review["columns"]}, len(self.columns)
        if headers:
            unknown = {h for h, (ours, _) in self.columns.items() if ours not in review["choices"]}
            self._keep(lambda header: header in headers - unknown)
        return len(self.columns) < count

    def _keep(self, holds: Callable[[str], bool]) -> None:
        self.columns = {header: said for header, said in self.columns.items() if holds(header)}
        self.ignored = list(filter(holds, self.ignored))

    def command(self, *more: str) -> list[str]:
        given = {"kind": self.role, "crs": self.crs, "encoding": self.encoding}
        return [
            "inspect",
            f"{self.path}|layername={self.part}" if self.part else self.path,
            "--review",
            *(f"--{option}={value}" for option, value in given.items() if value),
            *(f"--column={name}={header}" for header, (_, name) in self.columns.items()),
            *(f"--ignore={header}" for header in self.ignored),
            *(f"--set={name}={value}" for name, value in self.fills.items()),
            *more,
        ]


def _key(path: str, *part: str) -> str:
    """A path's slashes would make groups of settings."""
    named = json.dumps([str(Path(path).resolve()), *part])
    return f"geosharing/registers/{hashlib.sha256(named.encode()).hexdigest()[:24]}"
