"""How hot loops are compiled and spread over the cores.

Kernels are serial and release the GIL; Python threads run them on chunks. That compiles several
times faster than numba's own parallel loops, and Ctrl-C and progress work between chunks.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

import numba
from numba.core import event

from geosharing import journal
from geosharing.machine_code import compiled

T = TypeVar("T")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

_worker = threading.local()


def kernel(function: F) -> F:
    """Compile on first use, and keep the machine code on disk."""
    return compiled(function)


def vector_kernel(function: F) -> F:
    """A kernel whose arithmetic may be reordered for SIMD. It must never meet NaN or infinity."""
    return compiled(function, fastmath=True)


def chunks(count: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def in_threads(work: Callable[[T], R], items: Sequence[T], label: str | None = None) -> Iterator[R]:
    """`work(item)` for each item, in order, on all cores. A `label` reports progress.

    Nested calls run in the calling thread, so the cores are never oversubscribed.
    """
    if getattr(_worker, "busy", False):
        return map(work, items)
    results = _pooled(work, items) if len(items) > 1 else map(work, items)
    return journal.track(results, label, len(items)) if label else results


def _pooled(work: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    threads = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    pool = ThreadPoolExecutor(threads, initializer=setattr, initargs=(_worker, "busy", True))
    waiting: deque[Future[R]] = deque()
    try:
        for item in items:
            waiting.append(pool.submit(copy_context().run, work, item))
            if len(waiting) > 2 * threads:  # bounds the finished results held in memory
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class _CompileNotice(event.Listener):
    """Explains the pause the first time that one of our kernels is not in the cache."""

    said = False

    def on_start(self, compilation: Any) -> None:
        ours = compilation.data["dispatcher"].py_func.__module__.startswith("geosharing")
        if ours and not self.said:
            self.said = True
            journal.current().listener.notice(
                "Compiling the numerical kernels; later runs will start at once."
            )

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
