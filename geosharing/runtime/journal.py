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

from geosharing.messages.message import Door, Message
from geosharing.runtime import cancelling

T = TypeVar("T")
Wording = Callable[[set[Any]], Message]


class Listener:
    """Follows a study as it runs. This one stays silent."""

    def worded(self, label: Message) -> str:
        """What `progress` is to call the work."""
        return label.text()

    def progress(self, label: str, done: int, total: int) -> None:
        """`done` of `total` steps of the work called `label` are finished."""

    def notice(self, message: Message) -> None:
        """Something worth saying now that does not belong in the result."""


@dataclass
class Journal:
    listener: Listener = field(default_factory=Listener)
    messages: list[Message] = field(default_factory=list)  # warnings, notes and credits
    files: list[Path] = field(default_factory=list)
    resolved: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, Any] = field(default_factory=dict)
    tallies: dict[Wording, tuple[Message, set[Any]]] = field(default_factory=dict)
    skipped: list[dict[str, Any]] = field(default_factory=list)
    cells: dict[str, Message] = field(default_factory=dict)  # by the text that a table holds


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


def add(message: Message) -> None:
    messages = current().messages
    # Values that differ by less than they are rounded read alike.
    alike = (each for each in messages if each.code == message.code)
    if message not in messages and message.text() not in map(str, alike):
        messages.append(message)


def warn(code: str, template: str, /, **values: Any) -> None:
    """Something that the user must act on, or weigh, before relying on the result."""
    add(Message(code, template, "warning", **values))


def note(code: str, template: str, /, **values: Any) -> None:
    """A routine assumption, a cautious one, or how a file was read."""
    add(Message(code, template, "note", **values))


def warn_of_all(wording: Wording, things: Iterable[Any]) -> None:
    """One message that sums up the distinct `things` of every such call in the run."""
    if not (things := set(things)):
        return
    notes = current()
    with _tallying:
        earlier, known = notes.tallies.get(wording, (None, set()))
        known |= things
        message = wording(known)
        notes.tallies[wording] = message, known
        if earlier is not None and earlier in notes.messages:
            notes.messages[notes.messages.index(earlier)] = message
        else:
            add(message)


def credit(code: str, template: str, /, **values: Any) -> None:
    add(Message(code, template, "credit", **values))


def cell_text(message: Message, door: Door = "python") -> str:
    """Its text, for a table's cell or a name. The result keeps the message, for other languages."""
    text = message.text(door)
    current().cells[text] = message
    return text


def notice(code: str, template: str, /, **values: Any) -> None:
    """Tell the listener at once. The result keeps no record of it."""
    current().listener.notice(Message(code, template, "note", **values))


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
    tallied = {said: (wording, things) for wording, (said, things) in other.tallies.items()}
    for message in other.messages:
        if message in tallied:
            warn_of_all(*tallied[message])
        else:
            add(message)
    for file in other.files:
        _add_once(own.files, file)
    own.resolved |= other.resolved
    own.cells |= other.cells


def track(items: Iterable[T], label: Message, total: int | None = None) -> Iterator[T]:
    """Yield `items`, reporting progress through them."""
    if total is None:
        assert isinstance(items, Sized)
        total = len(items)
    listener = current().listener
    text = listener.worded(label)
    listener.progress(text, 0, total)
    for done, item in enumerate(items, 1):
        cancelling.check()
        yield item
        listener.progress(text, done, total)
