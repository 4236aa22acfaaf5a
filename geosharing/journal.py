"""What a running study has to say: progress, warnings, data credits and the files it read.

Code at any depth writes to the journal of the study that called it. Outside a study the
entries go nowhere.
"""

import threading
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
Wording = Callable[[set[Any]], str]


class Listener:
    """Follows a study as it runs. This one stays silent."""

    def progress(self, label: str, done: int, total: int) -> None:
        """`done` of `total` steps of the work called `label` are finished."""

    def notice(self, text: str) -> None:
        """Something worth saying now that does not belong in the result."""


@dataclass
class Journal:
    listener: Listener = field(default_factory=Listener)
    warnings: list[str] = field(default_factory=list)
    credits: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    resolved: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, Any] = field(default_factory=dict)
    tallies: dict[Wording, tuple[str, set[Any]]] = field(default_factory=dict)
    skipped: list[dict[str, Any]] = field(default_factory=list)


_current: ContextVar[Journal | None] = ContextVar("journal", default=None)
_tallying = threading.Lock()


def current() -> Journal:
    return _current.get() or Journal()


@contextmanager
def recording(listener: Listener | None = None) -> Iterator[Journal]:
    """Open a new journal. Without a listener, that of the enclosing journal goes on listening."""
    journal = Journal(listener or current().listener)
    token = _current.set(journal)
    try:
        yield journal
    finally:
        _current.reset(token)


def _add_once(entries: list[T], entry: T) -> None:
    if entry not in entries:
        entries.append(entry)


def warn(text: str) -> None:
    _add_once(current().warnings, text)


def warn_of_all(wording: Wording, things: Iterable[Any]) -> None:
    """One warning that sums up the distinct `things` of every such call in the run."""
    if not (things := set(things)):
        return
    notes = current()
    with _tallying:
        earlier, known = notes.tallies.get(wording, ("", set()))
        known |= things
        notes.tallies[wording] = (text := wording(known)), known
        if earlier in notes.warnings:
            notes.warnings[notes.warnings.index(earlier)] = text
        else:
            warn(text)


def credit(text: str) -> None:
    _add_once(current().credits, text)


def used_file(path: Path) -> None:
    """Have the result record this input's checksum."""
    _add_once(current().files, path.resolve())


def resolve(option: str, value: T) -> T:
    """Record what an option came to, so that the result can be repeated exactly."""
    current().resolved[option] = value
    return value


def keep_input(option: str, table: Any) -> None:
    """Have the result store a table as it was understood, to stand in for `option` later."""
    current().inputs[option] = table


def skip(rows: list[dict[str, Any]]) -> None:
    """Have the result record rows that were left out: `table`, `file`, `row`, `name`, `problem`."""
    known = current().skipped
    if rows and rows[0] not in known:
        known.extend(rows)


def adopt(other: Journal) -> None:
    """Take over what a part of the work noted in a journal of its own."""
    own = current()
    tallied = {text: (wording, things) for wording, (text, things) in other.tallies.items()}
    for text in other.warnings:
        if text in tallied:
            warn_of_all(*tallied[text])
        else:
            warn(text)
    for name in ("credits", "files"):
        for entry in getattr(other, name):
            _add_once(getattr(own, name), entry)
    own.resolved |= other.resolved


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """Yield `items`, reporting progress through them."""
    if total is None:
        assert isinstance(items, Sized)
        total = len(items)
    listener = current().listener
    listener.progress(label, 0, total)
    for done, item in enumerate(items, 1):
        yield item
        listener.progress(label, done, total)


def some(names: Iterable[str], most: int = 6) -> str:
    """A list of names short enough for a message."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
