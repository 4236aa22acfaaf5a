import numpy as np
import pytest

import geosharing
from geosharing.io import catalogue
from geosharing.radio.base_stations import is1143_beamwidth_deg
from geosharing.validation.is1143 import reference_station
from support import satellites as plain


@pytest.mark.parametrize(
    "preset, noise_dbw",
    [("digital-64k", -155), ("digital-2m", -141), ("analogue", -160), ("cdma-central", -134)],
)
def test_presets_have_the_noise_that_annex_2_implies(preset, noise_dbw):
    assert reference_station(f"is1143-{preset}").noise_dbw == pytest.approx(noise_dbw, abs=0.15)


def test_the_central_station_follows_eqs_3_and_4():
    assert [is1143_beamwidth_deg(10), is1143_beamwidth_deg(13)] == pytest.approx(
        [10.6, 5.1], abs=0.05
    )
    gains_dbi = reference_station("is1143-pmp-central").antenna.gain_dbi(0, [0, 5.32, 42.6])
    assert gains_dbi == pytest.approx([10, 7, -8], abs=0.05)


# Annex 2, Tables 2, 3 and 5: gain, e.i.r.p. and bandwidth, and whether the system is analogue.
MULTIPOINT = {
    "pmp-central": (10, 24, 3.5, False),
    "pmp-sector": (17, 24, 3.5, False),
    "pmp-outstation": (27, 34, 3.5, False),
    "pmp-central-analogue": (10, 12, 3.5, True),
    "pmp-sector-analogue": (17, 12, 3.5, True),
    "pmp-outstation-analogue": (20, 21, 3.5, True),
    "pmp-central-13dbi": (13, 24, 6, False),
    "pmp-sector-21dbi": (21, 24, 6, False),
    "pmp-outstation-27dbi": (27, 34, 6, False),
    "pmp-outstation-12dbi": (12, 34, 6, False),
    "pmp-central-13dbi-analogue": (13, 23, 6, True),
    "pmp-sector-21dbi-analogue": (21, 23, 6, True),
    "pmp-outstation-27dbi-analogue": (27, 23, 6, True),
    "pmp-outstation-12dbi-analogue": (12, 23, 6, True),
    "mds-main": (None, 30, 7, True),
    "mds-repeater": (None, 30, 7, True),
}


@pytest.mark.parametrize("preset", MULTIPOINT)
def test_the_multipoint_stations_are_those_of_the_tables(preset):
    gain_dbi, eirp_dbw, bandwidth_mhz, is_analogue = MULTIPOINT[preset]
    station = reference_station(f"is1143-{preset}")
    peak_dbi = station.antenna.gain_dbi(0.0, 0.0)
    assert gain_dbi is None or peak_dbi == pytest.approx(gain_dbi)
    assert station.power_dbw - station.feeder_loss_db + peak_dbi == pytest.approx(eirp_dbw)
    assert station.bandwidth_mhz == bandwidth_mhz
    assert (station.criterion_bandwidth_khz == 4) == is_analogue
    assert station.antenna.omnidirectional == ("central" in preset or "main" in preset)


def test_the_main_station_radiates_at_the_limits_of_table_5():
    station = reference_station("is1143-mds-main")
    eirp_dbw = station.power_dbw + station.antenna.gain_dbi(0, [-3, 4.9, 5, 10, 15, 20, 90])
    assert 10 ** (eirp_dbw / 10) == pytest.approx([1000, 1000, 100, 31.6, 31.6, 10, 10])
    level = catalogue.limits()["is1143-mds"]
    assert (level.level_dbw_m2(30), level.bandwidth_khz) == (-146.2, 4)


@pytest.mark.parametrize("preset", [*MULTIPOINT, "mds-outstation"])
def test_each_serves_as_the_reference_station_of_an_administration(preset):
    """With one satellite at a time, the mean gain lies between the pattern's least and most."""
    flat = {"name": "flat", "angle_deg": [0], "pfd_dbw_m2": [-150], "bandwidth_khz": 4}
    options = {"constellation": plain.LEO, "administration": "Luxembourg", "limit": flat}
    options |= {"frequency_mhz": 2185, "selection": "highest", "duration_days": 1}
    result = geosharing.ngso(**options, receiver=f"is1143-{preset}", time_step_s=300)
    station = reference_station(f"is1143-{preset}").replacing(frequency_mhz=2185)
    gain_dbi = station.antenna.gain_dbi(*np.meshgrid(np.arange(181), np.arange(91)))
    isotropic_percent = 100 * 250e-15 * plain.per_flux(2185, 6.5)
    mean_dbi = 10 * np.log10(result.layers["receivers"].fdp_percent / isotropic_percent)
    assert mean_dbi.between(gain_dbi.min() - 0.1, gain_dbi.max()).all()
