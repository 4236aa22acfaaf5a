"""Write the studies' Python functions from their declarations: `python scripts/study_functions.py`.

It writes one module of geosharing/functions/ for each study, and the list of public names at the
end of geosharing/__init__.py. With `--check` it only names the files that are out of date.
"""

import inspect
import json
import os
import re
import sys
import textwrap
import tomllib
from collections import defaultdict
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

import geosharing
from geosharing.delivery import Delivery
from geosharing.options import STUDIES, declaration
from geosharing.options.base import Option

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "geosharing"
_WIDTH = 96  # of a docstring, within its indent
_GENERATED_FROM_HERE = "# The rest is generated"
_ALIASES = ("Definition", "FilePath", "OneOrMany", "Setting", "Table")

# For each type of option: its annotation, and its description in the docstring.
_TYPES = {
    "number": ("float", "number"),
    "integer": ("int", "whole number"),
    "flag": ("bool", "bool"),
    "text": ("str", "text"),
    "choice": ("str", "text"),
    "points": ("Table", "file or (Geo)DataFrame of points"),
    "polygons": ("Table", "file or GeoDataFrame of polygons"),
    "features": ("Table", "file or (Geo)DataFrame"),
    "table": ("Table", "file or DataFrame"),
    "station": ("Table", "preset's name, or file or DataFrame of one row"),
    "limit": ("Definition", "limit's name, file, DataFrame or dict"),
    "file": ("Definition", "file, or its content"),
    "rasters": ("FilePath", "file or folder"),
    "folder": ("FilePath", "folder"),
}
_TAKE_MAPPINGS = ("column", "set", "crs")
# By the end of a name; the longest that fits counts.
_UNITS = {
    "db": "dB",
    "db_km": "dB/km",
    "dbi": "dBi",
    "dbm": "dBm",
    "dbw": "dBW",
    "dbw_m2": "dB(W/m²)",
    "dbw_mhz": "dB(W/MHz)",
    "days": "days",
    "deg": "degrees",
    "g_m3": "g/m³",
    "khz": "kHz",
    "km": "km",
    "lat": "degrees north",
    "lon": "degrees east",
    "m": "m",
    "mhz": "MHz",
    "mm_h": "mm/h",
    "percent": "%",
    "pw0p": "pW0p",
    "s": "s",
}
_SIGNS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
# The fields of `Delivery`: annotation, description and meaning.
_DELIVERY = {
    "out": ("FilePath | None", "file", "Save the result to this GeoPackage (.gpkg)."),
    "overwrite": ("bool", "bool", "Replace output files that exist."),
    "report": ("FilePath | None", "file", "Write a report to send (.html)."),
    "plot": ("FilePath | None", "file", "Draw the study's plot, or its map (.png, .svg or .pdf)."),
    "csv": ("FilePath | None", "file", "Write the main table (.csv)."),
    "language": ("str", '"en" or "es"', "The language of the report and the plot."),
    "resume": ("bool", "bool", "Continue an interrupted run that had the same `out`."),
    "scheduler": ("str | None", "text", "The address of a Dask cluster to run the work on."),
    "sender": ("str | None", "text", "Who sends the report. It may have several lines."),
    "addressee": ("str | None", "text", "Who receives the report. It may have several lines."),
    "reference": ("str | None", "text", "The reference under which the report is filed."),
}
_MODULE = '''\
# Generated from options/{name}.py. Do not edit: run
# `python scripts/study_functions.py`. The decorator supplies the function's body.
# mypy: disable-error-code="empty-body"
# fmt: off

{imports}


@runs_study
def {name}(
    *,
{parameters}
) -> Result:
    """{docstring}
    """
'''


class Parameter(NamedTuple):
    name: str
    annotation: str
    default: str | None  # as source code; None if the parameter is required
    form: str  # what to give, in words
    meaning: str

    def in_signature(self) -> str:
        default = "" if self.default is None else f" = {self.default}"
        line = f"    {self.name}: {self.annotation}{default},"
        if len(line) <= 100:
            return line
        opening, choices, closing = re.split(r"(?<=Literal\[)(.*?)(?=\])", line, maxsplit=1)
        return f"{opening}\n{_wrapped(choices, ' ' * 8, ' ' * 8)}\n    {closing}"

    def in_docstring(self) -> str:
        defaults = {None: ", required", "None": "", "[]": "", "False": ""}
        default = defaults.get(self.default, f", default {self.default}")
        heading = _wrapped(f"{self.name} : {self.form}{default}", later=" " * 8)
        return f"{heading}\n{_wrapped(self.meaning, '    ', '    ')}"


def _source(value: Any) -> str:
    """A value as Python source, with double quotes."""
    if isinstance(value, list):
        return f"[{', '.join(map(_source, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


def _wrapped(text: str, first: str = "", later: str = "") -> str:
    """A paragraph, with flags respelled as keywords."""
    text = re.sub(r"\{?--([a-z][a-z0-9-]*)\}?", lambda m: f"`{m[1].replace('-', '_')}`", str(text))
    return textwrap.fill(
        text, _WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )


def _parameter(study: str, option: Option) -> Parameter:
    annotation, form = _TYPES[option.type]
    if option.name in _TAKE_MAPPINGS:
        annotation, form = "Setting", "text or dict"
    if option.choices:
        choices = [_source(each) for each in option.choices]
        if declaration(study).model_fields[option.name].annotation is str:  # from a registry
            form = f"{', '.join(choices)} or another registered name"
        else:
            annotation, form = f"Literal[{', '.join(choices)}]", f"one of {', '.join(choices)}"
    if option.type in ("number", "integer"):
        if ends := [end for end in _UNITS if option.name.endswith(f"_{end}")]:
            form += f" in {_UNITS[max(ends, key=len)]}"
        form += "".join(f", {_SIGNS[key]} {bound:.10g}" for key, bound in option.bounds.items())
    if option.many:
        annotation, form = f"OneOrMany[{annotation}]", f"{form}, or a list of them"
    if option.required:
        return Parameter(option.name, annotation, None, form, option.help)
    return Parameter(
        option.name, f"{annotation} | None", _source(option.default), form, option.help
    )


def _parameters(study: str) -> list[Parameter]:
    parameters = [_parameter(study, each) for each in declaration(study).described()]
    for each in fields(Delivery):
        annotation, form, meaning = _DELIVERY[each.name]
        parameters.append(Parameter(each.name, annotation, _source(each.default), form, meaning))
    return parameters


def _clauses(study: str) -> list[str]:
    """The method as the study's report states it."""
    file = PACKAGE / "report" / "html" / "studies.toml"
    said, options = tomllib.loads(file.read_text(encoding="utf-8")), declaration(study).model_fields
    clauses = said[study]["method"]
    if "haps" in options:
        clauses.append(f'With the pattern "m1456": {said["shared"]["m1456-pattern"]}')
    if "propagation" in options:
        clauses.append(f'With propagation="p452": {said["shared"]["p452"]}')
    return clauses


def _from_root(value: Any) -> Any:
    """A study file's paths count from its folder; the docstring's, from the top of a clone."""
    if isinstance(value, list):
        return [_from_root(each) for each in value]
    if isinstance(value, str) and (path := ROOT / "examples" / value).exists():
        return Path(os.path.relpath(path, ROOT)).as_posix()
    return value


def _example(study: str) -> str:
    text = (ROOT / "examples" / f"{study}.toml").read_text(encoding="utf-8")
    comment = " ".join(re.findall(r"^# (.*)", text, re.M))
    given = {name: value for name, value in tomllib.loads(text).items() if name != "study"}
    reads_files = _from_root(list(given.values())) != list(given.values())
    return "\n".join(
        [
            _wrapped(comment + " Run it in a clone, which has these files." * reads_files),
            "",
            ">>> import geosharing",
            f">>> result = geosharing.{study.replace('-', '_')}(",
            *(f"...     {name}={_source(_from_root(value))}," for name, value in given.items()),
            "... )",
            ">>> finding, table = result.summary[0], result.headline_table()",
        ]
    )


def _docstring(study: str, parameters: list[Parameter]) -> str:
    summary, *paragraphs = (inspect.getdoc(declaration(study)) or "").split("\n\n")
    sections = {
        "Parameters": "\n".join(each.in_docstring() for each in parameters),
        "Returns": "Result\n    The findings in `summary`, the tables in `layers` and the maps in "
        "`rasters`. Read its\n    `warnings` before relying on it.",
        "Raises": "InputError\n    If an option or a file cannot be used. The message says how to "
        "mend it.",
        "Notes": "\n\n".join(
            [*map(_wrapped, _clauses(study)), "An option that is None counts as not given."]
        ),
        "Examples": _example(study),
    }
    parts = [_wrapped(summary, "   ").lstrip(), *map(_wrapped, paragraphs)]
    parts += [f"{title}\n{'-' * len(title)}\n{text}" for title, text in sections.items()]
    return textwrap.indent("\n\n".join(parts), "    ").lstrip()


def _module(study: str) -> str:
    parameters = _parameters(study)
    annotations = " ".join(each.annotation for each in parameters)
    aliases = ", ".join(name for name in _ALIASES if name in annotations)
    imports = ["from typing import Literal", ""] * ("Literal" in annotations) + [
        f"from geosharing.functions.arguments import {aliases}",
        "from geosharing.functions.calling import runs_study",
        "from geosharing.result import Result",
    ]
    return _MODULE.format(
        name=study.replace("-", "_"),
        imports="\n".join(imports),
        parameters="\n".join(each.in_signature() for each in parameters),
        docstring=_docstring(study, parameters),
    )


def _natural(name: str) -> str:
    """Sorts as ruff does, with p452 before p1812."""
    return re.sub(r"\d+", lambda number: number[0].zfill(9), name)


def _front_door() -> str:
    """geosharing/__init__.py, with its last part written anew."""
    lines = (PACKAGE / "__init__.py").read_text(encoding="utf-8").splitlines()
    kept = next(n for n, line in enumerate(lines, 1) if line.startswith(_GENERATED_FROM_HERE))
    lines[kept:] = ["if TYPE_CHECKING:"]
    names = defaultdict(list)
    for name, home in sorted(geosharing._HOMES.items()):
        names[home].append(name)
    for home, own in sorted(names.items(), key=lambda each: _natural(each[0])):
        line = f"    from {home} import {', '.join(own)}"
        folded = [f"    from {home} import (", *(f"        {name}," for name in own), "    )"]
        lines += [line] if len(line) <= 100 else folded
    public = sorted(["__version__", *geosharing._HOMES], key=_natural)
    return "\n".join([*lines, "", "__all__ = [", *(f'    "{name}",' for name in public), "]", ""])


def outdated() -> dict[Path, str]:
    """The files that differ from what they should hold, each with what that is."""
    files = {PACKAGE / "functions" / f"{s.replace('-', '_')}.py": _module(s) for s in STUDIES}
    files[PACKAGE / "__init__.py"] = _front_door()
    return {
        path: text
        for path, text in files.items()
        if not path.exists() or path.read_text(encoding="utf-8") != text
    }


if __name__ == "__main__":
    if Path(geosharing.__file__).parent.resolve() != PACKAGE.resolve():
        sys.exit(f"Python imports {geosharing.__file__}. Install this clone, or set PYTHONPATH.")
    changes = outdated()
    if "--check" in sys.argv and changes:
        stale = ", ".join(path.name for path in changes)
        sys.exit(f"Out of date: {stale}. Run `python scripts/study_functions.py`.")
    for path, text in changes.items():
        path.write_text(text, encoding="utf-8")
