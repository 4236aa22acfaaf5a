"""Trial and error in a real QGIS window: repeats, the live panel, and 200 edits.

python tests/benchmarks/qgis_loop.py [repeats] [drops] [edits]

GEOSHARING_TEST_QGIS chooses the QGIS, as for the plugin's tests. The platform has 700 beams and
stands in southern Poland, with every neighbour in view. The zone is 50 km wide on 3″ terrain.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from measuring import TERRAIN, THREADS

from support import real_qgis

PLATFORM, DISH = (19.0, 50.3), (17.0, 50.4)
SCENES = {"border-check": PLATFORM, "pfd-map": PLATFORM, "exclusion-zone": DISH}
CHECKS = {
    "every rule and neighbour": {},
    "one limit": {"limit": "m1456-cochannel"},
    "one neighbour": {"neighbour": "Czechia"},
}


def repeats(call, folder):
    for name, settings in CHECKS.items():
        times = call("timing.repeats", folder, *PLATFORM, settings, 7)
        command_s, *others = map(median, zip(*times, strict=True))
        run, loaded = (f"{seconds:.2f} s ({seconds / command_s:.2f})" for seconds in others)
        print(f"{name}: the command {command_s:.2f} s; in QGIS {run}, and loaded {loaded}")


def drops(call, folder):
    for study, place in SCENES.items():
        found, stall_s = call("timing.drops", study, *place, TERRAIN, 8)
        coarse, drawn, exact = (
            f"{median(each):.2f} s (at most {max(each):.2f})" for each in zip(*found, strict=True)
        )
        print(f"{study}: coarse {coarse}, drawn {drawn}, exact {exact}; stall {stall_s:.2f} s")


def edits(call, folder):
    for study in ("border-check", "exclusion-zone"):
        mb, files = zip(*call("timing.edits", study, *SCENES[study], TERRAIN, 200), strict=True)
        print(f"{study}, every 20 edits: {[round(each) for each in mb]} MB, {files} files")


def main():
    with tempfile.TemporaryDirectory() as name, real_qgis.screen() as screen:
        folder, threads = Path(name), {"NUMBA_NUM_THREADS": str(THREADS)}
        with real_qgis.window(
            real_qgis.installed(folder) | screen | threads, folder / "log"
        ) as call:
            call("timing.ready")
            for part in (edits, drops, repeats):
                if part.__name__ in sys.argv or len(sys.argv) == 1:
                    part(call, folder)


if __name__ == "__main__":
    main()
