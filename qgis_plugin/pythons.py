"""The Pythons on this computer, and a private environment that works with each kind of them."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, Optional

# Runs a command. It gives the output, or None if the command failed.
Run = Callable[[list[str]], Optional[str]]

_NAMES = ("python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11")
# A desktop launch has a bare PATH.
_USUAL_FOLDERS = (
    "/usr/bin",
    "/usr/local/bin",
    "/opt/homebrew/bin",
    "/Library/Frameworks/Python.framework/Versions/Current/bin",
)
_HOME_IF_FIT = (
    "import os, sys, ssl, sqlite3, venv, ensurepip; print(os.environ.get('PYTHONHOME', '')); "
    "sys.exit(sys.version_info < (3, 11) or sys.maxsize < 2**32)"  # not shown
)


def candidates() -> list[str]:
    """QGIS's own first. On Windows and macOS sys.executable is QGIS itself, with Python nearby."""
    own = [Path(sys.base_prefix), Path(sys.executable).parent]
    folders = [*own, *(each / "bin" for each in own), *os.get_exec_path(), *_USUAL_FOLDERS]
    found = [shutil.which(name, path=str(folder)) for folder in folders for name in _NAMES]
    return list(dict.fromkeys(filter(None, [*found, *registered()])))


def registered() -> Iterator[str]:
    """Those in the Windows registry (PEP 514). Their installers leave PATH alone by default."""
    try:
        winreg: Any = import_module("winreg")
    except ImportError:
        return
    for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
        for company in _subkeys(winreg, hive, r"Software\Python"):
            for tag in _subkeys(winreg, hive, company):
                with suppress(OSError), winreg.OpenKey(hive, rf"{tag}\InstallPath") as key:
                    try:
                        yield winreg.QueryValueEx(key, "ExecutablePath")[0]
                    except OSError:
                        yield str(Path(winreg.QueryValueEx(key, "")[0], "python.exe"))


def _subkeys(winreg: Any, hive: Any, path: str) -> list[str]:
    try:
        with winreg.OpenKey(hive, path) as key:
            return [rf"{path}\{winreg.EnumKey(key, k)}" for k in range(winreg.QueryInfoKey(key)[0])]
    except OSError:
        return []


def make_environment(base: str, folder: Path, run: Run) -> str | None:
    """The Python of a new environment with pip, or None if `base` cannot make one that works."""
    home = run([base, "-c", _HOME_IF_FIT])
    if home is None or run([base, "-m", "venv", "--clear", "--without-pip", str(folder)]) is None:
        return None
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if home.strip() and sys.platform != "win32":
        python = _with_home(python, home.strip())
    _add_osgeo4w_libraries(base, folder)
    steps = (["-c", "import ssl, sqlite3"], ["-m", "ensurepip"])  # not shown
    return str(python) if all(run([str(python), *step]) is not None for step in steps) else None


def _with_home(python: Path, home: str) -> Path:
    """QGIS's Python on macOS starts only through a script that sets PYTHONHOME; so must ours."""
    script = python.with_name("python-with-home")
    home, program = shlex.quote(home), shlex.quote(str(python))
    text = f'#!/bin/sh\nexport PYTHONHOME={home}\nexec {program} "$@"\n'  # not shown
    script.write_text(text, encoding="utf-8")
    script.chmod(0o700)
    return script


def _add_osgeo4w_libraries(base: str, folder: Path) -> None:
    """OSGeo4W keeps the DLLs of sqlite3 and ssl in its `bin`.

    Its Python finds them through a sitecustomize.py that an environment does not see.
    """
    for root in Path(base).parents:
        if (root / "bin" / "o4w_env.bat").is_file():
            place = f"{str(root / 'bin')!a}"
            adding = f"os.add_dll_directory({place})"
            line = f"import os; os.path.isdir({place}) and {adding}\n"  # not shown
            (folder / "Lib/site-packages/osgeo4w.pth").write_text(line, encoding="ascii")
            return
