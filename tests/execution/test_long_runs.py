import json
import subprocess
import sys
from functools import cache

import numpy as np
import pytest

import geosharing
from geosharing import bundled
from geosharing.runtime import journal
from geosharing.runtime.cluster import Cluster
from support.long_runs import SCENES, assert_same_in_full
from support.results import assert_same
from support.scenes import COMMAND, EXAMPLES, at, command, table


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """A few seconds of work, in 60 units."""
    folder, rng = tmp_path_factory.mktemp("register"), np.random.default_rng(4)
    for name, count, preset in (
        ("masts", 3000, "sf1486-terminal"),
        ("vsats", 60, "sf1486-vsat-1.8m"),
    ):
        places = rng.uniform([5.05, 44.05, 0], [5.95, 44.95, 360], (count, 3))
        table(*(at(lon, lat, preset, azimuth_deg=azimuth) for lon, lat, azimuth in places)).to_csv(
            folder / f"{name}.csv", index=False
        )
    (folder / "study.toml").write_text(
        "study = 'interference'\ntransmitters = 'masts.csv'\nreceivers = 'vsats.csv'\nterrain = "
        f"'{bundled.DEMO}'\npaths_per_receiver = 5\n"
    )
    return folder / "study.toml"


@pytest.fixture(scope="module")
def whole(study):
    return geosharing.run(study)


def killed_midway(study, out):
    words = [*COMMAND, "run", study, "--out", out, "--overwrite", "--progress", "json"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as child:
        for event in map(json.loads, child.stderr):
            if event.get("progress") == "Summing the paths" and list(
                bundled.cache_folder().glob("runs/*/*.unit")
            ):
                child.kill()
    assert child.returncode == -9


def test_a_killed_run_keeps_the_earlier_result_and_resumes_to_the_same_numbers(
    study, whole, tmp_path
):
    out = tmp_path / "r.gpkg"
    out.write_text("earlier")
    killed_midway(study, out)
    assert out.read_text() == "earlier"
    done = command("run", study, "--out", out, "--overwrite", "--resume")
    resumed = geosharing.open_result(out)
    assert "Resuming" in done.stderr and resumed.warnings == whole.warnings
    assert_same(whole, resumed)
    assert not list(bundled.cache_folder().glob("runs/*/*"))


class Interrupting(journal.Listener):
    def __init__(self, after):
        self.after, self.notices = after, []

    def progress(self, label, done, total):
        if label == self.after and done == 2:
            raise KeyboardInterrupt

    def notice(self, message):
        self.notices.append(str(message))


@pytest.mark.parametrize(
    ("power_dbw", "said"), [(-1, "Resuming: 2 parts"), (5, "Nothing was saved")]
)
@pytest.mark.parametrize("azimuth_deg", [180, None])
def test_saved_work_is_used_only_for_the_same_inputs(power_dbw, said, azimuth_deg, tmp_path):
    def run(dbw, listener, **more):
        masts = table(
            *(at(20 + k / 10, 50, "sf1486-central-omni", power_dbw=dbw) for k in range(3))
        )
        with journal.recording(listener):
            return geosharing.siting_map(
                transmitters=masts,
                receiver="sf1486-vsat-1.8m",
                receiver_azimuth_deg=azimuth_deg,
                resolution_m=2000,
                **more,
            )

    with pytest.raises(KeyboardInterrupt):
        run(-1, Interrupting("Mapping the interference"), out=tmp_path / "r.gpkg")
    listener = Interrupting(None)
    resumed = run(power_dbw, listener, out=tmp_path / "r.gpkg", resume=True)
    assert any(said in notice for notice in listener.notices)
    assert_same(run(power_dbw, None), resumed)


def run_scene(name, **more):
    study, options, _ = SCENES[name]
    return getattr(geosharing, study)(**options, **more)


plain_run = cache(run_scene)


@pytest.mark.parametrize("name", SCENES)
def test_an_interrupted_study_resumes_to_the_same_result_and_messages(name, tmp_path):
    with journal.recording(Interrupting(SCENES[name][2])), pytest.raises(KeyboardInterrupt):
        run_scene(name, out=tmp_path / "r.gpkg")
    with journal.recording(listener := Interrupting(None)):
        resumed = run_scene(name, out=tmp_path / "r.gpkg", resume=True)
    assert sum("Resuming" in notice for notice in listener.notices) == 1
    assert_same_in_full(plain_run(name), resumed)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler on loopback, and two workers in processes of their own."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as local:
        words = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            local.scheduler_address,
            "--host",
            "127.0.0.1",
        ]
        words += [
            "--nthreads",
            "1",
            "--no-nanny",
            "--no-dashboard",
            "--local-directory",
            tmp_path_factory.mktemp("dask"),
        ]
        workers = [subprocess.Popen(words, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            local.wait_for_workers(2, timeout=120)
            yield local, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.parametrize(
    "example", ["siting-map", "border-check-ground", "exclusion-zone", "coordination-contour"]
)
def test_a_cluster_gives_the_numbers_of_this_machine(cluster, example):
    here, there = (
        geosharing.run(EXAMPLES / f"{example}.toml", scheduler=address)
        for address in (None, cluster[0].scheduler_address)
    )
    assert_same(here, there)
    assert (there.warnings, there.checksums) == (here.warnings, here.checksums)


@pytest.mark.parametrize("name", list(SCENES)[1:])  # the first two differ only in the stage
def test_a_cluster_gives_the_result_and_messages_of_this_machine(cluster, name):
    with journal.recording(listener := Interrupting(None)):
        there = run_scene(name, scheduler=cluster[0].scheduler_address)
    assert not any("not split up" in notice for notice in listener.notices)
    assert_same_in_full(plain_run(name), there)


def test_a_cluster_finds_the_same_worst_pointings(cluster):
    haps = table(*(at(20 + k / 3, 50, "f1609-haps-28ghz", beam_count=7) for k in range(3)))
    scene = {"haps": haps, "receiver": "f1609-subscriber-28ghz", "resolution_m": 10_000}
    there = geosharing.siting_map(**scene, scheduler=cluster[0].scheduler_address)
    assert_same(geosharing.siting_map(**scene), there)


def test_a_worker_killed_during_the_run_changes_nothing(cluster, study, whole):
    local, workers = cluster

    class Killing(journal.Listener):
        def progress(self, label, done, total):
            if label == "Summing the paths" and done == 10:
                workers[0].kill()

    with journal.recording(Killing()):
        result = geosharing.run(study, scheduler=local.scheduler_address)
    assert workers[0].wait(5) == -9
    assert_same(whole, result)


def test_a_scheduler_that_is_not_an_address_is_refused(study):
    pytest.importorskip("distributed")
    with pytest.raises(
        geosharing.InputError, match='scheduler="nonsense://": no scheduler answers'
    ):
        geosharing.run(study, scheduler="nonsense://")


def test_a_client_that_cannot_connect_is_closed_at_once(monkeypatch):
    distributed = pytest.importorskip("distributed")
    made, start = [], distributed.Client.start

    def watched(client, **settings):
        made.append(client)
        start(client, **settings)

    monkeypatch.setattr(distributed.Client, "start", watched)
    with pytest.raises(geosharing.InputError):
        Cluster("nonsense://")
    assert [client.status for client in made] == ["closed"]


def test_a_cluster_that_loses_every_worker_says_so_and_then_stops(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("geosharing.runtime.cluster._LOOK_EVERY_S", 0.05)
    monkeypatch.setattr("geosharing.runtime.cluster._LOOKS_WITHOUT_WORKERS", 3)
    listener, said = journal.Listener(), []
    listener.notice = said.append
    settings = {
        "processes": False,
        "protocol": "tcp://",
        "dashboard_address": None,
        "silence_logs": 50,
    }
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", **settings) as local:
        ours = Cluster(local.scheduler_address)
        local.scale(0)
        local.sync(local._correct_state)
        with journal.recording(listener), pytest.raises(geosharing.InputError, match="have gone"):
            list(ours.map(abs, [1]))
        ours.close()
    assert [each.code for each in said] == ["waiting-for-workers"]
