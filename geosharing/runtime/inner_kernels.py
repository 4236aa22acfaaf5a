"""How the kernels that run once per profile point or per path are compiled."""

import math
from typing import Any

import numba

from geosharing.runtime.machine_code import F, compiled

as_index: Any = numba.intp  # one integer type throughout, so that each kernel is compiled once


def inner_kernel(function: F) -> F:
    """A kernel that creates and returns no array, and so need not count references to arrays.

    The counting is atomic, and took several times as long as the arithmetic.
    """
    return compiled(function, _nrt=False, fastmath=False)


def inner_vector_kernel(function: F) -> F:
    """One whose arithmetic may also be reordered for SIMD. It must never meet NaN or infinity."""
    return compiled(function, _nrt=False, fastmath=True)


def inlined(function: F) -> F:
    """A small inner kernel, to be pasted into the kernels that call it."""
    return compiled(function, _nrt=False, fastmath=False, forceinline=True)


def uncompiled(kernel: F) -> F:
    """For a few calls from Python, which would not repay the compiling."""
    return getattr(kernel, "py_func", kernel)


@inlined
def at(array: Any, index: int) -> Any:
    """`array[index]` without the test for a negative index, which is dear in a tight loop."""
    return array[numba.uintp(index)]


@inlined
def log10(x: float) -> float:
    """The C library's own takes twice as long."""
    return math.log(x) * 0.4342944819032518
