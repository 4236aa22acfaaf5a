"""What a release stored must open in every later one."""

from pathlib import Path

import numpy as np
import pytest

import geosharing

FORMATS = sorted((Path(__file__).parent / "stored").iterdir())


@pytest.mark.parametrize("folder", FORMATS, ids=lambda path: path.name)
def test_a_stored_map_opens_whole_and_its_study_and_stations_still_run(folder):
    stored = geosharing.open_result(folder / "pfd-map.gpkg")
    assert {name: len(table) for name, table in stored.layers.items()}.items() >= {
        "beams": 7,
        "input_haps": 1,
    }.items()
    for source in ("pfd-map.gpkg", "study.toml"):
        np.testing.assert_allclose(
            geosharing.run(folder / source).rasters["pfd"].values,
            stored.rasters["pfd"].values,
            atol=0.01,
        )


@pytest.mark.parametrize("folder", FORMATS, ids=lambda path: path.name)
def test_stored_verdicts_repeat_and_keep_their_columns(folder, tmp_path):
    file = folder / "border-check.gpkg"
    stored, repeated = geosharing.open_result(file), geosharing.run(file)
    for name, table in stored.layers.items():
        assert set(table.columns) <= set(repeated.layers[name].columns)
    assert list(repeated.layers["verdicts"].margin_db) == pytest.approx(
        list(stored.layers["verdicts"].margin_db), abs=0.01
    )
    assert "Opole" in geosharing.write_report(file, tmp_path / "report.html").read_text(
        encoding="utf-8"
    )
