"""Units of work on a Dask cluster."""

import math
import pickle
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from geosharing.errors import InputError
from geosharing.messages import Keyword
from geosharing.runtime import cancelling, journal
from geosharing.version import __version__

_CONNECT_TIMEOUT_S = 15
_LOOK_EVERY_S = 5.0
_HEED_EVERY_S = 0.2
_LOOKS_WITHOUT_WORKERS = 120  # ten minutes, in which a batch queue may bring new ones
_UNITS_AHEAD_PER_THREAD = 4  # bounds the finished results waiting on the cluster

_unpacked: dict[str, Callable[[int], Any]] = {}  # on a worker: its latest work
_unpacking = threading.Lock()


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            self._dask = import_module("distributed")
        except ImportError:
            raise InputError(
                "dask-missing",
                "{--scheduler} needs Dask. Install geosharing with its extra, as '.[cluster]'.",
            ) from None
        self._scheduler = Keyword(f"scheduler={address}")
        try:
            self._client = _connect(self._dask.Client, address)
        except (OSError, ValueError) as error:
            raise InputError(
                "scheduler-silent",
                "{scheduler}: no scheduler answers there ({reason}).",
                scheduler=self._scheduler,
                reason=error,
            ) from None
        try:
            self._check_workers()
        except InputError:
            self.close()
            raise

    def _check_workers(self) -> None:
        if not self._client.nthreads():
            self._say_waiting(_CONNECT_TIMEOUT_S)
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_TIMEOUT_S)
        except TimeoutError:
            raise InputError(
                "scheduler-lacks-workers",
                "{scheduler}: it has no workers; start some with `dask worker`.",
                scheduler=self._scheduler,
            ) from None
        versions = self._client.run(lambda: __import__("geosharing").__version__, on_error="return")
        # A worker that is just leaving answers with a connection error, and will get no work.
        if any(v != __version__ and not isinstance(v, OSError) for v in versions.values()):
            raise InputError(
                "worker-lacks-geosharing",
                "{scheduler}: a worker lacks geosharing {version}; install it on all.",
                scheduler=self._scheduler,
                version=__version__,
            )

    def map(self, unit: Callable[[int], Any], numbers: Sequence[int]) -> Iterator[Any]:
        """The results in order. The scheduler runs again whatever a lost worker took with it."""
        client = self._client
        with warnings.catch_warnings(action="ignore"):  # about the size of the terrain in it
            # A task rather than scattered data, which would not outlive the worker holding it.
            packed = client.submit(bytes, import_module("cloudpickle").dumps(unit), pure=False)
        ahead = _UNITS_AHEAD_PER_THREAD * max(1, sum(client.nthreads().values()))
        waiting: deque[Any] = deque()
        try:
            for number in numbers:
                waiting.append(client.submit(_call, str(packed.key), packed, number, pure=False))
                if len(waiting) > ahead:
                    yield self._result(waiting.popleft())
            while waiting:
                yield self._result(waiting.popleft())
        except (self._dask.KilledWorker, self._dask.CancelledError) as error:
            raise InputError(
                "cluster-lost-work",
                "{scheduler}: the cluster lost the work ({reason}); go on with {--resume}.",
                scheduler=self._scheduler,
                reason=error,
            ) from None

    def _result(self, future: Any) -> Any:
        """Dask itself would wait for ever once the last worker has gone."""
        looks = 0
        while not future.done():
            _wait(future, _LOOK_EVERY_S)
            looks = 0 if future.done() or self._client.nthreads() else looks + 1
            if looks == 1:
                self._say_waiting(_LOOK_EVERY_S * _LOOKS_WITHOUT_WORKERS)
            if looks > _LOOKS_WITHOUT_WORKERS:
                raise InputError(
                    "cluster-lost-workers",
                    "{scheduler}: all its workers have gone. Start some with `dask worker`, and go "
                    "on with {--resume}.",
                    scheduler=self._scheduler,
                )
        return future.result()

    def _say_waiting(self, seconds: float) -> None:
        journal.notice(
            "waiting-for-workers",
            "{scheduler} has no workers. Waiting up to {seconds:g} s for one.",
            scheduler=self._scheduler,
            seconds=seconds,
        )

    def close(self) -> None:
        self._client.close()


def _wait(future: Any, seconds: float) -> None:
    for _ in range(math.ceil(seconds / _HEED_EVERY_S)):
        cancelling.check()
        with suppress(TimeoutError):
            future.exception(timeout=min(seconds, _HEED_EVERY_S))  # raises none of its own
            return


def _connect(client_class: Any, address: str) -> Any:
    """A client that fails to connect is closed at once, and so is made in two steps.

    Left to the garbage collector, it could close while Dask holds the lock that closing takes,
    and the process would hang.
    """
    client = client_class.__new__(client_class)
    try:
        client.__init__(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except BaseException:
        with suppress(AttributeError):  # it failed before there was anything to close
            client.close()
        raise
    return client


def _call(key: str, packed: bytes, number: int) -> Any:
    """Workers pass the work on as bytes: in use it changes, and then cannot be copied."""
    with _unpacking:
        if key not in _unpacked:
            _unpacked.clear()
            _unpacked[key] = pickle.loads(packed)
        unit = _unpacked[key]
    return unit(number)
