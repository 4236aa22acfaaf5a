"""Running a program beside QGIS: in a clean environment, line by line, until it is cancelled."""

from __future__ import annotations

import os
import queue
import signal
import subprocess  # nosec B404
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Any, TypeVar
from urllib.parse import quote

from qgis.core import QgsFeedback, QgsNetworkAccessManager, QgsProcessingException
from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtNetwork import QNetworkProxy

from . import language
from .language import tr

# QGIS sets these for its own Python, GDAL and PROJ, which are not the engine's.
_NOT_INHERITED = (
    "PYTHON",
    "__PYVENV",
    "PROJ_LIB",
    "PROJ_DATA",
    "GDAL_DATA",
    "GDAL_DRIVER_PATH",
    "LD_LIBRARY_PATH",
    "DYLD_",
)
_POLL_S, _PATIENCE_S = 0.02, 2

T = TypeVar("T")


class Cancelled(Exception):
    """The user pressed Cancel, and the child has ended."""


def on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def environment() -> dict[str, str]:
    kept = {k: v for k, v in os.environ.items() if not k.upper().startswith(_NOT_INHERITED)}
    kept = {k: v for k, v in kept.items() if not (k.lower().endswith("_proxy") and _is_socks(v))}
    # The safe path keeps a folder called geosharing in QGIS's working folder from being imported.
    own = {"PYTHONUTF8": "1", "PYTHONSAFEPATH": "1"}
    own["GEOSHARING_LANGUAGE"] = language.current()
    # The door makes the engine's messages name fields instead of flags.
    return kept | own | {"GEOSHARING_DOOR": "qgis"} | _proxy_variables()


def _is_socks(address: str) -> bool:
    return address.lower().startswith("socks")


def has_socks_proxy() -> bool:
    """pip stops at such a proxy unless it has PySocks, which a new environment lacks."""
    proxy = QgsNetworkAccessManager.instance().fallbackProxy()
    inherited = (value for name, value in os.environ.items() if name.lower().endswith("_proxy"))
    return proxy.type() == QNetworkProxy.ProxyType.Socks5Proxy or any(map(_is_socks, inherited))


def no_socks() -> str:
    return tr(
        "QGIS has a SOCKS proxy, which neither pip nor the engine can use, so downloads do not go "
        "through it. An HTTP proxy would be used."
    )


def _proxy_variables() -> dict[str, str]:
    proxy = QgsNetworkAccessManager.instance().fallbackProxy()
    if not proxy.hostName() or proxy.type() == QNetworkProxy.ProxyType.Socks5Proxy:
        return {}
    login = f"{quote(proxy.user(), '')}:{quote(proxy.password(), '')}@" if proxy.user() else ""
    address = f"http://{login}{proxy.hostName()}:{proxy.port()}"
    return dict.fromkeys(("http_proxy", "https_proxy"), address)


def start(
    command: Sequence[str], variables: dict[str, str], **streams: Any
) -> subprocess.Popen[bytes]:
    try:
        # No shell: the program is the user's own engine or Python, with a list of arguments.
        return subprocess.Popen(  # nosec B603
            command,
            env=variables,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            **streams,
        )
    except OSError as error:
        problem = tr("{program} cannot be started ({reason}).")
        raise QgsProcessingException(
            problem.format(program=command[0], reason=error.strerror)
        ) from None


def run(
    command: Sequence[str],
    feedback: QgsFeedback,
    on_line: Callable[[str], None],
    all_output: bool = False,
) -> tuple[int, str]:
    """The exit status and standard output. `on_line` gets standard error, or all the output."""
    with tempfile.TemporaryFile() as output:
        process = start(
            command,
            environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE if all_output else output,
            stderr=subprocess.STDOUT if all_output else subprocess.PIPE,
        )
        try:
            _follow(process, feedback, on_line)
        except BaseException:
            _stop(process)
            raise
        output.seek(0)
        return process.returncode, output.read().decode("utf-8", "replace")


def _follow(
    process: subprocess.Popen[bytes], feedback: QgsFeedback, on_line: Callable[[str], None]
) -> None:
    lines: queue.SimpleQueue[str] = queue.SimpleQueue()
    stream = process.stderr or process.stdout
    reader = threading.Thread(target=read_lines, args=(stream, lines.put), daemon=True)
    reader.start()
    while reader.is_alive() or not lines.empty() or process.poll() is None:
        if feedback.isCanceled():
            raise Cancelled
        if (line := next_soon(lines)) is not None:
            on_line(line)


def next_soon(arrivals: queue.SimpleQueue[T]) -> T | None:
    """A moment's wait, during which the window lives."""
    if on_main_thread():  # batch mode and the Python console
        QCoreApplication.processEvents()
    try:
        return arrivals.get(timeout=_POLL_S)
    except queue.Empty:
        return None


def read_lines(stream: IO[bytes], on_line: Callable[[str], None]) -> None:
    with stream:
        for line in stream:
            on_line(line.decode("utf-8", "replace").rstrip())


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(_PATIENCE_S)
    kill(process)


def kill(process: subprocess.Popen[bytes]) -> None:
    if sys.platform != "win32":  # a compiled loop is deaf to SIGTERM, and there may be workers
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()
