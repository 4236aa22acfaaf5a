"""A model from outside the package's own list serves the studies, through the seam alone."""

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

import geosharing
from geosharing.propagation import registry
from geosharing.propagation.model import Losses, PropagationModel

GEOD = Geod(ellps="WGS84")


class FourthPower(PropagationModel):
    """120 dB at 1 km, and 40 dB more for each decade."""

    title = "The fourth-power law"
    frequency_range_mhz = (1000.0, 6000.0)
    uses_profile = False
    uses_climate = False

    def to_points(self, setup, lon_deg, lat_deg, height_m):
        start = np.broadcast_arrays(setup.site.lon_deg, setup.site.lat_deg, lon_deg)[:2]
        azimuth_deg, back_deg, distance_m = GEOD.inv(*map(np.array, start), lon_deg, lat_deg)
        level, loss_db = 0 * distance_m, self.least_loss_db(setup, distance_m)
        return Losses(distance_m, azimuth_deg % 360, back_deg % 360, level, level, loss_db)

    def least_loss_db(self, setup, distance_m):
        return 120 + 40 * np.log10(np.maximum(distance_m, 1) / 1000)


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setitem(registry.MODELS, "fourth-power", FourthPower)


def station(name, lon, lat, **columns):
    usual = {"height_m": 10, "frequency_mhz": 3500, "bandwidth_mhz": 1, "pattern": "isotropic"}
    return pd.DataFrame([{"name": name, "lon": lon, "lat": lat} | usual | columns])


MAST = station("Mast", 17.6, 50.5, power_dbw=10)
NOISE_DBW = 10 * np.log10(1.380649e-23 * 100 * 1e6)
LISTENER = {"noise_temperature_k": 100, "criterion_db": -10}


def test_interference():
    lon, lat, _ = GEOD.fwd(17.6, 50.5, 70, 10_000)
    receivers = station("Dish", lon, lat, **LISTENER)
    result = geosharing.interference(
        transmitters=MAST, receivers=receivers, propagation="fourth-power"
    )
    assert result.layers["receivers"].i_over_n_db[0] == pytest.approx(
        10 - 160 - NOISE_DBW, abs=0.01
    )


def test_exclusion_zone():
    result = geosharing.exclusion_zone(
        receivers=station("Dish", 17.3, 50.7, **LISTENER),
        interferer=MAST.drop(columns=["lon", "lat"]),
        propagation="fourth-power",
        resolution_m=100,
    )
    radius_km = 10 ** ((10 - 120 - NOISE_DBW + 10) / 40)
    assert result.layers["radials"].distance_km.to_numpy() == pytest.approx(radius_km, rel=0.01)
    assert result.layers["zones"].area_km2[0] == pytest.approx(np.pi * radius_km**2, rel=0.02)


def test_border_check():
    result = geosharing.border_check(
        transmitters=MAST,
        limit="rr-5.430a",
        neighbour="Czechia",
        propagation="fourth-power",
        radius_km=60,
    )
    [verdict] = result.layers["verdicts"].itertuples()
    area_db_m2 = 10 * np.log10((299.792458 / 3500) ** 2 / (4 * np.pi))
    in_4_khz_dbw = 10 + 10 * np.log10(0.004)
    expected = in_4_khz_dbw - 120 - 40 * np.log10(verdict.distance_km) - area_db_m2
    assert verdict.pfd_dbw_m2 == pytest.approx(expected, abs=0.01)
    assert verdict.distance_km < 30  # the nearest part of the border


def test_its_range_of_validity_is_kept_to():
    with pytest.raises(geosharing.InputError, match="fourth-power law holds from 1000 MHz"):
        geosharing.pfd_map(transmitters=MAST.assign(frequency_mhz=900), propagation="fourth-power")


def test_an_unknown_model_is_refused_with_the_known_ones():
    with pytest.raises(geosharing.InputError, match="p452, p1812, free-space, fourth-power"):
        geosharing.pfd_map(transmitters=MAST, propagation="hata")
