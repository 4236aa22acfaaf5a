"""Writing a file so that it is either whole or absent."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from geosharing.errors import InputError
from geosharing.runtime.drafts import draft_folder


def check_target(path: Path, overwrite: bool) -> None:
    """Refuse now what could not be written after a long study."""
    if path.is_dir():
        raise InputError("output-is-folder", "{path}: this is a folder. Name a file.", path=path)
    if path.exists() and not overwrite:
        raise InputError(
            "output-exists",
            "{path}: the file exists. Choose another name, or add {--overwrite}.",
            path=path,
        )
    if not path.parent.is_dir():
        raise InputError(
            "output-folder-missing",
            "{path}: the folder {folder} does not exist. Create it first.",
            path=path,
            folder=path.parent,
        )
    try:
        with draft_folder(path.parent) as folder:
            (folder / "trial").touch()
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: Exception) -> InputError:
    return InputError(
        "output-unwritable",
        "{path}: it cannot be written ({reason}). Nothing was changed. Free some space, or choose "
        "another folder.",
        path=path,
        reason=getattr(error, "strerror", None) or error,
    )


@contextmanager
def replacing(
    path: Path, overwrite: bool, failures: tuple[type[Exception], ...] = ()
) -> Iterator[Path]:
    """A draft in a folder beside `path`, moved into place once it is complete.

    `failures` are the errors, besides OSError, by which the writer reports a full disk.
    """
    check_target(path, overwrite)
    expected: tuple[type[Exception], ...] = (OSError, *failures)
    try:
        with draft_folder(path.parent, path.name) as folder:
            draft = folder / f"draft{path.suffix}"
            yield draft
            with draft.open("r+b") as written:
                os.fsync(written.fileno())
            _move(draft, path, overwrite)
    except expected as error:
        raise _unwritable(path, error) from error


def _move(draft: Path, path: Path, overwrite: bool) -> None:
    try:
        if path.exists() and not overwrite:
            raise FileExistsError
        # SQLite would replay the old file's journal, which QGIS leaves, into the new one.
        for suffix in ("-wal", "-shm", "-journal"):
            Path(f"{path}{suffix}").unlink(missing_ok=True)
        draft.replace(path)
    except OSError:
        spare = draft.replace(path.with_stem(f"{path.stem}-new-{secrets.token_hex(4)}"))
        raise InputError(
            "output-in-use",
            "{path}: it cannot be replaced; another program may have it open. The new result is "
            "safe in {spare}.",
            path=path,
            spare=spare,
        ) from None
