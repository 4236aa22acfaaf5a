"""An active antenna through the studies."""

import numpy as np
import pytest

import geosharing
from geosharing import InputError
from geosharing.radio.active_arrays import ActiveArray
from support import plain_arrays
from support.scenes import at, away, table
from support.tables import read

HERE = 20, 52
MAST = at(*HERE, "imt-macro-3500", name="Mast", azimuth_deg=0)
BEARINGS = [0, 20, 45, 60, 90, 180]
AROUND = table(*(at(*away(*HERE, b, 5), "sf1486-vsat-1.8m", height_m=25) for b in BEARINGS))


def gains_dbi(mast, **options):
    result = geosharing.interference(transmitters=table(mast), receivers=AROUND, **options)
    return result.layers["paths"].set_index("receiver").tx_gain_dbi[AROUND.name].to_numpy(), result


def beams_dbi():
    beams = plain_arrays.in_panel(
        *np.meshgrid(np.linspace(-60, 60, 121), np.linspace(-10, 0, 41)), -6
    )
    towards = plain_arrays.in_panel(BEARINGS, np.full(len(BEARINGS), -0.017), -6)
    return plain_arrays.gains_dbi(ActiveArray(), towards, beams)


def test_a_verdict_takes_the_envelope():
    assert gains_dbi(MAST)[0] == pytest.approx(beams_dbi().max(axis=1), abs=0.25)


def test_the_average_is_taken_when_asked_for_and_the_result_warns():
    found_dbi, result = gains_dbi(MAST, set={"transmitters": {"steering": "Average"}})
    mean_dbi = 10 * np.log10((10 ** (beams_dbi() / 10)).mean(axis=1))
    assert found_dbi == pytest.approx(mean_dbi, abs=0.25)
    assert [m.severity for m in result.messages if m.code == "steering-average"] == ["warning"]


def test_a_panel_without_an_azimuth_is_no_weaker_than_at_any_azimuth():
    turned_dbi = gains_dbi(MAST | {"azimuth_deg": None})[0]
    assert turned_dbi == pytest.approx(beams_dbi().max(), abs=0.1)


def test_a_wanted_signal_has_the_envelope_even_so():
    [envelope, average], _ = read(table(MAST, MAST | {"name": "Other", "steering": "average"}))
    assert average.serving.antenna is envelope.antenna is not average.antenna


def test_the_gain_follows_from_the_array_and_sets_the_power_of_an_eirp():
    own = {"array_rows": 8, "row_spacing_wavelengths": 0.5, "subarray_elements": 1}
    [mast], _ = read(table(MAST | own | {"element_gain_dbi": 5, "eirp_dbw": 40}))
    assert (mast.gain_dbi, mast.power_dbw) == pytest.approx((23.06, 16.94), abs=0.01)
    [scaled], _ = read(table(at(*HERE, pattern="M2101", height_m=20, gain_dbi=24)))
    assert scaled.antenna.peak_dbi == pytest.approx(24, abs=0.03)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"row_spacing_wavelengths": 0.5}, "do not fit"),
        ({"steering_bottom_deg": 10}, "negative below the horizontal"),
        ({"gain_dbi": 20, "element_gain_dbi": 6.4}, "elements make 26.2"),
        ({"array_rows": 0}, "array_rows is 0"),
        ({"steering": "mean"}, "envelope"),
    ],
)
def test_an_impossible_array_is_refused(columns, cause):
    with pytest.raises(InputError, match=f"Mast.*{cause}"):
        gains_dbi(MAST | columns)


def test_a_rule_on_the_beam_is_held_for_every_steered_beam():
    """From 52° N the arc meets the horizon at an azimuth of 101°, 41° off the panel's axis."""

    def margin_db(**columns):
        mast = table(MAST | {"azimuth_deg": 60} | columns)
        verdicts = geosharing.border_check(transmitters=mast, limit="rr-21.2-1ghz").layers[
            "verdicts"
        ]
        return verdicts.margin_db.fillna(np.inf).min()

    assert margin_db() < 0 < margin_db(steering_azimuth_deg=20)
