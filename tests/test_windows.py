"""What differs on Windows, tried on stand-ins."""

import os
import subprocess
import sys

import pytest

from geosharing import InputError
from geosharing.io.output.atomic import check_target, replacing


def test_a_draft_is_not_made_in_a_folder_for_its_owner_alone(tmp_path, monkeypatch):
    """Windows gives a folder an owner-only access list when it is made with mode 700."""
    modes, make = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode: modes.append(mode) or make(path, mode))
    monkeypatch.setattr(sys, "platform", "win32")
    with replacing(tmp_path / "r.csv", overwrite=False) as draft:
        draft.write_text("whole")
    assert set(modes) == {0o777} and [each.name for each in tmp_path.iterdir()] == ["r.csv"]


def test_a_folder_that_cannot_be_written_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def denied(path, mode):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(InputError, match="Access is denied"):
        check_target(tmp_path / "r.gpkg", overwrite=False)
    assert len(tries) == 1


def python(*words, **variables):
    return subprocess.run([sys.executable, *words], env=os.environ | variables, capture_output=True)


def test_a_legacy_code_page_keeps_the_signs():
    show = "from geosharing.cli import console as c; c.spell_out_missing_signs(); print({!a})"
    done = python("-c", show.format("−10 dB/m² ΔN Łódź Я"), PYTHONIOENCODING="cp1252")
    assert done.stdout.decode("cp1252").strip() == r"-10 dB/m² Delta N Lódz \u042f"


def test_an_engine_without_its_dlls_is_not_called_ready(tmp_path):
    (tmp_path / "sqlite3.py").write_text("raise ImportError('DLL load failed')")
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    done = python("-m", "geosharing", "--version", PYTHONPATH=path, GEOSHARING_DOOR="qgis")
    assert done.returncode and b"DLL load failed" in done.stderr.splitlines()[-1]
