"""The time that a first P.452 study spends compiling, beside the released version's.

Each study runs twice from an empty cache of kernels. The first run's extra time is the compiling.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

from measuring import TERRAIN, measured
from released import released

VSAT = "name,lon,lat,preset,azimuth_deg,elevation_deg\nA,17.0,50.4,sf1486-vsat-1.8m,180,20\n"
MAST = (
    "name,lon,lat,height_m,power_dbw,frequency_mhz,bandwidth_mhz,pattern\n"
    "B,17.1,50.45,30,-10,3500,20,isotropic\n"
)


def studies(folder):
    vsat, mast = folder / "vsat.csv", folder / "mast.csv"
    vsat.write_text(VSAT)
    mast.write_text(MAST)
    return {
        "interference": ("--transmitters", mast, "--receivers", vsat),
        "exclusion-zone": (
            *("--receivers", vsat, "--interferer", "sf1486-terminal"),
            *("--radius-km", 5, "--resolution-m", 100),
        ),
        "border-check": ("--transmitters", mast, "--limit", "rr-5.430a", "--radius-km", 10),
    }


def compiling_s(python, folder, *words):
    """On the clock, and of CPU."""
    words = "-m", "geosharing", *words, "--terrain", TERRAIN, "--out", folder / "study.gpkg"
    with tempfile.TemporaryDirectory() as kernels:
        first, second = (python(*words, "--overwrite", NUMBA_CACHE_DIR=kernels) for _ in range(2))
    return first[1] - second[1], first[2] - second[2]


def main(folder):
    with released() as old:
        pythons = old.python, partial(measured, sys.executable)
        for python in pythons:  # Python's own compiling is done when a package is installed
            package = python("-c", "import geosharing; print(*geosharing.__path__)")[0].decode()
            python("-m", "compileall", "-q", package.strip())
        for study, words in studies(folder).items():
            (old_s, old_cpu_s), (new_s, new_cpu_s) = (
                compiling_s(python, folder, study, *words) for python in pythons
            )
            print(
                f"{study}: {new_s:.1f} s against {old_s:.1f} s, {new_s / old_s:.2f} of released "
                f"(at most 0.5); CPU {new_cpu_s:.1f} s against {old_cpu_s:.1f} s, "
                f"{new_cpu_s / old_cpu_s:.2f}"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
