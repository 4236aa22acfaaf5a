"""The warm engine, through its standard streams."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from geosharing.runtime.store import Store

PLATFORM = Path(__file__).parents[2] / "examples" / "platform-near-border.csv"
LONG = ["pfd-map", f"--haps={PLATFORM}", "--radius-km=200", "--resolution-m=100", "--progress=json"]


@pytest.fixture
def engine():
    command = [sys.executable, "-m", "geosharing", "serve"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, bufsize=1, **pipes) as process:
        assert "version" in json.loads(process.stdout.readline())
        yield process
        process.kill()


def send(engine, **request):
    engine.stdin.write(json.dumps(request) + "\n")


def until(engine, key):
    answers = [json.loads(engine.stdout.readline())]
    while key not in answers[-1]:
        answers.append(json.loads(engine.stdout.readline()))
    return answers


def test_it_refuses_answers_and_then_ends_with_its_input_in_mid_run(engine, tmp_path):
    send(engine, id=1, words=["fleet", "--rows=many"], folder=str(tmp_path))
    refusal, end = until(engine, "status")
    assert refusal["line"].startswith("Error: --rows is 'many'") and end["status"] == 2

    fleet = ["fleet", "--centre-lon=10", "--centre-lat=47", "--rows=2", "--columns=3"]
    send(engine, id=2, words=[*fleet, "--json", "--out=f.gpkg"], folder=str(tmp_path))
    end = until(engine, "status")[-1]
    assert (end["id"], end["status"], json.loads(end["output"])["layers"]["haps"]) == (2, 0, 6)

    send(engine, id=3, words=[*LONG, "--out=long.gpkg"], folder=str(tmp_path))
    until(engine, "line")
    engine.stdin.close()
    assert engine.wait(30) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["f.gpkg"]


def test_what_goes_unused_is_let_go_and_what_is_used_stays():
    store = Store(1e9)
    store.put(b"terrain", "heights", 5000)
    for move in range(50):
        assert store.get(b"terrain") == "heights"
        store.put(b"losses %d" % move, move, 9000)
        store.age(3)
    assert [move for move in range(50) if store.get(b"losses %d" % move)] == [47, 48, 49]
    assert store.held_bytes == 6000 + 3 * 10_000
