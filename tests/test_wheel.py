"""The package as users get it: built from the source distribution, and installed elsewhere."""

import os
import re
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import geosharing

ROOT = Path(__file__).parents[1]
PROGRAM = """\
from pathlib import Path
import geosharing

reveal_type(geosharing.border_check(haps="platforms.csv", limit=["a", Path("b.toml")]))
geosharing.pfd_map(haps=Path("p.csv"), terrain="srtm", set={"height_m": 30}, time_percent=None)
geosharing.exclusion_zone(receivers="r.csv", interferer="t", shielding_db=20, propagation="own")
geosharing.border_check(haps="platforms.csv", neighbor="Italy")  # call-arg
geosharing.exclusion_zone(receivers="r.csv")  # call-arg
geosharing.back_off(haps="platforms.csv", objective="fiar")  # arg-type
geosharing.border_chek(haps="platforms.csv")  # attr-defined
"""


def python(*words, cwd, check=True, **variables):
    """Without the paths that would lead back to the checkout."""
    kept = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "MYPYPATH")}
    done = subprocess.run(
        [sys.executable, *words], cwd=cwd, env=kept | variables, capture_output=True, text=True
    )
    assert not (check and done.returncode), done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The Python and the site-packages of an environment that has the wheel and nothing else."""
    folder = tmp_path_factory.mktemp("wheel")
    python("-m", "hatchling", "build", "-t", "sdist", "-d", folder, cwd=ROOT)
    builder = venv.EnvBuilder(symlinks=os.name != "nt")
    builder.create(folder / "env")
    executable = builder.ensure_directories(folder / "env").env_exe
    [source], [packages] = folder.glob("*.tar.gz"), (folder / "env").glob("[Ll]ib/**/site-packages")
    # pip builds the wheel, with this environment's hatchling.
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir", "--no-compile"]
    python("-m", "pip", "install", *offline, "--target", packages, source, cwd=folder)
    return executable, packages


def test_mypy_sees_every_public_name_and_rejects_slips(installed, tmp_path):
    names = "".join(f"reveal_type(geosharing.{name})\n" for name in geosharing.__all__)
    (tmp_path / "program.py").write_text(PROGRAM + names)
    words = ["-m", "mypy", "--strict", "--python-executable", installed[0], "program.py"]
    said = python(*words, cwd=tmp_path, check=False)
    revealed = re.findall(r'Revealed type is "(.*)"', said)
    assert revealed[0] == "geosharing.result.Result"
    assert len(revealed) == 1 + len(geosharing.__all__) and "Any" not in revealed
    lines = enumerate(PROGRAM.splitlines(), 1)
    expected = [(str(number), line.split("# ")[1]) for number, line in lines if "# " in line]
    assert re.findall(r":(\d+): error: .*\[(.*)\]$", said, re.M) == expected, said
    assert 'Unexpected keyword argument "neighbor"' in said


def test_the_wheel_holds_the_data_and_runs_a_demo_study_on_it(installed, tmp_path):
    data = installed[1] / "geosharing" / "data"
    shipped, kept = ({p.relative_to(top) for p in top.rglob("*")} for top in (data, ROOT / "data"))
    assert shipped == kept
    code = "import geosharing; from geosharing.bundled import DEMO; print(DEMO)\n"
    code += "print(geosharing.run(DEMO / 'border-check.toml', neighbour='Italy').exceeded)"
    said = python("-c", code, cwd=tmp_path, PYTHONPATH=str(installed[1]))
    assert said.splitlines() == [str(data / "demo"), "True"]
