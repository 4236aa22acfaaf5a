from copy import deepcopy

import pandas as pd
import pytest

import geosharing

NAMES = ["<b>A&B</b>", "_$x^{$", "Noise"]


@pytest.fixture(scope="session")
def _saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("private folder")
    stations = {"name": NAMES, "lon": [5.32, 5.5, 5.7], "lat": 44.3, "preset": "sf1486-vsat-1.8m"}
    table = pd.DataFrame(stations).assign(satellite_lon_deg=-27.5, shielding_db=[0, 60, 70])
    table.to_csv(folder / "my vsats.csv", index=False)
    source = {"name": ["FWA"], "lon": [5.3], "lat": [44.3], "preset": ["sf1486-central-omni"]}
    return geosharing.interference(
        transmitters=pd.DataFrame(source),
        receivers=folder / "my vsats.csv",
        propagation="free-space",
        out=folder / "result.gpkg",
    )


@pytest.fixture
def result(_saved):
    """An interference study, exceeded at its first receiver only."""
    return deepcopy(_saved)
