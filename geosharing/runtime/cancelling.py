"""Stopping a run from another thread. Work looks for the signal between its pieces."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Cancelled(Exception):  # noqa: N818 (it is no error)
    """Raised by a study that `Workspace.cancel` stopped.

    Examples
    --------
    >>> import geosharing
    >>> with geosharing.Workspace() as workspace:
    ...     workspace.cancel()
    ...     try:
    ...         geosharing.fleet(centre_lon=10, centre_lat=47)
    ...     except geosharing.Cancelled:
    ...         print("stopped")
    stopped
    """


_signal: ContextVar[threading.Event | None] = ContextVar("signal", default=None)


@contextmanager
def heeding(signal: threading.Event) -> Iterator[None]:
    token = _signal.set(signal)
    try:
        yield
    finally:
        _signal.reset(token)


def check() -> None:
    """Stop here if the run was cancelled."""
    if (signal := _signal.get()) and signal.is_set():
        raise Cancelled


@contextmanager
def one_run() -> Iterator[None]:
    """A cancelled run uses up the signal, so that the next one goes ahead."""
    try:
        check()
        yield
    except Cancelled:
        if signal := _signal.get():
            signal.clear()
        raise


def pause(seconds: float) -> None:
    """As `time.sleep`, but cancelling cuts it short."""
    if signal := _signal.get():
        signal.wait(seconds)
        check()
    else:
        time.sleep(seconds)
