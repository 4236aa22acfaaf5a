"""Stopping a run from another thread. Work looks for the signal between its pieces."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Cancelled(Exception):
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


class Switch:
    """Stops the run that heeds it; or if there is none, the next."""

    def __init__(self) -> None:
        self.event = threading.Event()


_switch: ContextVar[Switch | None] = ContextVar("switch", default=None)
_event: ContextVar[threading.Event | None] = ContextVar("event", default=None)


@contextmanager
def heeding(switch: Switch) -> Iterator[None]:
    token = _switch.set(switch)
    try:
        yield
    finally:
        _switch.reset(token)


@contextmanager
def one_run() -> Iterator[None]:
    """A cancelled run keeps its event, which stops its last threads. The next run has a new one."""
    switch = _switch.get() or Switch()
    token = _event.set(switch.event)
    try:
        check()
        yield
    except Cancelled:
        switch.event = threading.Event()
        raise
    finally:
        _event.reset(token)


def check() -> None:
    """Stop here if the run was cancelled."""
    if (event := _event.get()) and event.is_set():
        raise Cancelled


def pause(seconds: float) -> None:
    """As `time.sleep`, but cancelling cuts it short."""
    (_event.get() or threading.Event()).wait(seconds)
    check()
