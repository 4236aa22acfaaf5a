"""Limits on the size of users' files, checked before they are unpacked."""

import zipfile
import zlib
from pathlib import Path

from geosharing.errors import InputError, unreadable

MOST_ROWS = 500_000
MOST_BYTES = 500_000_000
MOST_SHEET_CELLS = 50_000_000

# What zipfile raises for a damaged, encrypted or oddly compressed archive.
ZIP_FAILURES = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def check_rows(count: int, origin: object) -> None:
    if count > MOST_ROWS:
        raise InputError(
            "too-many-rows",
            "{origin}: it has more than {most:,} rows, which is the limit. Split it by band or "
            "region, and run each part.",
            origin=origin,
            most=MOST_ROWS,
        )


def read_bytes(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > MOST_BYTES:
            raise InputError(
                "file-too-large",
                "{path}: it holds {size_mb:,.0f} MB; the limit is {most_mb:,.0f} MB. Keep only the "
                "rows and columns that you need, or save it as GeoPackage.",
                path=path,
                size_mb=size / 1e6,
                most_mb=MOST_BYTES / 1e6,
            )
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None


def checked_members(path: Path) -> list[str]:
    """The files in a zip archive that is whole and within the limit."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [each for each in archive.infolist() if not each.is_dir()]
            _check_unpacked(sum(each.file_size for each in members), path)
            # This also catches an archive that understates its sizes.
            if archive.testzip() is None:
                return [m.filename for m in members if not m.filename.startswith("__MACOSX/")]
    except InputError:
        raise
    except ZIP_FAILURES:
        pass
    raise InputError(
        "archive-damaged",
        "{path}: it is damaged, cut short or locked by a password. Save it again.",
        path=path,
    )


def _check_unpacked(size: int, path: Path) -> None:
    if size > MOST_BYTES:
        raise InputError(
            "archive-too-large",
            "{path}: it unpacks to {size_mb:,.0f} MB; the limit is {most_mb:,.0f} MB. Keep only "
            "the rows and columns that you need, or save it as GeoPackage.",
            path=path,
            size_mb=size / 1e6,
            most_mb=MOST_BYTES / 1e6,
        )
