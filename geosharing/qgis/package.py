"""The plugin as a zip that carries its own engine."""

import base64
import csv
import hashlib
import io
import tomllib
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from geosharing import bundled
from geosharing.errors import InputError
from geosharing.io.output.atomic import replacing
from geosharing.qgis.files import (
    IS_CHECKOUT,
    PACKAGE,
    PLUGIN_NAME,
    Files,
    files_in,
    installed_metadata,
    plugin_sources,
)
from geosharing.version import __version__

_WHEEL = b"Wheel-Version: 1.0\nGenerator: geosharing\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write_zip(plugin: Files, path: Path, overwrite: bool) -> None:
    if path.suffix.lower() != ".zip":
        raise InputError(
            "plugin-suffix",
            "{path}: QGIS installs plugins from zip files. End the name with .zip.",
            path=path,
        )
    with replacing(path, overwrite) as draft:
        draft.write_bytes(_zipped(_under(PLUGIN_NAME, with_engine(plugin))))


def with_engine(plugin: Files) -> Files:
    """With the wheel from which the plugin installs its engine."""
    return plugin | {f"geosharing-{__version__}-py3-none-any.whl": _wheel()}


def _wheel() -> bytes:
    """The running package, packed again. It is pure Python, so this needs no tools or network."""
    info = f"geosharing-{__version__}.dist-info"
    kept = {name: installed_metadata(name) for name in ("entry_points.txt", "licenses/LICENSE")}
    files = _under("geosharing", files_in(PACKAGE))
    files |= _under("geosharing/data", files_in(bundled.DATA))
    files |= _under("geosharing/qgis/plugin", plugin_sources())
    files |= _under(info, kept | {"METADATA": _metadata(), "WHEEL": _WHEEL})
    record = io.StringIO()
    rows = [(name, _digest(data), len(data)) for name, data in sorted(files.items())]
    csv.writer(record, lineterminator="\n").writerows([*rows, (f"{info}/RECORD", "", "")])
    return _zipped(files | {f"{info}/RECORD": record.getvalue().encode()})


def _metadata() -> bytes:
    """As installed; but a checkout's version and dependencies may have moved on since."""
    if not IS_CHECKOUT:
        return installed_metadata("METADATA")
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]
    head, gap, readme = installed_metadata("METADATA").decode().partition("\n\n")
    stale = ("Version:", "Requires-Dist:")
    lines = [line for line in head.splitlines() if not line.startswith(stale) or "extra ==" in line]
    lines += [f"Version: {__version__}", *(f"Requires-Dist: {x}" for x in project["dependencies"])]
    return ("\n".join(lines) + gap + readme).encode()


def _digest(data: bytes) -> str:
    return "sha256=" + base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


def _under(folder: str, files: Files) -> Files:
    return {f"{folder}/{name}": data for name, data in files.items()}


def _zipped(files: Files) -> bytes:
    """Undated, so that the same files give the same bytes."""
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, data in sorted(files.items()):
            entry = ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, ZIP_DEFLATED)
    return buffer.getvalue()
