"""`interference` gives the same answers by the ways that it takes for many stations."""

import numpy as np
import pandas as pd
import pytest

import geosharing
from geosharing import bundled
from support.scenes import at, hill, table, write_ground

SECTOR = {"pattern": "f1336-sector", "gain_dbi": 15, "azimuth_beamwidth_deg": 65}
SECTOR |= {"bandwidth_mhz": 20, "power_dbw": 0}
EAR = {"pattern": "isotropic", "frequency_mhz": 3500, "bandwidth_mhz": 100, "height_m": 20}
EAR |= {"noise_temperature_k": 290, "criterion_db": -10}


@pytest.fixture(scope="module")
def masts():
    """40 masts, with three sectors on each of two carriers; the second is lower on some."""
    places = np.random.default_rng(3).uniform([5.05, 44.05], [5.95, 44.95], (40, 2))
    return table(
        *(
            at(*place, azimuth_deg=azimuth, frequency_mhz=mhz, height_m=height_m, **SECTOR)
            for number, place in enumerate(places)
            for mhz, height_m in ((3470, 30), (3530, 30 - 10 * (number % 2)))
            for azimuth in (0, 120, 240)
        )
    )


def paths_from(transmitters):
    ears = table(at(5.3, 44.4, **EAR), at(5.8, 44.7, **EAR))
    result = geosharing.interference(
        transmitters=transmitters, receivers=ears, terrain=bundled.DEMO
    )
    return result.layers["paths"].set_index(["receiver", "transmitter"]).sort_index()


def test_a_register_gives_the_paths_that_its_rows_give_apart(masts):
    # Three places for each mast make enough paths for the quick way; a sixth of the rows do not.
    masts = pd.concat([masts.assign(lat=masts.lat + k / 100) for k in range(3)], ignore_index=True)
    masts["name"] = masts.index.astype(str)
    whole = paths_from(masts)
    apart = pd.concat([paths_from(masts[k::6]) for k in range(6)]).sort_index()
    assert whole.index.equals(apart.index) and len(whole) == 2 * len(masts)
    for column in ("loss_db", "tx_gain_dbi", "i_over_n_db", "frequency_mhz", "distance_km"):
        assert whole[column].values == pytest.approx(apart[column].values, abs=0.05)


def test_splitting_rows_changes_nothing_and_one_more_never_helps(masts):
    def summed_db(transmitters):
        level_db = paths_from(transmitters).i_over_n_db
        return 10 * np.log10((10 ** (level_db / 10)).groupby("receiver").sum().values)

    halves = masts.assign(power_dbw=-10 * np.log10(2))
    split = pd.concat([halves, halves.assign(name=halves.name + "b")])
    assert summed_db(split) == pytest.approx(summed_db(masts), abs=1e-6)
    assert (summed_db(masts) >= summed_db(masts[:-1])).all()


def test_many_receivers_need_terrain_only_under_their_paths(tmp_path):
    """Two neighbours lie on either side of a hole in the terrain, which no path crosses."""

    def height_m(lon, lat):
        hole = (abs(lon - 17.5) < 0.035) & (abs(lat - 50.545) < 0.025)
        return np.where(hole, np.nan, hill(17.3, 50.3, 500, 10)(lon, lat))

    terrain = write_ground(tmp_path / "dem.tif", (16.9, 49.4, 18.1, 50.7), height_m, 1 / 300)
    mast = table(at(17.5, 50.3, frequency_mhz=3500, height_m=30, azimuth_deg=0, **SECTOR))
    others = [at(17.5, 49.45 + k / 200, **EAR) for k in range(145)]
    scene = {"transmitters": mast, "terrain": terrain}
    ears = table(
        at(17.445, 50.58, **EAR), at(17.555, 50.58, **EAR), at(16.99, 49.5, **EAR), *others
    )
    many, few = (
        geosharing.interference(receivers=each, **scene).layers["receivers"].set_index("name")
        for each in (ears, ears[:5])
    )
    assert many.i_over_n_db[few.index].values == pytest.approx(few.i_over_n_db.values, abs=0.01)
    with pytest.raises(geosharing.InputError, match="no heights for land"):
        geosharing.interference(receivers=ears.replace({"lon": {17.555: 17.5}}), **scene)
