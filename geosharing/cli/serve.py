"""`geosharing serve`: the warm engine, which runs the QGIS plugin's commands in one workspace.

Each line on standard input or output is a JSON object, and the first that it writes is its
`{"version": …}`. It ends when standard input does.

    in:   {"id": 1, "words": ["pfd-map", "--haps=h.gpkg"], "folder": "/work", "is_tuning": false}
          {"id": 1, "cancel": true}
    out:  {"id": 1, "line": "…"}                  for each line of the command's standard error
          {"id": 1, "status": 0, "output": "…"}   at its end
"""

import io
import json
import os
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import ContextVar, copy_context
from typing import Any, TextIO

import click

from geosharing.cli.importing import imported
from geosharing.cli.main import INTERRUPTED, exit_status
from geosharing.options import STUDIES
from geosharing.runtime import cancelling
from geosharing.runtime.store import Store
from geosharing.version import __version__

_FAILED = 1
_AT_ONCE = 6  # so that a long study does not hold up the panel or the profile tool
_MEMORY_BYTES = 1e9
# What moved stations leave behind would otherwise fill that memory.
_COMMANDS_REMEMBERED = 24
_TUNING_DB = 10  # as `Workspace` prepares by default
_LAST_WAIT_S = 1  # for cancelled commands to clear their drafts away

Request = dict[str, Any]


class _OwnStream(io.TextIOBase):
    """Standard output or error, of which each command has its own."""

    encoding, errors = "utf-8", "strict"

    def __init__(self, otherwise: TextIO) -> None:
        self.writer: ContextVar[Callable[[str], Any]] = ContextVar("to", default=otherwise.write)

    def write(self, text: str) -> int:
        self.writer.get()("" + text)  # click asks whether a stream takes bytes by trying
        return len(text)


class _Server:
    def __init__(self, answers: TextIO) -> None:
        self._answers, self._answering = answers, threading.Lock()
        self._out, self._err = _OwnStream(sys.stderr), _OwnStream(sys.stderr)
        sys.stdout, sys.stderr = self._out, self._err
        self._store = Store(_MEMORY_BYTES)
        self._pool = ThreadPoolExecutor(_AT_ONCE)
        self._running: dict[int, tuple[cancelling.Switch, Future[None]]] = {}
        self._importing = threading.Lock()

    def say(self, **answer: Any) -> None:
        with self._answering, suppress(OSError):  # QGIS has gone, and its input is about to end
            self._answers.write(json.dumps(answer) + "\n")
            self._answers.flush()

    def take(self, request: Request) -> None:
        number = request["id"]
        if not request.get("cancel"):
            switch = cancelling.Switch()
            future = self._pool.submit(copy_context().run, self._run, request, switch)
            self._running[number] = switch, future
            future.add_done_callback(lambda _: self._running.pop(number))
        elif running := self._running.get(number):
            running[0].event.set()

    def close(self) -> None:
        running = list(self._running.values())
        for switch, _ in running:
            switch.event.set()
        wait([future for _, future in running], _LAST_WAIT_S)

    def _run(self, request: Request, switch: cancelling.Switch) -> None:
        number, output, unsaid = request["id"], io.StringIO(), ""

        def pass_on(text: str) -> None:
            nonlocal unsaid
            *lines, unsaid = (unsaid + text).split("\n")
            for line in lines:
                self.say(id=number, line=line)

        self._out.writer.set(output.write)
        self._err.writer.set(pass_on)
        try:
            status = self._status(request, switch)
        except cancelling.Cancelled:
            status = INTERRUPTED
        except BaseException:  # a fault of ours costs this command alone
            status = _FAILED
            pass_on(traceback.format_exc())
        self.say(id=number, status=status, output=output.getvalue())
        self._store.age(_COMMANDS_REMEMBERED)

    def _status(self, request: Request, switch: cancelling.Switch) -> int:
        with self._importing:  # threads that import side by side can meet half-made modules
            for name in (
                "cli.live",
                "report",
                *(f"studies.{s.replace('-', '_')}" for s in STUDIES),
            ):
                imported(f"geosharing.{name}")
        keeping = imported("geosharing.runtime.keeping")
        with suppress(OSError):
            os.chdir(request["folder"])  # QGIS's own, from which a script's paths count
        ahead_db = _TUNING_DB if request.get("is_tuning") else 0
        workspace = keeping.keeping_in(self._store, ahead_db)
        with workspace, cancelling.heeding(switch), cancelling.one_run():
            return exit_status(request["words"])


@click.command()
def serve() -> None:
    """Run commands for the QGIS plugin, until standard input ends."""
    # Only we may use the real streams: a library's print would corrupt an answer, and on Windows
    # loading a DLL can hang while another thread waits on standard input.
    requests, answers = os.fdopen(os.dup(0), encoding="utf-8"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    server = _Server(answers)
    server.say(version=__version__)
    for line in requests:
        server.take(json.loads(line))
    server.close()
    os._exit(0)  # without waiting for a thread that is compiling
