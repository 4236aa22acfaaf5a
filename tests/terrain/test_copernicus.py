"""Downloads, from a server on this machine."""

import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest

from geosharing.errors import InputError
from geosharing.geometry.plane import Plane, disc
from geosharing.runtime import journal
from geosharing.terrain import copernicus, download
from geosharing.terrain.dem import Dem
from support.elevation import load, write_around, write_ground
from support.journal import credits_in, warnings_in

LIST = "/copernicus-dem-90m/tileList.txt"
SQUARES = {"N50_00_E016": (16, 50), "N50_00_E017": (17, 50), "N38_00_W010": (-10, 38)}
HOME, PAGE = (16.5, 50.5), b"<html><body>Please sign in</body></html>"


def path_of(square, spacing_m=90):
    name = f"Copernicus_DSM_COG_{ {30: 10, 90: 30}[spacing_m] }_{square}_00_DEM"
    return f"/copernicus-dem-{spacing_m}m/{name}/{name}.tif"


TILE = path_of("N50_00_E016")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        path = urlsplit(self.path).path
        body, waiting = self.server.files.get(path), self.server.faults.get(path)
        fault = waiting.pop(0) if waiting else None
        if fault == "silence":
            self.rfile.read(1)  # until the client gives up
        elif fault == "hang-up":
            self.close_connection = True
        elif isinstance(fault, int) or body is None:
            self.send_error(fault or 404)
        else:
            body = {"page": PAGE, "other": self.server.files[path_of("N50_00_E017")]}.get(
                fault, body
            )
            self.send_response(200)
            if fault != "cut-unannounced":
                self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            third = len(body) // 3  # of the list, a whole line
            self.wfile.write(body[: {"cut": third, "cut-unannounced": third + 9}.get(fault)])

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Plateaus as high as their product's spacing, with the real tiles' corners but few pixels."""
    names = [path_of(square).split("/")[2] for square in SQUARES]
    found = {LIST: "".join(f"{name}\r\n" for name in names).encode()}
    file = tmp_path_factory.mktemp("tiles") / "a.tif"
    for square, (west, south) in SQUARES.items():
        for spacing_m, count in ((30, 360), (90, 120)):
            grid = west, south + 1, (1 / count,) * 2, (count,) * 2
            write_ground(file, lambda lon, lat, height_m=spacing_m: height_m, *grid)
            found[path_of(square, spacing_m)] = file.read_bytes()
    return found


@pytest.fixture
def serve(files):
    servers = []

    def start():
        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.files, server.faults, server.asked = dict(files), {}, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture(autouse=True)
def server(serve, tmp_path, monkeypatch):
    server = serve()
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("GEOSHARING_COPERNICUS_URL", server.url + "/")
    monkeypatch.setenv("GEOSHARING_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(download, "RETRY_PAUSES_S", (0, 0))
    return server


def cached(tmp_path):
    return sorted(file.name for file in (tmp_path / "cache").rglob("*") if file.is_file())


def test_only_the_tiles_needed_are_fetched_and_only_once(server):
    class Progress(journal.Listener):
        def progress(self, label, done, total):
            steps.append((label, done, total))

    steps = []
    with journal.recording(Progress()):
        heights, notes = load(["copernicus-90"], 17, 50.5, 20_000)
    assert heights.at([16.8, 16.999, 17.2], 50.5) == pytest.approx(90)
    assert ("Downloading terrain", 2, 2) in steps
    assert "Copernicus WorldDEM-90 © DLR" in credits_in(notes)[0]
    assert "any liability for any use of the Copernicus WorldDEM-90." in credits_in(notes)[0]
    assert (len(notes.files), warnings_in(notes)) == (2, [])
    assert credits_in(load(["copernicus-90"], *HOME, 5000)[1]) == credits_in(notes)
    assert sorted(server.asked) == [TILE, path_of("N50_00_E017"), LIST]


def test_the_sea_is_what_the_list_lacks(server):
    heights, _ = load(["copernicus-30"], -9.8, 38.7, 30_000)
    assert heights.at([-9.5, -10.1], 38.7) == pytest.approx([30, 0])
    assert server.asked == [LIST, path_of("N38_00_W010", 30)]


def test_land_that_the_list_lacks_is_still_missing():
    with pytest.raises(InputError, match="N49E016"):
        load(["copernicus-90"], 16.5, 50.1, 30_000)


def test_a_gap_in_glo_30_is_filled_from_glo_90_and_remembered(server):
    del server.files[path_of("N50_00_E017", 30)]
    for _ in range(2):
        heights, notes = load(["copernicus-30"], 17, 50.5, 20_000)
        assert heights.at([16.8, 17.2], 50.5) == pytest.approx([30, 90])
        assert warnings_in(notes) == [
            "Copernicus has no 30 m terrain for N50E017; 90 m was used there."
        ]
        assert (len(credits_in(notes)), len(server.asked)) == (2, 4)


def test_own_files_come_first_and_downloads_fill_the_rest(server, tmp_path):
    own = write_around(tmp_path / "own.tif", lambda lon, lat: 1000, 16.8, 50.5)
    load(["copernicus-30", own], 16.8, 50.5, 5000)
    assert server.asked == []
    heights, _ = load(["copernicus-30", own], 16.9, 50.5, 12_000, unit="ft")
    assert heights.at([16.9, 16.98, 17.05], 50.5) == pytest.approx([304.8, 30, 30])


FAULTS = [500, 503, 429, "page", "cut", "cut-unannounced", "hang-up", "other"]


@pytest.mark.parametrize("path", [TILE, LIST])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_passing_fault_is_retried(server, path, fault):
    server.faults[path] = [fault] * 2
    assert load(["copernicus-90"], *HOME, 5000)[0].at(*HOME) == pytest.approx(90)
    assert server.asked.count(path) == 3


@pytest.mark.parametrize("path", [TILE, LIST])
@pytest.mark.parametrize("fault", [403, 404, *FAULTS])
def test_a_lasting_fault_is_never_sea_and_never_cached(server, tmp_path, path, fault):
    server.faults[path] = [fault] * 3
    with pytest.raises(InputError, match=path):
        load(["copernicus-90"], *HOME, 5000, missing_is_sea_level=True)
    assert cached(tmp_path) == (["tileList.txt"] if path == TILE else [])
    assert server.asked.count(path) == (1 if fault in (403, 404) else 3)
    server.faults.clear()
    assert load(["copernicus-90"], *HOME, 5000)[0].at(*HOME) == pytest.approx(90)


@pytest.mark.parametrize("fault", [403, 503, "silence"])
def test_only_a_404_means_that_glo_30_lacks_a_tile(server, monkeypatch, fault):
    load(["copernicus-90"], *HOME, 5000)
    monkeypatch.setattr(download, "TIME_OUT_S", 0.1)
    server.faults[path_of("N50_00_E016", 30)] = [fault] * 3
    with pytest.raises(InputError, match="cannot be downloaded"):
        load(["copernicus-30"], *HOME, 5000)


def test_a_reply_that_is_far_too_long_is_dropped(monkeypatch):
    monkeypatch.setattr(download, "LARGEST_FILE_BYTES", 10_000)
    with pytest.raises(InputError, match="over 10,000 bytes"):
        load(["copernicus-90"], *HOME, 5000)


def test_too_many_tiles_are_refused_before_the_first(server, monkeypatch):
    monkeypatch.setitem(copernicus.MOST_NEW_TILES, 30, 1)
    with pytest.raises(InputError, match=r'needs 2 new tiles.*terrain="copernicus-90"'):
        load(["copernicus-30"], 17, 50.5, 20_000)
    assert server.asked == [LIST]


def test_a_cache_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "cache").write_text("a file in the way")
    with pytest.raises(InputError, match="set GEOSHARING_CACHE"):
        load(["copernicus-90"], *HOME, 5000)


def test_a_mirror_must_be_a_web_address(monkeypatch):
    monkeypatch.setenv("GEOSHARING_COPERNICUS_URL", "tiles")
    with pytest.raises(InputError, match="must begin with http"):
        load(["copernicus-90"], *HOME, 5000)


def test_the_proxy_of_the_environment_is_used(server, serve, monkeypatch):
    proxy = serve()
    monkeypatch.delenv("no_proxy")
    monkeypatch.setenv("http_proxy", proxy.url)
    load(["copernicus-90"], *HOME, 5000)
    assert (proxy.asked, server.asked) == ([server.url + LIST, server.url + TILE], [])


def test_threads_fetch_a_tile_once(server):
    dem = Dem.open(["copernicus-90"])
    threads = [threading.Thread(target=dem.load, args=[Plane(*HOME), disc(99)]) for _ in range(6)]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert server.asked == [LIST, TILE]


def test_processes_share_the_cache(tmp_path):
    script = (
        "from geosharing.terrain.copernicus import tiles_for\n"
        "print(flush=True); input()\n"
        "assert len(tiles_for({(16, 50), (17, 50)}, 90)) == 2"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    children = [subprocess.Popen([sys.executable, "-c", script], **pipes) for _ in range(2)]
    for child in children:
        child.stdout.readline()
    for child in children:  # both are ready: start them together
        child.stdin.write(b"\n")
    for child in children:
        child.communicate(timeout=60)
        assert child.returncode == 0
    assert len(cached(tmp_path)) == 3
