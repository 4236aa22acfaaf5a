"""231 platforms of 367 beams on a 1000 × 1000 map of I/N, beside the direct sum at some cells."""

import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import study

import geosharing
from support import plain
from support.scenes import cells

SAMPLES = 300


def direct_db(fleet, beams, lon, lat):
    """Into the omnidirectional base station of F.1609, in its worst colour."""
    by_colour = np.zeros((4, len(lon)))
    for haps in fleet.itertuples():
        above, own = (
            plain.ecef(haps.geometry.x, haps.geometry.y, 20_000),
            beams[beams.haps == haps.name],
        )
        up = plain.unit(plain.ecef(haps.geometry.x, haps.geometry.y, 30_000) - above)
        _, elevation, range_m = plain.look(lon, lat, 10, above)
        arrival = plain.apparent_deg(np.maximum(elevation, -2), 0.01)
        gas_db = [plain.f1609_gas_db(28, *each, 0.01) for each in zip(lat, arrival, strict=True)]
        path_db = (
            plain.f1336_omni_dbi(elevation, 15) - plain.free_space_db(range_m, 28_000) - gas_db
        )
        seen = arrival >= -np.degrees(np.sqrt(20 / 8_495_000))
        each_w = 10 ** (
            (plain.s672_eirp_dbw(above, up, own, plain.ecef(lon, lat, 10)).T + path_db) / 10
        )
        by_colour += [each_w[own.colour == k].sum(axis=0) * seen for k in (1, 2, 3, 4)]
    return 10 * np.log10(by_colour.max(axis=0)) - 0.5 - 13.01 + 137.93


def main(folder):
    fleet = geosharing.fleet(centre_lon=10, centre_lat=47, out=folder / "fleet.gpkg")
    words = (
        "siting-map",
        "--haps",
        fleet.path,
        "--centre-lon",
        10,
        "--centre-lat",
        47,
        "--overwrite",
    )
    words += "--radius-km", 500, "--out", folder / "map.gpkg", "--receiver"
    study(*words, "f1609-base-b-28ghz", "--resolution-m", 9000)  # fills numba's cache
    turning = study(
        *words, "f1609-subscriber-28ghz", "--pointing", "worst-case", "--resolution-m", 1000
    )
    seconds, gb = study(*words, "f1609-base-b-28ghz", "--resolution-m", 1000)
    raster = geosharing.open_result(folder / "map.gpkg").rasters["i_over_n"]
    lon, lat, mapped_db = cells(raster, SAMPLES)
    beams = geosharing.pfd_map(haps=fleet.path, resolution_m=100_000).layers["beams"]
    start = time.perf_counter()
    error_db = abs(direct_db(fleet.layers["haps"], beams, lon, lat) - mapped_db).max()
    direct_s = (time.perf_counter() - start) * raster.values.size / SAMPLES
    print(
        f"{len(beams):,} beams, {raster.values.size:,} cells: {seconds:.1f} s (under 60), "
        f"{gb:.2f} GB (2)"
    )
    print(
        f"  within {error_db:.3f} dB of the direct sum (0.1), and {direct_s / seconds:.0f}× as fast"
    )
    print(f"For a dish turned to the worst platform: {turning[0]:.1f} s, {turning[1]:.2f} GB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
