"""The files of the plugin as QGIS loads it."""

import json
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from geosharing.options import LANGUAGES
from geosharing.qgis.translation import in_language
from geosharing.version import __version__

PLUGIN_NAME = "geosharing_qgis"
PACKAGE = Path(__file__).parents[1]
_IN_WHEEL = PACKAGE / "qgis" / "plugin"
IS_CHECKOUT = not _IN_WHEEL.is_dir()
Files = dict[str, bytes]  # by relative path, with forward slashes


def files_in(folder: Path) -> Files:
    paths = {path.relative_to(folder): path for path in sorted(folder.rglob("*"))}
    return {
        name.as_posix(): path.read_bytes()
        for name, path in paths.items()
        if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in name.parts)
    }


def plugin_sources() -> Files:
    return files_in(PACKAGE.parent / "qgis_plugin" if IS_CHECKOUT else _IN_WHEEL)


def installed_metadata(name: str) -> bytes:
    return (distribution("geosharing").read_text(name) or "").encode()


def plugin_files(description: dict[str, Any], **metadata: str) -> Files:
    """`description` is what `geosharing describe` prints; the forms are made from it."""
    files = plugin_sources()
    lines = (f"{key}={value}\n" for key, value in ({"version": __version__} | metadata).items())
    files["metadata.txt"] += "".join(lines).replace("%", "%%").encode()
    for language in LANGUAGES:
        translated = in_language(description, language)
        files[f"describe.{language}.json"] = json.dumps(translated).encode()
    files["LICENSE"] = installed_metadata("licenses/LICENSE")
    return files
