"""Running a study: from options, from a study file, or again from its result."""

import hashlib
import inspect
from collections.abc import Callable
from datetime import UTC, datetime
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from geosharing import journal
from geosharing.io.atomic import check_target
from geosharing.io.study_files import read_study_file
from geosharing.options import declaration
from geosharing.result import Result, geopackage_path, stored_record
from geosharing.version import __version__

_WHOLE_CHECKSUM_BYTES = 2**28


def run_study(
    study: str,
    values: dict[str, Any],
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    earlier_checksums: dict[str, str] | None = None,
) -> Result:
    options = declaration(study).checked(values)
    if out is not None:
        check_target(geopackage_path(out), overwrite)
    with journal.recording() as notes:
        result: Result = import_module(f"geosharing.studies.{study.replace('-', '_')}").run(options)
    result.study, result.product_version = study, __version__
    result.created = datetime.now(UTC).isoformat(timespec="seconds")
    result.layers |= {f"input_{role}": table for role, table in notes.inputs.items()}
    result.options = {
        each.name: notes.resolved.get(
            each.name, _plain(getattr(options, each.name), each.is_reference)
        )
        for each in options.described()
    }
    result.defaults = [name for name in result.options if name not in options.model_fields_set]
    result.checksums = {str(path): _checksum(path) for path in notes.files if path.is_file()}
    result.credits, result.warnings = notes.credits, notes.warnings
    earlier = earlier_checksums or {}
    if changed := [name for name, now in result.checksums.items() if earlier.get(name, now) != now]:
        result.warnings.append(f"Changed since the first run: {journal.some(changed)}.")
    if out is not None:
        result.save(out, overwrite)
    return result


def run(
    path: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    **changes: Any,
) -> Result:
    """Run a TOML study file, or repeat the study stored in a result.

    Keyword arguments replace the stored options.
    """
    path = Path(path)
    if path.suffix.lower() != ".gpkg":
        study, values, own_out = read_study_file(path)
        return run_study(study, values | changes, out or own_out, overwrite)
    record = stored_record(path)
    values = record["options"] | {
        name.removeprefix("input_"): f"{path}|layername={name}"
        for name in record["layers"]
        if name.startswith("input_")
    }
    earlier = record["checksums"]
    earlier.pop(str(path.resolve()), None)
    return run_study(record["study"], values | changes, out, overwrite, earlier)


def study_function(study: str) -> Callable[..., Result]:
    """The study as a Python function, with its options as keywords."""
    model = declaration(study)

    def function(
        *, out: str | PathLike[str] | None = None, overwrite: bool = False, **options: Any
    ) -> Result:
        return run_study(study, options, out, overwrite)

    keyword, no_default = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
    own = list(inspect.signature(function).parameters.values())[:2]
    parameters = [
        inspect.Parameter(each.name, keyword, default=no_default if each.required else each.default)
        for each in model.described()
    ]
    function.__signature__ = inspect.Signature(parameters + own, return_annotation=Result)  # type: ignore[attr-defined]
    function.__name__ = function.__qualname__ = study.replace("-", "_")
    lines = [f"{each.name}: {each.help}" for each in model.described()]
    function.__doc__ = "\n".join(
        [inspect.getdoc(model) or "", "", *lines, "out: Save to this GeoPackage."]
    )
    return function


def _plain(value: Any, is_reference: bool) -> Any:
    """An option's value for the record, with paths that hold from any folder."""
    if isinstance(value, list):
        return [_plain(each, is_reference) for each in value]
    if value is None or isinstance(value, dict) or not is_reference:
        return value
    if not isinstance(value, str | PathLike):
        return "(a table in memory)"
    file, bar, layer = str(value).partition("|")
    path = Path(file).expanduser()
    return f"{path.resolve()}{bar}{layer}" if path.exists() else str(value)


def _checksum(path: Path) -> str:
    size = path.stat().st_size
    with path.open("rb") as file:
        if size <= _WHOLE_CHECKSUM_BYTES:
            return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
        # A national elevation model may be far larger than the window that was read from it.
        digest = hashlib.sha256(file.read(_WHOLE_CHECKSUM_BYTES)).hexdigest()
        return f"sha256-of-first-256-MiB:{digest} bytes:{size}"
