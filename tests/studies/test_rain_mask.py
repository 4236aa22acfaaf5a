import numpy as np
import pytest

import geosharing
from geosharing import InputError


@pytest.mark.parametrize("margin_db, peak_db, ends_deg", [(10, 1, (2, 3)), (14, 5, (5.5, 6.5))])
def test_the_cylinder_gives_the_masks_of_appendix_3(margin_db, peak_db, ends_deg):
    mask = geosharing.rain_mask(length_km=0.7, fade_margin_db=margin_db).layers["mask"]
    assert mask.i0_over_n0_db[0] == pytest.approx(peak_db, abs=0.01)
    assert ends_deg[0] < mask.offset_deg[mask.i0_over_n0_db < -8.99].min() < ends_deg[1]
    assert list(mask.correlated_fraction.iloc[[0, -1]]) == pytest.approx([1, 0], abs=1e-3)


def test_the_margin_follows_from_the_rain():
    result = geosharing.rain_mask(length_km=0.7, rain_rate_mm_h=42, latitude_deg=-45)
    margins_db = list(result.layers["fade_margins"].fade_margin_db)
    assert margins_db == pytest.approx(14.2 + np.array([-4, -1, 0, 1]), abs=0.1)  # Tables 1 and 2


def test_an_exponential_cell_widens_the_mask_but_keeps_its_peak():
    mask = geosharing.rain_mask(length_km=0.7, fade_margin_db=14, cell="exponential").layers["mask"]
    assert mask.i0_over_n0_db.max() == pytest.approx(5) and mask.i0_over_n0_db.min() > 0


def test_a_cell_too_weak_to_break_the_link_is_refused():
    with pytest.raises(InputError, match=r"20\.0 dB at most"):
        geosharing.rain_mask(length_km=0.7, fade_margin_db=25)
