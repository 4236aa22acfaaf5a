"""Progress on standard error: bars for a person, JSON lines for a program."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, TaskID

from geosharing.cli.door import worded
from geosharing.messages import Message
from geosharing.runtime import journal

_JSON_INTERVAL_S = 0.2


class _AtTheDoor(journal.Listener):
    def worded(self, label: Message) -> str:
        return worded(label)


class _Bars(_AtTheDoor):
    def __init__(self, bars: Progress) -> None:
        self.bars = bars
        self.tasks: dict[str, TaskID] = {}

    def progress(self, label: str, done: int, total: int) -> None:
        if label not in self.tasks:
            self.tasks[label] = self.bars.add_task(label)
        self.bars.update(self.tasks[label], completed=done, total=total, visible=done < total)

    def notice(self, message: Message) -> None:
        self.bars.console.print(worded(message), markup=False, highlight=False, soft_wrap=True)


class _JsonLines(_AtTheDoor):
    said_at = 0.0

    def progress(self, label: str, done: int, total: int) -> None:
        if done in (0, total) or time.monotonic() - self.said_at > _JSON_INTERVAL_S:
            self.said_at = time.monotonic()
            self._say({"progress": label, "done": done, "total": total})

    def notice(self, message: Message) -> None:
        self._say({"notice": worded(message)})

    def _say(self, event: dict[str, object]) -> None:
        sys.stderr.write(json.dumps(event) + "\n")
        sys.stderr.flush()


@contextmanager
def following(style: str = "bars") -> Iterator[None]:
    """Show the progress of the studies run inside."""
    console = Console(stderr=True)
    shown = style == "bars" and console.is_terminal
    bars = Progress(console=console, transient=True, redirect_stdout=False)
    listeners = {"bars": _Bars(bars), "json": _JsonLines(), "none": journal.Listener()}
    with journal.recording(listeners[style]):
        try:
            if shown:
                bars.start()
            yield
        finally:
            if shown:
                bars.stop()
