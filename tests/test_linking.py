"""Kernels that are compiled as one piece do what Python does."""

import math

import numpy as np
import pytest

from geosharing.runtime import linking, machine_code
from geosharing.runtime.inner_kernels import inner_kernel
from geosharing.runtime.linking import Kernel


@pytest.fixture(autouse=True)
def _fresh(monkeypatch):
    monkeypatch.setattr(Kernel, "ordinary", False)
    monkeypatch.setattr(Kernel, "enable_caching", lambda kernel: None)


def nested():
    @inner_kernel
    def extremes(a, b, c):
        return min(a, b, c), max(a, b, c)

    @machine_code.compiled
    def outer(a, b):
        return extremes(a, b, 1) + extremes(b, a, 2)

    return outer, extremes


def test_a_called_kernel_is_translated_once_and_keeps_pythons_min_and_max():
    outer, extremes = nested()
    for a, b in [(0.5, 3.0), (-math.inf, 1.5), (math.nan, 0.0)]:
        expected = min(a, b, 1), max(a, b, 1), min(b, a, 2), max(b, a, 2)
        np.testing.assert_array_equal(outer(a, b), expected)
    assert not Kernel.ordinary
    assert (len(extremes.signatures), len(extremes._part.signatures)) == (0, 1)
    assert extremes(3, 1, 2) == (1, 3)


def test_a_numba_whose_internals_differ_still_compiles(monkeypatch):
    monkeypatch.setattr(linking._PartCode, "finalize", None)
    assert nested()[0](0.5, 3.0) == (0.5, 3, 0.5, 3)
    assert Kernel.ordinary
