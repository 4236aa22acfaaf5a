"""docs/inputs.md keeps up with the models."""

from pathlib import Path

from geosharing.io.tables import sizes
from geosharing.radio.antennas import PATTERN_NAMES
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.stations import Beam, Haps

PAGE = (Path(__file__).parents[2] / "docs" / "inputs.md").read_text("utf-8")


def test_every_column_and_pattern_is_listed():
    names = {*GroundStation.model_fields, *Haps.model_fields, *Beam.model_fields, *PATTERN_NAMES}
    assert {name for name in names if f"`{name}`" not in PAGE} == set()


def test_the_limits_are_those_in_force():
    for limit in (sizes.MOST_ROWS, sizes.MOST_BYTES // 10**6, sizes.MOST_SHEET_CELLS):
        assert f"| {limit:,} " in PAGE
