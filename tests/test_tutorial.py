"""docs/tutorial.md, followed from top to bottom as a reader would."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from support.scenes import command

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")


def test_the_commands_run_and_print_what_the_page_shows(tmp_path):
    printed = []
    for kind, block in re.findall(r"^```(\w*)\n(.*?)^```", PAGE, re.M | re.S):
        if kind == "csv":
            (tmp_path / "platforms.csv").write_text(block, encoding="utf-8")
        elif kind == "text":
            assert [line for line in block.splitlines() if line not in ["...", *printed]] == []
        else:
            done = run(kind, block, tmp_path)
            assert done.returncode == 0, done.stderr
            printed = done.stdout.splitlines()
    assert "by 36.2 dB" in (tmp_path / "check.html").read_text(encoding="utf-8")
    assert "138.7 km" in (tmp_path / "contour.html").read_text(encoding="utf-8")


def run(kind, block, folder):
    if kind == "python":
        words = [sys.executable, "-c", block]
        return subprocess.run(words, cwd=folder, capture_output=True, text=True)
    program, *words = shlex.split(block.replace("\\\n", ""))
    assert (kind, program) == ("sh", "geosharing")
    return command(*words, cwd=folder)
