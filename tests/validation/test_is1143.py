import pytest

from geosharing.radio.base_stations import is1143_beamwidth_deg
from geosharing.validation.is1143 import reference_station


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
