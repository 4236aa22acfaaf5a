"""What a row leaves to its preset, its antenna file and its e.i.r.p."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from geosharing.errors import InputError, explained, suggestion
from geosharing.io import catalogue, noise_columns
from geosharing.io.parsing.spellings import STAND_INS
from geosharing.io.parsing.units import DIPOLE_DBI
from geosharing.io.patterns.pattern_files import (
    STORED_COLUMN,
    PatternFile,
    read_pattern,
    zero_tilt_means_empty,
)
from geosharing.io.tables.table import Table
from geosharing.messages import Message
from geosharing.radio.antennas import ACTIVE, DISHES, PATTERN_NAMES, SECTORS
from geosharing.runtime import journal
from geosharing.systems.active_antennas import ArrayColumns
from geosharing.systems.borrowed import Borrowed
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.rows import Place
from geosharing.systems.stations import Beam, Haps

_SLACK_DB = 1.0
BORROWED_COLUMN = "from_preset"  # in a result's inputs: the columns that the preset filled


@dataclass(frozen=True)
class _CoverageFromPreset:
    preset: str
    radius_km: float

    def __call__(self, names: set[str]) -> Message:
        return Message(
            "coverage-from-preset",
            "A platform has no coverage_radius_km, so {preset}'s {radius_km} km applies to its "
            "generated beams. A wider coverage reaches much farther.",
            "warning",
            preset=self.preset,
            radius_km=self.radius_km,
            stations=sorted(filter(None, names)),
        )


class Presets:
    """The presets that suit one kind of station."""

    def __init__(self, entries: catalogue.Entries, model: type[Place], without: set[str]) -> None:
        self._entries = {name.lower(): (name, entry) for name, entry in entries.items()}
        self._model, self._without = model, {*catalogue.PRESET_NOTES, *without}
        self._known: dict[tuple[str, frozenset[str]], dict[str, Any]] = {}

    def values_for(self, values: dict[str, Any]) -> dict[str, Any]:
        """What the row's preset offers, less what the row says in another way."""
        if "preset" not in values:
            return {}
        key = values["preset"], frozenset(values)
        if key not in self._known:
            self._known[key] = self._offered(key[0], {STAND_INS.get(n, n) for n in values})
        if (radius_km := self._known[key].get("coverage_radius_km")) is not None:
            wording = _CoverageFromPreset(self._entries[key[0].lower()][0], radius_km)
            journal.warn_of_all(wording, [str(values.get("name", ""))])
        return self._known[key]

    def borrowed(self, values: dict[str, Any], whole: dict[str, Any], stored: str) -> Borrowed:
        """What the `whole` row has from its preset.

        A result's copy of a row is filled in. Its `stored` list of columns tells them apart, so
        that a repeat warns as the first run did.
        """
        name, preset = self._entries[values["preset"].lower()]
        offered = {key: preset.get(key) for key in stored.split()} | self.values_for(values)
        taken = (key for key, value in offered.items() if key in whole and whole[key] == value)
        return Borrowed(name, preset, frozenset(taken))

    def _offered(self, wanted: str, given: set[str]) -> dict[str, Any]:
        if wanted.lower() not in self._entries:
            raise InputError(
                "preset-unknown",
                "preset is {preset!r}, which is not known{hint}; `geosharing presets` lists them",
                preset=wanted,
                hint=suggestion(wanted, self._entries),
            )
        name, preset = self._entries[wanted.lower()]
        kind = "haps" if issubclass(self._model, Haps) else "ground"
        if preset.get("kind", kind) != kind:
            raise InputError(
                "preset-of-other-kind",
                "preset is {preset}, a {kind} preset; a {needed} one is needed here",
                preset=name,
                kind=preset["kind"],
                needed=kind,
            )
        offered = {key: value for key, value in preset.items() if key not in self._without}
        if unknown := sorted(offered.keys() - self._model.model_fields.keys()):
            hint = suggestion(unknown[0], self._model.model_fields)
            raise InputError(
                "preset-sets-unknown",
                "its preset {preset} sets {column}, which is not a column{hint}",
                preset=name,
                column=unknown[0],
                hint=hint,
            )
        offered = noise_columns.left_by(given, offered)
        for one, other in self._model.alternatives:
            for side, dropped in ((one, other), (other, one)):
                if side & given:
                    offered = {key: value for key, value in offered.items() if key not in dropped}
        if not preset.get("confirmed", True):
            journal.warn(
                "preset-unconfirmed",
                "The preset {preset} is unconfirmed: its figures have not been checked against the "
                "ITU text. Check them before relying on this result.",
                preset=name,
            )
        return {key: value for key, value in offered.items() if key not in given}


class PatternFiles:
    """The antenna files of one table, each read once."""

    def __init__(self, table: Table) -> None:
        self._folders = [*([table.path.parent] if table.path else []), Path()]
        self._stored = {
            str(row["pattern"]): row[STORED_COLUMN]
            for row in (table.rows if STORED_COLUMN in table.columns else ())
            if STORED_COLUMN in row and "pattern" in row
        }
        self._read: dict[tuple[str, bool], PatternFile | Message] = {}

    def named(self, name: str, by_the_table: bool) -> PatternFile | None:
        """None for a built-in pattern. A path in the table counts from the table's folder."""
        if name.lower() in PATTERN_NAMES:
            return None
        if (key := (name, by_the_table)) not in self._read:
            try:
                found = self._read[key] = self._file(name, by_the_table)
                for warning in found.warnings:
                    journal.add(warning)
            except InputError as error:
                self._read[key] = error.message
        if isinstance(outcome := self._read[key], Message):
            raise InputError(outcome)
        return outcome

    def zero_tilt_means_empty(self, name: object) -> bool:
        return name in self._stored and zero_tilt_means_empty(str(self._stored[str(name)]))

    def _file(self, name: str, by_the_table: bool) -> PatternFile:
        if name in self._stored:
            return PatternFile.from_json(name, self._stored[name])
        for folder in self._folders if by_the_table else self._folders[::-1]:
            for spelling in (name, name.replace("\\", "/")):
                if path := existing_file(folder, spelling):
                    return self._one_per_path(path)
        raise InputError(
            "pattern-not-found",
            "pattern is {pattern!r:.200}, which is no file in {folder} and none of "
            "{known:50}{hint}",
            pattern=name,
            folder=self._folders[0].resolve(),
            known=PATTERN_NAMES,
            hint=suggestion(name, PATTERN_NAMES),
        )

    def _one_per_path(self, path: Path) -> PatternFile:
        read = (each for each in self._read.values() if isinstance(each, PatternFile))
        return next((each for each in read if each.path == str(path)), None) or read_pattern(path)


def existing_file(folder: Path, name: str) -> Path | None:
    try:
        path = (folder / Path(name).expanduser()).resolve()
        return path if path.is_file() else None
    except (OSError, ValueError, RuntimeError):  # not a name that a file could have
        return None


def completed(
    values: dict[str, Any],
    offered: dict[str, Any],
    model: type[Place],
    files: PatternFiles,
    pattern_is_own: bool,
) -> tuple[dict[str, Any], PatternFile | None]:
    """The row's `values` with what its preset has `offered`, in the model's own columns."""
    whole, file = offered | values, None
    if "pattern" in whole and issubclass(model, GroundStation):
        file = files.named(str(whole["pattern"]), pattern_is_own)
    if file:
        if "pattern" in values:  # the preset's gain and tilt are those of another antenna
            for name in {"gain_dbi", "electrical_tilt_deg"} - values.keys():
                whole.pop(name, None)
        _take_gain(whole, file)
    elif str(whole.get("pattern")).lower() == ACTIVE and issubclass(model, GroundStation):
        whole.setdefault("gain_dbi", _gain_of_array_dbi(whole))
    if values.get("azimuth_beamwidth_deg") in (0, 360):
        _take_as_omnidirectional(whole, values)
    if values.get("elevation_beamwidth_deg") == 0:  # a register's way of leaving it empty
        del whole["elevation_beamwidth_deg"]
    if "downtilt_deg" in whole:
        upwards_deg = 0.0 - whole.pop("downtilt_deg")
        if whole.setdefault("elevation_deg", upwards_deg) != upwards_deg:
            raise InputError(
                "downtilt-disagrees", "its downtilt and elevation_deg disagree; keep only one"
            )
    if "erp_dbw" in whole:
        whole.setdefault("eirp_dbw", whole.pop("erp_dbw") + DIPOLE_DBI)
    if "eirp_dbw" in whole:
        if issubclass(model, Beam):
            raise InputError("beam-takes-no-eirp", "a beam takes no e.i.r.p.; give its power_dbw")
        _take_eirp(whole)
    return whole, file


def _take_as_omnidirectional(whole: dict[str, Any], values: dict[str, Any]) -> None:
    """Registers give such an antenna a beamwidth of 360° or of 0. A file keeps its own shape."""
    width_deg, pattern = whole.pop("azimuth_beamwidth_deg"), str(whole.get("pattern", "")).lower()
    if pattern in DISHES and width_deg == 360:
        raise InputError(
            "dish-all-round",
            "azimuth_beamwidth_deg is 360, but {pattern} is the pattern of a dish; correct one",
            pattern=pattern,
        )
    if pattern in ("", *SECTORS):
        whole["pattern"] = "f1336-omni"
        if "sector_count" not in values:
            whole.pop("sector_count", None)


def _gain_of_array_dbi(whole: dict[str, Any]) -> float:
    try:
        return ArrayColumns(**whole).active_array().nominal_gain_dbi
    except ValidationError as error:
        raise InputError(explained(error, ArrayColumns)) from None


def _take_gain(whole: dict[str, Any], file: PatternFile) -> None:
    whole["pattern"], own_dbi = file.path, file.pattern.gain_dbi
    if own_dbi is None:
        if "gain_dbi" not in whole:
            raise InputError(
                "pattern-lacks-gain",
                "gain_dbi is missing, and {path} gives none; fill that column",
                path=file.path,
            )
    elif abs(float(whole.setdefault("gain_dbi", own_dbi)) - own_dbi) > _SLACK_DB:
        journal.warn(
            "pattern-scaled",
            "{path} gives {gain_dbi:g} dBi, but some stations have another gain_dbi, to which the "
            "pattern was scaled.",
            path=file.path,
            gain_dbi=own_dbi,
        )


def _take_eirp(whole: dict[str, Any]) -> None:
    """e.i.r.p. = power − feeder loss + gain. Any two of e.i.r.p., power and gain will do."""
    sum_db = whole.pop("eirp_dbw") + whole.get("feeder_loss_db", 0)
    gain_dbi = whole.get(
        "gain_dbi", 0 if str(whole.get("pattern")).lower() == "isotropic" else None
    )
    if gain_dbi is None:
        if "power_dbw" not in whole:
            raise InputError(
                "eirp-needs-gain",
                "its e.i.r.p. needs gain_dbi; fill that column, or add {--set=gain_dbi=VALUE}",
            )
        whole["gain_dbi"] = sum_db - whole["power_dbw"]
    elif abs(whole.setdefault("power_dbw", sum_db - gain_dbi) + gain_dbi - sum_db) > _SLACK_DB:
        raise InputError(
            "eirp-disagrees",
            "its e.i.r.p. is not its power plus its gain less its feeder loss; correct one, or "
            "leave the power aside with {--column=power_dbw=}",
        )
