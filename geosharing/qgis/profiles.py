"""Putting the plugin into a user's QGIS profile."""

import os
import re
import shutil
import sys
from pathlib import Path

from geosharing.errors import InputError
from geosharing.io.output.atomic import replacing
from geosharing.messages import phrase
from geosharing.qgis.files import PLUGIN_NAME, Files
from geosharing.qgis.package import with_engine
from geosharing.runtime.drafts import draft_folder

_MAJOR_VERSIONS = ("QGIS3", "QGIS4")  # each has its own profiles and its own settings file
_LOSSLESS = "latin-1"
_FLATPAK = "org.qgis.qgis"
_ALWAYS_THE_DEFAULT = "1"  # of QGIS's policies; the others start from the last profile used


def find_profiles(name: str | None) -> list[Path]:
    """A profile's folder; or the named or default profile, in each QGIS that has been run."""
    if name and Path(name).name != name:
        return [Path(name).expanduser().absolute()]
    homes = [home / "profiles" for home in _homes()]
    if name is None:
        used = [home for home in homes if home.is_dir()] or homes[:1]
        return [home / _default_profile(home) for home in used]
    if found := [home / name for home in homes if (home / name).is_dir()]:
        return found
    known = sorted({each.name for home in homes for each in home.glob("*") if each.is_dir()})
    raise InputError(
        "qgis-profile-unknown",
        "QGIS has no profile {name!r}; it has: {known:50}. Name one of them, or give a profile's "
        "folder.",
        name=name,
        known=known or phrase("none"),
    )


def _homes() -> list[Path]:
    if custom := os.environ.get("QGIS_CUSTOM_CONFIG_PATH"):
        return [Path(custom)]
    if sys.platform == "win32":
        data = Path(os.environ["APPDATA"])
    elif sys.platform == "darwin":
        data = Path.home() / "Library" / "Application Support"
    else:
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    flatpak = Path.home() / ".var" / "app" / _FLATPAK / "data"
    return [each / "QGIS" / version for each in (data, flatpak) for version in _MAJOR_VERSIONS]


def is_sandboxed(profile: Path) -> bool:
    """A Flatpak cannot start this computer's Python, so it needs an engine of its own."""
    return _FLATPAK in profile.parts


def _default_profile(home: Path) -> str:
    """The one that QGIS starts with."""
    settings = dict(re.findall(r"^(\w+)=(.+)$", _text(home / "profiles.ini"), re.MULTILINE))
    keys = ["lastProfile", "defaultProfile"]
    if settings.get("selectionPolicy") == _ALWAYS_THE_DEFAULT:
        keys.remove("lastProfile")
    names = (_unquoted(settings[key]) for key in keys if key in settings)
    return next((name for name in names if (home / name).is_dir()), "default")


def _unquoted(value: str) -> str:
    """Qt 5 escapes what is not ASCII, and Qt 6 writes it in UTF-8."""
    text = value.strip('"').encode(_LOSSLESS).decode("utf-8", "replace")
    return re.sub(r"\\x([0-9a-fA-F]{1,4})", lambda found: chr(int(found[1], 16)), text)


def install(plugin: Files, profile: Path) -> Path:
    """Copy the plugin, enable it and point it at this Python. Returns the plugin's folder."""
    folder = profile / "python" / "plugins" / PLUGIN_NAME
    try:
        _replace_folder(folder, with_engine(plugin) if is_sandboxed(profile) else plugin)
        for path in _settings_files(profile):
            text = _with_setting(_text(path), "PythonPlugins", PLUGIN_NAME, "true")
            if not is_sandboxed(profile):
                text = _with_setting(text, "geosharing", "engine", _quoted(sys.executable))
            path.parent.mkdir(exist_ok=True)
            with replacing(path.resolve(), overwrite=True) as draft:
                draft.write_text(text, _LOSSLESS)
                if path.exists():  # it may hold passwords
                    shutil.copymode(path, draft)
    except OSError as error:
        raise InputError(
            "qgis-profile-unwritable",
            "{path}: the plugin cannot be put there ({reason}). Close QGIS and try again, or name "
            "another profile with {--profile}.",
            path=profile,
            reason=error.strerror or error,
        ) from None
    return folder


def _replace_folder(folder: Path, files: Files) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    with draft_folder(folder.parent) as scratch:
        for name, data in files.items():
            path = Path(scratch, "new", name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        if folder.exists() or folder.is_symlink():
            folder.rename(Path(scratch, "old"))
        Path(scratch, "new").rename(folder)


def _settings_files(profile: Path) -> list[Path]:
    maker = profile / ("qgis.org" if sys.platform == "darwin" else "QGIS")
    paths = [maker / f"{version}.ini" for version in _MAJOR_VERSIONS]
    expected = [path for path in paths if path.stem in profile.parts]
    return [path for path in paths if path.exists() or path in expected] or paths


def _text(path: Path) -> str:
    return path.read_text(_LOSSLESS) if path.exists() else ""


def _with_setting(text: str, section: str, key: str, value: str) -> str:
    """Qt's INI dialect is not configparser's, so every other line is left as it is."""
    lines, inside = [], False
    for line in text.removesuffix("\n").split("\n"):
        inside = line.strip() == f"[{section}]" if line.startswith("[") else inside
        if not (inside and line.partition("=")[0].strip() == key):
            lines.append(line)
    if f"[{section}]" not in lines:
        lines += ["", f"[{section}]"]
    lines.insert(lines.index(f"[{section}]") + 1, f"{key}={value}")
    return "\n".join(lines).lstrip("\n") + "\n"


def _quoted(text: str) -> str:
    """In ASCII, which Qt 5 and 6 read alike. An escape swallows the hex digits that follow it."""

    def escaped(found: re.Match[str]) -> str:
        units = found[0].encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
        return "".join(f"\\x{unit}" for unit in units)

    return '"' + re.sub(r'([^ -~]|["\\])[0-9a-fA-F]*', escaped, text) + '"'
