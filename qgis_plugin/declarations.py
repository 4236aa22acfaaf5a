"""What the engine declares, as `geosharing describe` printed it when the plugin was packed.

With this copy the forms exist before the engine does.
"""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent


@cache
def declared() -> dict[str, Any]:
    return json.loads((FOLDER / "describe.json").read_text(encoding="utf-8"))


def presets(kind: str) -> dict[str, dict[str, Any]]:
    return {each["name"]: each for each in declared()["presets"] if each["kind"] == kind}


def caption(entry: dict[str, Any]) -> str:
    """What a preset or a limit is."""
    return ("" if entry["confirmed"] else "(unconfirmed) ") + entry["description"]


def label(name: str) -> str:
    """Of a study, an option, a column or a layer. The engine's messages use the same labels."""
    return declared()["labels"].get(name, name)
