"""What the benchmarks share. Each measurement is a process of its own, with 2 threads."""

import os
import subprocess
import sys
import time
from pathlib import Path

DATA = Path(os.environ.get("GEOSHARING_TEST_DATA", Path(__file__).parents[3] / "shared" / "data"))
TERRAIN = DATA / "terrain"
THREADS = 2

sys.path.insert(0, str(Path(__file__).parents[1]))  # for the tests' plain formulas


def measured(*command, **environment):
    """A process's output, its seconds on the clock and of CPU, and its peak memory in GB."""
    start, threads = time.perf_counter(), {"NUMBA_NUM_THREADS": str(THREADS)}
    child = subprocess.Popen(
        map(str, command), stdout=subprocess.PIPE, env=os.environ | threads | environment
    )
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return (
        output,
        time.perf_counter() - start,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / 1e6,
    )


def study(*words, **environment):
    """A command's seconds on the clock and its peak memory in GB."""
    _, seconds, _, gb = measured(sys.executable, "-m", "geosharing", *words, **environment)
    return seconds, gb
