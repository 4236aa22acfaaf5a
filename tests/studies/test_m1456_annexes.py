import pytest

import geosharing
from support.scenes import at, table


@pytest.mark.parametrize(("preset", "printed_db"), [("m1456-cdma", 66.8), ("m1456-tdma", 68.2)])
def test_the_out_of_band_attenuation_is_that_of_annex_2(preset, printed_db):
    result = geosharing.out_of_band(haps=table(at(5, 45, preset, out_of_band_attenuation_db=67.5)))
    row = result.layers["attenuations"].set_index("limit").loc["m1456-oob-mss"]
    assert row.attenuation_needed_db == pytest.approx(printed_db, abs=0.05)
    assert row.compliant == (printed_db < 67.5) != result.exceeded
    assert list(result.layers["victims"].bearable_dbw_m2[:2]) == pytest.approx([-165, -165], abs=1)


def test_the_space_science_budget_is_that_of_annex_3():
    rows = geosharing.space_science(haps=table(at(5, 45, "m1456-cdma")), eirp_dbw_mhz=11.5).layers[
        "attenuations"
    ]
    assert list(rows.loss_db) == pytest.approx([166, 157.3, 157.3], abs=0.1)
    assert rows.threshold_dbw_mhz[0] == pytest.approx(9, abs=0.1)
    # The printed 21 and 17 dB rest on 158 dB, where eq. (30) gives 157.3, and drop 0.3 dB.
    assert list(rows.attenuation_needed_db[1:]) == pytest.approx([22, 18], abs=0.1)


def test_the_density_towards_space_is_that_of_all_beams_at_0_dbi():
    haps = table(
        at(5, 45, "m1456-cdma", power_dbw=-10, beam_count=100, out_of_band_attenuation_db=20)
    )
    result = geosharing.space_science(haps=haps)
    assert result.layers["attenuations"].eirp_dbw_mhz[0] == pytest.approx(-10 + 20 - 6.99, abs=0.01)
    assert not result.exceeded


def test_a_carrier_in_the_band_that_region_2_protects_is_warned_of():
    result = geosharing.out_of_band(haps=table(at(-47, -15, "m1456-cdma", frequency_mhz=2165)))
    assert any("in Region 2" in warning for warning in result.warnings)
