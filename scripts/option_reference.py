"""Write docs/options.md from the studies' declarations: `python scripts/option_reference.py`."""

import inspect
from collections import Counter
from pathlib import Path

from geosharing.messages.spelling import flag
from geosharing.options import STUDIES, declaration
from geosharing.options.base import Option

PAGE = Path(__file__).parents[1] / "docs" / "options.md"
_SHARED_BY = 3
_SIGNS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
_OPENING = """# Options

`python scripts/option_reference.py` writes this page. In Python and in study files, `--radius-km`
is `radius_km`. [Running studies](running.md) has the options for output, common to all."""


def _row(option: Option) -> str:
    bounds = ", ".join(f"{_SIGNS[key]} {value:g}" for key, value in option.bounds.items())
    value = ", ".join(f"`{choice}`" for choice in option.choices) or bounds or option.type
    default = "" if option.default in (None, []) or option.type == "flag" else option.default
    text = option.help + " Repeatable." * option.many
    default = "required" if option.required else default
    return f"| `{flag(option.name)}` | {value} | {default} | {text} |"


def _table(rows: list[str]) -> str:
    return "\n".join(["| Option | Value | Default | Meaning |", "|---|---|---|---|", *rows])


def page() -> str:
    rows = {
        study: {each.name: _row(each) for each in declaration(study).described()}
        for study in STUDIES
    }
    shared: dict[str, str] = {}
    for (name, row), count in Counter(
        pair for own in rows.values() for pair in own.items()
    ).most_common():
        if count >= _SHARED_BY:
            shared.setdefault(name, row)
    parts = [_OPENING, "## Shared options", _table([shared[name] for name in sorted(shared)])]
    for study, own in rows.items():
        parts += [f"## {study}", inspect.getdoc(declaration(study)) or ""]
        if unshared := [row for name, row in own.items() if shared.get(name) != row]:
            parts.append(_table(unshared))
        if names := [f"`{flag(name)}`" for name, row in own.items() if shared.get(name) == row]:
            parts.append(f"Shared: {', '.join(names)}.")
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
