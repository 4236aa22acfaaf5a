"""TOML study files: a `study` line, then that study's options."""

from pathlib import Path
from typing import Any

from geosharing.errors import InputError
from geosharing.io.catalogue import anchor_patterns, pattern_beside, read_toml
from geosharing.options import STUDIES, declaration
from geosharing.options.reading import ReadingOptions

STUDY_FILE_VERSION = 1
_OUTPUTS = "report", "plot", "csv"
_OF_THE_REPORT = "language", "sender", "addressee", "reference"


def read_study_file(path: Path) -> tuple[str, dict[str, Any], Path | None]:
    """The study, its keywords and its `out`. Paths count from the file's own folder."""
    values = {key.replace("-", "_"): value for key, value in read_toml(path).items()}
    if values.pop("format_version", STUDY_FILE_VERSION) != STUDY_FILE_VERSION:
        raise InputError(
            "study-file-too-new",
            "{path}: it was written for a later geosharing. Upgrade to run it.",
            path=path,
        )
    if "study" not in values:
        raise InputError(
            "study-file-lacks-study",
            '{path}: it names no study. Add a line like study = "{example}".',
            path=path,
            example=STUDIES[0],
        )
    study, out = str(values.pop("study")).replace("_", "-"), values.pop("out", None)
    outputs = {name: path.parent / str(values.pop(name)) for name in _OUTPUTS if name in values}
    wording = {name: values.pop(name) for name in _OF_THE_REPORT if name in values}
    try:
        model = declaration(study)
        options = model.checked(values)
    except InputError as error:
        raise InputError(
            "bad-study-file", "{path}: {sentence}", path=path, sentence=error.message
        ) from None
    for each in model.described():
        if each.is_reference and each.name in values:
            may_be_a_name = each.type in ("station", "limit", "rasters", "file")
            values[each.name] = _anchored(values[each.name], path.parent, may_be_a_name)
    if isinstance(values.get("presets"), dict):
        anchor_patterns(values["presets"], path.parent)
    if "set" in values and isinstance(options, ReadingOptions):
        values["set"] = [_with_pattern_anchored(entry, path.parent) for entry in options.set]
    return study, values | outputs | wording, path.parent / str(out) if out else None


def _with_pattern_anchored(entry: str, folder: Path) -> str:
    key, _, value = map(str.strip, entry.partition("="))
    is_pattern = key.rpartition(".")[2] == "pattern"
    return f"{key}={pattern_beside(folder, value)}" if is_pattern else entry


def _anchored(value: Any, folder: Path, may_be_a_name: bool) -> Any:
    if isinstance(value, list):
        return [_anchored(each, folder, may_be_a_name) for each in value]
    if not isinstance(value, str):
        return value
    file, bar, layer = value.partition("|")
    path = folder / Path(file).expanduser()
    return value if may_be_a_name and not path.exists() else f"{path}{bar}{layer}"
