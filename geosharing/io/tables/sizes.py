"""Limits on the size of users' files, checked before they are unpacked."""

import zipfile
import zlib
from pathlib import Path

from geosharing.errors import InputError

MOST_ROWS = 500_000
MOST_BYTES = 500_000_000
MOST_SHEET_CELLS = 50_000_000

# What zipfile raises for a damaged, encrypted or oddly compressed archive.
ZIP_FAILURES = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def check_rows(count: int, origin: object) -> None:
    if count > MOST_ROWS:
        raise InputError(
            f"{origin}: it has more than {MOST_ROWS:,} rows, which is the limit. "
            "Split it by band or region, and run each part."
        )


def read_bytes(path: Path) -> bytes:
    try:
        _check_bytes(path.stat().st_size, f"{path}: it holds")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror}). Check the path.") from None


def checked_members(path: Path) -> list[str]:
    """The files in a zip archive that is whole and within the limit."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [each for each in archive.infolist() if not each.is_dir()]
            _check_bytes(sum(each.file_size for each in members), f"{path}: it unpacks to")
            # This also catches an archive that understates its sizes.
            if archive.testzip() is None:
                return [m.filename for m in members if not m.filename.startswith("__MACOSX/")]
    except InputError:
        raise
    except ZIP_FAILURES:
        pass
    raise InputError(f"{path}: it is damaged, cut short or locked by a password. Save it again.")


def _check_bytes(size: int, subject: str) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"{subject} {size / 1e6:,.0f} MB; the limit is {MOST_BYTES / 1e6:,.0f} MB. "
            "Keep only the rows and columns that you need, or save it as GeoPackage."
        )
