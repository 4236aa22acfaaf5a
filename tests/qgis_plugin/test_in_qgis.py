"""The plugin in real QGIS. The functions `check_*` of inside/ run there, each as a test."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from geosharing.cli.main import commands
from geosharing.io.study_files import read_study_file
from geosharing.options import STUDIES, declaration
from geosharing.qgis import profiles
from geosharing.result import open_result

EXAMPLES = Path(__file__).parents[2] / "examples"
STUDY_FILES = sorted(EXAMPLES.glob("*.toml"))
CHECKS = [
    f"{path.stem}.{name}"
    for path in sorted(Path(__file__).with_name("inside").glob("*.py"))
    for name in re.findall(r"^def (check_\w+)", path.read_text("utf-8"), re.MULTILINE)
]


def on_the_command_line(out, *words):
    outcome = CliRunner().invoke(commands, [*map(str, words), f"--out={out}"])
    assert outcome.exit_code == 0, outcome.exception
    return open_result(out)


def assert_same_numbers(result, expected):
    assert list(result.layers) == list(expected.layers)
    for name, table in expected.layers.items():
        pd.testing.assert_frame_equal(result.layers[name], table, rtol=1e-9, obj=name)
    for name, raster in expected.rasters.items():
        np.testing.assert_array_equal(result.rasters[name].values, raster.values)


def test_every_study_is_an_algorithm_with_its_options_names(in_qgis):
    found = in_qgis("studies.parameter_names")
    assert set(found) == {f"geosharing:{study}" for study in STUDIES}
    for study in STUDIES:
        assert {*declaration(study).model_fields, "out"} <= set(found[f"geosharing:{study}"])


def test_every_study_has_an_example_to_compare():
    assert {read_study_file(path)[0] for path in STUDY_FILES} == set(STUDIES)


@pytest.mark.parametrize("example", STUDY_FILES, ids=lambda path: path.stem)
def test_an_algorithm_gives_the_command_lines_numbers(in_qgis, example, example_result, folder):
    study, values, _ = read_study_file(example)
    expected = open_result(example_result(example.stem))
    out = folder / "resultado nº 1.gpkg"
    exceeded, warnings, sources = in_qgis("studies.run_and_load", study, values | {"out": out})
    assert_same_numbers(open_result(out), expected)
    grave = [each.text("qgis") for each in expected.messages if each.severity == "warning"]
    assert (exceeded, warnings) == (expected.exceeded, grave)
    loaded = [re.split("[=:]", source)[-1] for source in sources]
    assert sorted(loaded) == sorted([*expected.layers, *expected.rasters, "study"])


def test_qgis_process_takes_names_and_files_and_writes_a_report(
    qgis_program, qgis_environment, folder
):
    shutil.copy(EXAMPLES / "platforms.csv", folder / "plataformas ñ.csv")
    mask = folder / "máscara, mía.csv"
    mask.write_text("angle_deg,pfd_dbw_m2,bandwidth_khz\n0,-150,1000\n90,-150,1000\n")
    given = ["haps=plataformas ñ.csv", "limit=m1456-cochannel", f"limit={mask}", "radius_km=60"]
    command = [qgis_program("qgis_process"), "run", "geosharing:border-check", "--", *given]
    command += ["out=r.gpkg", "report=informe.html", "language=es"]
    done = subprocess.run(command, cwd=folder, env=qgis_environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    flags = ["--haps", EXAMPLES / "platforms.csv", "--limit=m1456-cochannel", "--limit", mask]
    expected = on_the_command_line(folder / "c.gpkg", "border-check", *flags, "--radius-km=60")
    assert_same_numbers(open_result(folder / "r.gpkg"), expected)
    assert 'lang="es"' in (folder / "informe.html").read_text("utf-8")


@pytest.mark.parametrize("check", CHECKS)
def test_inside(in_qgis, check, folder):
    in_qgis(check, folder)


def test_qt_reads_the_settings_that_install_writes(in_qgis, folder, monkeypatch):
    program = 'C:\\Users\\José, "Ñandú" 📡\\abc;1\\python.exe'
    monkeypatch.setattr(sys, "executable", program)
    profiles.install({"__init__.py": b""}, folder)
    assert in_qgis("engines.read_setting", next(folder.rglob("QGIS3.ini"))) == {
        "PythonPlugins/geosharing_qgis": "true",
        "geosharing/engine": program,
    }
