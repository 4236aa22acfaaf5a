import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from geosharing.cli.inspection import inspect


@pytest.mark.parametrize(
    ("name", "kind", "first"),
    [
        ("border-line.geojson", "borders", {"name": "Czechia", "shape": "line"}),
        ("no-iso.geojson", "borders", {"name": "France", "also_called": ["fr", "fra"]}),
        # A day has 1440 minutes, and it makes 12.2347 turns in one.
        ("name-with-digit.tle", "orbits", {"name": "2 SISTERS", "period_min": 117.7}),
    ],
)
def test_inspect_describes_borders_and_orbits(name, kind, first):
    file = Path(__file__).parents[1] / "cases" / "files" / name
    found = json.loads(CliRunner().invoke(inspect, [str(file), "--json"]).output)
    assert found["kind"] == kind
    for key, value in first.items():
        expected = pytest.approx(value, abs=0.05) if isinstance(value, float) else value
        assert found["details"][0][key] == expected
