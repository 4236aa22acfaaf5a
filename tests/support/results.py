"""Comparing two results."""

import numpy as np
import pandas as pd


def assert_same(one, other):
    for name in one.layers.keys() | other.layers.keys():
        a, b = (
            pd.DataFrame(each.layers[name]).select_dtypes(["number", "bool"])
            for each in (one, other)
        )
        pd.testing.assert_frame_equal(a, b[a.columns], check_dtype=False, atol=1e-6, obj=name)
    assert one.rasters.keys() == other.rasters.keys()
    for name, raster in one.rasters.items():
        np.testing.assert_allclose(raster.values, other.rasters[name].values, atol=1e-4)
        assert raster.transform.almost_equals(other.rasters[name].transform)
