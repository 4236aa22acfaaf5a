"""One warm engine, and the commands that it is running. `geosharing/cli/serve.py` is its side."""

from __future__ import annotations

import itertools
import json
import queue
import subprocess  # nosec B404
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsFeedback, QgsProcessingException

from . import child
from .declarations import declared
from .language import tr

Answer = dict[str, Any]
_PATIENCE_S = 1  # with a command that goes on after it was cancelled
_ENDED: Answer = {"ended": True}


def with_remedy(problem: str) -> QgsProcessingException:
    remedy = tr(
        "Choose Plugins > geosharing > Engine to install it or to name another; "
        "or run `geosharing qgis install` and restart QGIS."
    )
    return QgsProcessingException(f"{problem} {remedy}")


class EngineProcess:
    """Any thread may use it, and several at once."""

    def __init__(self, program: str, variables: dict[str, str]) -> None:
        self.program, self.variables = program, variables
        is_python = Path(program).name.lower().startswith("python")
        command = [program, *(["-m", "geosharing"] if is_python else []), "serve"]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        try:
            self.process = child.start(command, variables, **pipes)
        except QgsProcessingException as error:
            raise with_remedy(str(error)) from None
        # Read here: a thread that touches QGIS while that imports its modules crashes it.
        self._needed: str = declared()["version"]
        self._version: str | None = None
        self._is_stopped = self._has_ended = False
        self._numbers, self._lock = itertools.count(1), threading.Lock()
        self._waiting: dict[int, queue.SimpleQueue[Answer]] = {}
        self._unheeded: set[int] = set()
        self._last_words = ""  # of its own standard error
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return not (self._is_stopped or self._has_ended) and self.process.poll() is None

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting or self._unheeded)

    def set_going(self, words: Sequence[str]) -> None:
        """A command whose outcome nobody waits for."""
        self._unheeded.add(number := next(self._numbers))
        self._send(id=number, words=list(words), folder=_folder())

    def run(
        self,
        words: Sequence[str],
        feedback: QgsFeedback,
        on_line: Callable[[str], None],
        is_tuning: bool = False,
        is_precious: bool = False,
    ) -> tuple[int, str]:
        """A command's exit status and standard output. `on_line` gets its standard error.

        A cancelled command that does not stop costs the engine its life, unless that
        `is_precious` or is needed by another command.
        """
        answers: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        with self._lock:
            number = next(self._numbers)
            self._waiting[number] = answers
            if self._has_ended:
                answers.put(_ENDED)
        try:
            self._send(id=number, words=list(words), folder=_folder(), is_tuning=is_tuning)
            while not feedback.isCanceled():
                answer = child.next_soon(answers) or {}
                if "line" in answer:
                    on_line(answer["line"])
                elif "status" in answer:
                    return answer["status"], answer["output"]
                elif answer is _ENDED:
                    raise self._why_it_ended()
            self._send(id=number, cancel=True)
            is_needed = len(self._waiting) > 1 or self._unheeded
            if not (is_precious or _ends_soon(answers) or is_needed):
                self._is_stopped = True
                child.kill(self.process)
            raise child.Cancelled
        finally:
            del self._waiting[number]

    def stop(self) -> None:
        """Without waiting. Its commands are cancelled."""
        self._is_stopped = True
        assert self.process.stdin  # nosec B101
        with self._lock, suppress(OSError):
            self.process.stdin.close()
        last_resort = threading.Timer(2 * _PATIENCE_S, self._kill_if_deaf)
        last_resort.daemon = True
        last_resort.start()

    def _kill_if_deaf(self) -> None:
        if not self._has_ended:
            child.kill(self.process)

    def _send(self, **request: Any) -> None:
        assert self.process.stdin  # nosec B101
        with self._lock, suppress(OSError, ValueError):  # it has ended, as `_listen` will tell
            self.process.stdin.write(json.dumps(request).encode() + b"\n")
            self.process.stdin.flush()

    def _listen(self) -> None:
        errors = self.process.stderr, self._overhear
        reader = threading.Thread(target=child.read_lines, args=errors, daemon=True)
        reader.start()
        assert self.process.stdout  # nosec B101
        child.read_lines(self.process.stdout, self._hear)
        reader.join(_PATIENCE_S)
        child.kill(self.process)  # and any worker that it has left
        with self._lock:
            self._has_ended = True
            for answers in list(self._waiting.values()):
                answers.put(_ENDED)

    def _overhear(self, line: str) -> None:
        self._last_words = f" ({line})" if line else self._last_words

    def _hear(self, line: str) -> None:
        try:
            answer = dict(json.loads(line))
        except (ValueError, TypeError):  # a wrapper's chatter, or an answer cut short
            return
        if "version" in answer:
            self._version = answer["version"]
            if self._version != self._needed:
                child.kill(self.process)
        elif self._version == self._needed and not self._is_stopped:
            self._waiting.get(answer.get("id", 0), queue.SimpleQueue()).put(answer)
            if "status" in answer:
                self._unheeded.discard(answer["id"])

    def _why_it_ended(self) -> Exception:
        if self._is_stopped:
            return child.Cancelled()
        why, needed = self._last_words, self._needed
        if self._version is None:
            problem = tr("{program} is not a working engine{why}.")
            return with_remedy(problem.format(program=self.program, why=why))
        if self._version != needed:
            problem = tr(
                "This plugin needs version {needed} of the engine, but {program} has {has}."
            )
            return with_remedy(
                problem.format(needed=needed, program=self.program, has=self._version)
            )
        problem = tr(
            "The engine stopped with status {status}{why}; it may have run out of memory. Only "
            "this run is lost: the next one starts a new engine."
        )
        return QgsProcessingException(problem.format(status=self.process.returncode, why=why))


def _ends_soon(answers: queue.SimpleQueue[Answer]) -> bool:
    deadline = time.monotonic() + _PATIENCE_S
    while time.monotonic() < deadline:
        if (answer := child.next_soon(answers)) and "line" not in answer:
            return True
    return False


def _folder() -> str:
    try:
        return str(Path.cwd())
    except OSError:  # it has been deleted
        return "."
