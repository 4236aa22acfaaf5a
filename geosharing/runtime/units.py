"""Long work in units, which can be saved as they finish and can run on other machines."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from geosharing.messages.message import Message
from geosharing.runtime import journal
from geosharing.runtime.checkpoints import Checkpoint
from geosharing.runtime.cluster import Cluster
from geosharing.runtime.threads import in_threads

R = TypeVar("R")
FEW = 8  # pieces of work: fewer would leave most of a cluster idle, and lose much to a crash


@dataclass
class _Run:
    checkpoint: Checkpoint | None
    cluster: Cluster | None
    notes: journal.Journal  # the study's own, even for units within a journal of their own
    stages: int = 0


_run: ContextVar[_Run | None] = ContextVar("run", default=None)


@contextmanager
def running(checkpoint: Checkpoint | None, scheduler: str | None) -> Iterator[None]:
    """Say how the units inside are to run. Whatever stops them, finished ones are saved."""
    cluster = Cluster(scheduler) if scheduler else None
    run = _Run(checkpoint, cluster, journal.current())
    token = _run.set(run)
    try:
        yield
        if cluster and not run.stages:
            journal.notice("not-split-up", "This study is not split up; it ran on this machine.")
    finally:
        _run.reset(token)
        if checkpoint:
            checkpoint.flush()
        if cluster:
            cluster.close()


def in_units(
    work: Callable[[int], R],
    count: int,
    label: Message | None,
    threaded: bool = False,
    rests_on: object = None,
) -> Iterator[R]:
    """`work(0)`, `work(1)` and so on. Work without a label, or inside a unit, is just done here.

    `threaded` units run side by side on this machine's cores. A saved unit is reused only for the
    same inputs of the study, and the same `rests_on`: whatever was worked out that it depends on.
    """
    run = _run.get()
    if run is None or label is None:
        results = (in_threads if threaded else map)(work, range(count))
    else:
        run.stages += 1
        results = _results(run, run.stages, work, count, threaded, (label, count, rests_on))
    return journal.track(results, label, count) if label and count > 1 else results


def in_units_unless_few(work: Callable[[int], R], count: int, label: Message) -> Iterator[R]:
    """For pieces of work that have units of their own, which serve better if the pieces are few."""
    if count >= FEW:
        return in_units(work, count, label)
    results = map(work, range(count))
    return journal.track(results, label, count) if count > 1 else results


def _results(
    run: _Run, stage: int, work: Callable[[int], R], count: int, threaded: bool, rests_on: object
) -> Iterator[R]:
    saved = run.checkpoint.saved(stage, run.notes, rests_on) if run.checkpoint else set()
    unit, todo = partial(_unit, work), [number for number in range(count) if number not in saved]
    fresh = (run.cluster.map if run.cluster else in_threads if threaded else map)(unit, todo)
    for number in range(count):
        if run.checkpoint and number in saved:
            outcome = run.checkpoint.load(stage, number)
        else:
            outcome = next(fresh)
            if run.checkpoint:
                run.checkpoint.keep(stage, number, outcome)
        notes, result = outcome
        journal.adopt(notes)
        yield result


def _unit(work: Callable[[int], Any], number: int) -> tuple[journal.Journal, Any]:
    """A unit's result travels with what it had to say, so that no warning is lost."""
    token = _run.set(None)
    try:
        with journal.recording() as notes:
            result = work(number)
    finally:
        _run.reset(token)
    notes.listener = journal.Listener()
    return notes, result
