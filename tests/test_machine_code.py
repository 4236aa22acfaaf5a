import os
import shutil
import subprocess
import sys

from geosharing.runtime import linking, machine_code, scalar_typing

FILES = {
    "__init__.py": "",
    "constants.py": "GAIN = 2",
    "inner.py": """from geosharing.constants import (
    GAIN,
)
from geosharing.runtime.machine_code import compiled
@compiled
def scaled(x): return x * GAIN
""",
    "outer.py": """from geosharing import inner
from geosharing.runtime.machine_code import compiled
@compiled
def total(x): return inner.scaled(x) + 1
""",
}
SCRIPT = "from geosharing.outer import total; print(total(10), len(total.stats.cache_hits))"


def test_a_change_two_imports_away_is_compiled_and_nothing_else_is(tmp_path):
    package = tmp_path / "geosharing"
    (package / "runtime").mkdir(parents=True)
    (package / "__init__.py").touch()
    for module in (machine_code, linking, scalar_typing):
        shutil.copy(module.__file__, package / "runtime")
    for name, text in FILES.items():
        (package / name).write_text(text)

    def value_and_cache_hits():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert value_and_cache_hits() == ["21", "0"]
    (package / "unrelated.py").write_text("GAIN = 5")
    assert value_and_cache_hits() == ["21", "1"]
    (package / "constants.py").write_text("GAIN = 3")
    assert value_and_cache_hits() == ["31", "0"]
