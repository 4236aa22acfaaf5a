"""Work spread over the cores, in chunks, between which progress and stopping get a turn."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

import numba

from geosharing.messages.message import Message
from geosharing.runtime import cancelling, journal

T = TypeVar("T")
R = TypeVar("R")
_worker = threading.local()


def chunks(count: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def in_threads(
    work: Callable[[T], R], items: Sequence[T], label: Message | None = None
) -> Iterator[R]:
    """`work(item)` for each item, in order, on all cores. A `label` reports progress.

    Nested calls run in the calling thread, so the cores are never oversubscribed.
    """

    def heedful(item: T) -> R:
        cancelling.check()
        return work(item)

    if getattr(_worker, "busy", False):
        return map(heedful, items)
    results = _pooled(heedful, items) if len(items) > 1 else map(heedful, items)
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
