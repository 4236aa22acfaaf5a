import numpy as np
import pytest

from geosharing.errors import InputError
from geosharing.propagation.refractivity_maps import RefractivityMaps


@pytest.fixture
def folder(tmp_path):
    lon, lat = np.meshgrid(np.linspace(0, 360, 241), np.linspace(90, -90, 121))
    np.savetxt(tmp_path / "DN50.TXT", 45 + lat / 10, "%.3f")
    np.savetxt(tmp_path / "n050.txt", 300 + lon / 10, "%.3f")
    return tmp_path


@pytest.mark.parametrize(
    ("place", "expected"),
    [((17, 50.4), (50.04, 301.7)), ((-0.5, -33), (41.7, 335.95)), ((180, 90), (54, 318))],
)
def test_the_maps_are_interpolated(folder, place, expected):
    assert RefractivityMaps.open(folder).at(*place) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("content", [b"", b"45 45\n45 45\n", b"<html>", b"\xff\xfe\x00"])
def test_a_damaged_map_is_refused(folder, content):
    (folder / "DN50.TXT").write_bytes(content)
    with pytest.raises(InputError, match="DN50"):
        RefractivityMaps.open(folder)


def test_a_missing_map_is_named(tmp_path):
    with pytest.raises(InputError, match="DN50"):
        RefractivityMaps.open(tmp_path / "nowhere")
