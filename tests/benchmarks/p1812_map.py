"""A P.1812 loss map of the Sudetes beside P.452's: its time, and its cells against single paths."""

import time

import numpy as np
from measuring import TERRAIN

import geosharing
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.propagation.model import PathSetup
from geosharing.propagation.registry import model_class
from geosharing.terrain.dem import Dem
from geosharing.terrain.landscape import Landscape, Site
from geosharing.terrain.profiles import cut_profile, middle_latitude_deg

LON, LAT, MAST_M, RECEIVER_M = 17.0, 50.4, 10, 10
RADIUS_M, CELL_M, STEP_M = 49_980, 60, 30.0
REPEATS = 3


def main():
    grid, site = Grid.covering(Plane(LON, LAT), RADIUS_M, RADIUS_M, CELL_M), Site(LON, LAT, MAST_M)
    heights = Dem.open([TERRAIN]).load(grid.plane, grid.outline)
    landscape = Landscape.over(grid.plane, grid.outline, heights)
    setup = PathSetup(site, 3500, "vertical", 20, landscape, STEP_M)

    def loss_map(name, cells):
        model = model_class(name)(Atmosphere())
        return model.on_map(setup, cells, RECEIVER_M).loss_db().reshape(cells.shape)

    def alone_db(name, profile):
        return getattr(geosharing, f"{name}_loss")(
            profile,
            frequency_mhz=3500,
            time_percent=20,
            tx_height_m=MAST_M,
            rx_height_m=RECEIVER_M,
            latitude_deg=middle_latitude_deg(profile),
        ).loss_db

    maps, times = {}, {"p452": [], "p1812": []}
    loss_map("p452", Grid.covering(grid.plane, 600, 600, CELL_M))  # compiles for both
    for name in list(times) * REPEATS:
        start = np.array([time.perf_counter(), time.process_time()])
        maps[name] = loss_map(name, grid)
        times[name].append([time.perf_counter(), time.process_time()] - start)

    east = cut_profile(landscape, site, earth.travel(LON, LAT, 90, RADIUS_M), STEP_M)
    middle = grid.rows // 2
    row, column = np.random.default_rng(0).integers(0, grid.rows, (2, 1000))
    places = zip(*grid.plane.lonlat_deg(grid.x_m[column], grid.y_m[row]), strict=True)
    profiles = [cut_profile(landscape, site, place, STEP_M) for place in places]
    for name, loss_db in maps.items():
        same_db = [alone_db(name, east[: 2 * cells + 1]) for cells in range(5, middle + 1)]
        apart_db = abs(loss_db[row, column] - [alone_db(name, each) for each in profiles])
        median_db, most_db, worst_db = np.percentile(apart_db, [50, 90, 100])
        print(
            f"{name}, {grid.rows} × {grid.columns} cells: {np.min(times[name], 0)[0]:.2f} s. On "
            f"the same profile within {abs(loss_db[middle, middle + 5 :] - same_db).max():.4f} dB; "
            f"on their own, median {median_db:.2f}, 90 % {most_db:.2f}, at most {worst_db:.1f} dB"
        )
    clock, cpu = np.min(times["p1812"], 0) / np.min(times["p452"], 0)
    print(f"P.1812 takes {clock:.2f}× the time of P.452 (at most 1.2), and {cpu:.2f}× the CPU.")


if __name__ == "__main__":
    main()
