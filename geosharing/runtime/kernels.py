"""How hot loops are compiled and spread over the cores.

Kernels are serial and release the GIL; Python threads run them on chunks. That compiles several
times faster than numba's own parallel loops, and Ctrl-C and progress work between chunks.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.core import event

from geosharing.runtime import journal
from geosharing.runtime.machine_code import compiled

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use, and keep the machine code on disk."""
    return compiled(function)


def vector_kernel(function: F) -> F:
    """A kernel whose arithmetic may be reordered for SIMD. It must never meet NaN or infinity."""
    return compiled(function, fastmath=True)


class _CompileNotice(event.Listener):
    """Explains the pause the first time that one of our kernels is not in the cache."""

    said = False

    def on_start(self, compilation: Any) -> None:
        ours = compilation.data["dispatcher"].py_func.__module__.startswith("geosharing")
        if ours and not self.said:
            self.said = True
            journal.notice(
                "compiling", "Compiling the numerical kernels; later runs will start at once."
            )

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
