"""Fetching a file into the user's cache, so that it is there whole and checked, or not at all."""

import http.client
import os
import ssl
import threading
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path

from geosharing.errors import InputError, message_of
from geosharing.messages import phrase
from geosharing.runtime import cancelling
from geosharing.runtime.drafts import draft_folder
from geosharing.version import __version__

RETRY_PAUSES_S = (1.0, 3.0, 9.0)
TIME_OUT_S = 60.0
LARGEST_FILE_BYTES = 200_000_000
_PIECE_BYTES = 65_536
_WORTH_RETRYING = (408, 429)  # besides every 5xx

_locks: dict[Path, threading.Lock] = {}


class BadReply(InputError):
    """What came is not what was asked for."""


def fetch(url: str, file: Path, check: Callable[[Path], None]) -> bool:
    """See that `file` exists; False if the server says that there is no such thing.

    `check` raises BadReply. Processes that fetch the same file each move their own copy in.
    """
    with _locks.setdefault(file, threading.Lock()):
        pauses_s = list(RETRY_PAUSES_S)
        while not file.is_file():
            try:
                _store(_get(url), file, check)
            except (OSError, http.client.HTTPException, BadReply) as error:
                status = error.code if isinstance(error, urllib.error.HTTPError) else 500
                if status == 404:
                    return False
                if not pauses_s or (status < 500 and status not in _WORTH_RETRYING):
                    raise InputError(
                        "download-failed",
                        "{url}: it cannot be downloaded ({reason}). Check the connection and any "
                        "proxy, and run again: finished tiles are kept. Or give {--terrain} a "
                        "folder of tiles.",
                        url=url,
                        reason=message_of(error),
                    ) from error
                cancelling.pause(pauses_s.pop(0))
    return True


def _get(url: str) -> bytes:
    import certifi

    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())  # some Pythons cannot see the system's own
    # A new opener reads the proxies from the environment as it is now.
    opener = urllib.request.build_opener(urllib.request.HTTPSHandler(context=context))
    request = urllib.request.Request(url, headers={"User-Agent": f"geosharing/{__version__}"})
    with opener.open(request, timeout=TIME_OUT_S) as reply:
        body = bytearray()
        while len(body) <= LARGEST_FILE_BYTES and (piece := reply.read(_PIECE_BYTES)):
            cancelling.check()
            body += piece
        if len(body) > LARGEST_FILE_BYTES:
            raise BadReply(phrase("it is over {most:,} bytes long", most=LARGEST_FILE_BYTES))
        if reply.length:  # what remains of Content-Length
            raise BadReply(phrase("the reply was cut short"))
    return bytes(body)


def _store(body: bytes, file: Path, check: Callable[[Path], None]) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with draft_folder(file.parent) as folder:
            draft = folder / f".{file.name}"
            with draft.open("wb") as written:
                written.write(body)
                written.flush()
                os.fsync(written.fileno())
            check(draft)
            draft.replace(file)
    except OSError as error:
        if not file.is_file():  # Windows cannot replace the copy that another process has open
            raise unwritable(file.parent, error) from error


def unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(
        "cache-unwritable",
        "{folder}: downloaded terrain cannot be kept there ({reason}). Free some space, or set "
        "GEOSHARING_CACHE to another folder.",
        folder=folder,
        reason=error.strerror,
    )
