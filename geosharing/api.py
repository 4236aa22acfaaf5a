"""Running a study: from options, from a study file, or again from its result."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import fields
from datetime import UTC, datetime
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from geosharing.delivery import Delivery
from geosharing.io import files_apart
from geosharing.io.output import format_1, kept_paths
from geosharing.io.output.rasters import as_declared
from geosharing.io.study_files import read_study_file
from geosharing.io.tables.table import split_address
from geosharing.messages.message import Message
from geosharing.options import declaration
from geosharing.options.base import StudyOptions
from geosharing.options.layers.inputs import SKIPPED_ROWS
from geosharing.options.layers.lookup import summary_columns
from geosharing.result import Result, stored_record
from geosharing.runtime import cancelling, journal, keeping, units
from geosharing.runtime.checkpoints import Checkpoint
from geosharing.runtime.fingerprints import stamp
from geosharing.studies.layers.table import layer
from geosharing.terrain.raster_files import raster_files
from geosharing.version import __version__


def _parted(keywords: dict[str, Any]) -> tuple[dict[str, Any], Delivery]:
    own = {each.name: keywords.pop(each.name) for each in fields(Delivery) if each.name in keywords}
    return keywords, Delivery(**own)


@cancelling.one_run()
def run_study(
    study: str,
    values: dict[str, Any],
    delivery: Delivery,
    earlier_checksums: dict[str, str] | None = None,
) -> Result:
    options = declaration(study).checked(values)
    given = recorded_options(options)
    delivery.check(set(_files_read(options)))
    checkpoint = None
    if delivery.out is not None:
        rasters = (each.name for each in options.described() if each.type == "rasters")
        folders = [Path(path) for name in rasters for path in given[name] if Path(path).is_dir()]
        tiles = [file for folder in folders for file in raster_files(folder)]
        settings = repr((__version__, study, given, tiles))
        checkpoint = Checkpoint(Path(delivery.out).expanduser(), settings, delivery.resume)
    with journal.recording() as notes, units.running(checkpoint, delivery.scheduler):
        result: Result = import_module(f"geosharing.studies.{study.replace('-', '_')}").run(options)
        result.layers |= {f"input_{role}": table for role, table in notes.inputs.items()}
        if notes.skipped:
            _note_skipped(result, notes.skipped)
        checksums = {
            str(path): keeping.kept(files_apart.checksum, path, as_of=stamp([path]))
            for path in notes.files
            if path.is_file()
        }
        files_apart.warn_of_changes(earlier_checksums or {}, checksums)
    result.study, result.product_version = study, __version__
    result.rasters = as_declared(study, result.rasters)
    result.headline_columns = result.headline_columns or summary_columns(study, result.headline)
    result.created = datetime.now(UTC).isoformat(timespec="seconds")
    result.options = {name: notes.resolved.get(name, value) for name, value in given.items()}
    result.defaults = [name for name in result.options if name not in options.model_fields_set]
    result.checksums, result.cell_messages = checksums, notes.cells
    result.credits = [each for each in notes.messages if each.severity == "credit"]
    result.warnings = [each for each in notes.messages if each.severity != "credit"]
    cancelling.check()
    delivery.write(result)
    if checkpoint:
        checkpoint.discard()
    return result


def recorded_options(options: StudyOptions) -> dict[str, Any]:
    return {
        each.name: _plain(getattr(options, each.name), each.is_reference)
        for each in options.described()
    }


def _files_read(options: StudyOptions) -> Iterator[Path]:
    """Bar the inputs stored in a result, which its repeat stores again."""
    for each in options.described():
        given = getattr(options, each.name)
        for value in (given if each.many else [given]) if each.is_reference else []:
            if isinstance(value, str | PathLike) and "|layername=input_" not in str(value):
                yield split_address(value)[0].resolve()


def _note_skipped(result: Result, rows: list[dict[str, Any]]) -> None:
    """What was not checked is not shown to hold."""
    result.layers["skipped_rows"] = layer(rows, SKIPPED_ROWS)
    first, *others = result.messages
    incomplete = Message(
        "incomplete-for-skipped-rows",
        "{finding} Incomplete: {count} row(s) were skipped and not checked.",
        finding=first,
        count=len(rows),
    )
    result.summary, result.exceeded = [incomplete, *others], True


def run(path: str | PathLike[str], **keywords: Any) -> Result:
    """Run a TOML study file, or repeat the study stored in a result.

    Parameters
    ----------
    path : file
        A study file, whose own paths count from its folder, or a result (.gpkg).
    **keywords
        Any keyword of that study's function. Options given here replace those in the file.

    Examples
    --------
    >>> import geosharing
    >>> first = geosharing.fleet(centre_lon=10, centre_lat=47, columns=3, out="fleet.gpkg")
    >>> len(geosharing.run("fleet.gpkg", rows=2).layers["haps"])
    6
    """
    path = Path(path).expanduser()
    if path.suffix.lower() != ".gpkg":
        study, values, own_out = read_study_file(path)
        return run_study(study, *_parted(values | {"out": own_out} | keywords))
    changes, delivery = _parted(keywords)
    study, values, earlier = stored_study(path, changes)
    return run_study(study, values | changes, delivery, earlier)


def stored_study(
    path: Path, replaced: Collection[str] = ()
) -> tuple[str, dict[str, Any], dict[str, str]]:
    """A result's study, its options with the files found again, and those files' checksums."""
    record, _ = kept_paths.as_made(stored_record(path))
    values = record["options"] | {
        name.removeprefix("input_"): f"{path}|layername={name}"
        for name in record["layers"]
        if name.startswith("input_")
    }
    is_check = record["study"] in ("border-check", "back-off")
    if record["format_version"] == 1 and is_check and not values.get("limit"):
        values["limit"] = format_1.default_limits()
    earlier = record["checksums"]
    finder = files_apart.Finder(path, earlier)
    for name in files_apart.OPTIONS:
        if name in values and name not in replaced:
            values[name] = finder.found(name, values[name])
    for own in (str(path.resolve()), path.name):
        earlier.pop(own, None)
    return record["study"], values, earlier


def study_function(study: str) -> Callable[..., Result]:
    """The study as a function of its keywords. `geosharing.functions` adds the signatures."""
    return lambda **keywords: run_study(study, *_parted(keywords))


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
