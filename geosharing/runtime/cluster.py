"""Units of work on a Dask cluster."""

import pickle
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from typing import Any

from geosharing.errors import InputError
from geosharing.messages import Keyword
from geosharing.version import __version__

_CONNECT_TIMEOUT_S = 15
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
            self._client = self._dask.Client(
                address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False
            )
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
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except (self._dask.KilledWorker, self._dask.CancelledError) as error:
            raise InputError(
                "cluster-lost-work",
                "{scheduler}: the cluster lost the work ({reason}); go on with {--resume}.",
                scheduler=self._scheduler,
                reason=error,
            ) from None

    def close(self) -> None:
        self._client.close()


def _call(key: str, packed: bytes, number: int) -> Any:
    """Workers pass the work on as bytes: in use it changes, and then cannot be copied."""
    with _unpacking:
        if key not in _unpacked:
            _unpacked.clear()
            _unpacked[key] = pickle.loads(packed)
        unit = _unpacked[key]
    return unit(number)
