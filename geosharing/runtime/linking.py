"""Compiling a kernel, and all the kernels that it calls, as one piece.

Left to itself, numba gives every kernel wrappers for Python and C, optimises it, and makes its
machine code. It then does the last two again within each caller, and within each caller's caller.
Here a kernel that another calls is only translated, and the outermost one is optimised, once.

This leans on numba's internals. If it fails, all kernels are compiled in the ordinary way.
"""

import gc
from functools import cached_property
from typing import Any

from numba.core import codegen, compiler, types
from numba.core.registry import CPUDispatcher

from geosharing.runtime.scalar_typing import remember_operators, with_plain_extremes

# Passes for comprehensions and array expressions, which a kernel that makes no array has none of.
_FOR_ARRAYS = "inline_closure_likes", "nopython_rewrites"


class Kernel(CPUDispatcher):
    """Python calls the kernel itself. Other kernels get its `_part`."""

    ordinary = False

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self if Kernel.ordinary else self._part)

    @cached_property
    def _part(self) -> CPUDispatcher:
        options = self.targetoptions | {"no_cpython_wrapper": True}
        return _Part(self.py_func, {}, options, _PartCompiler)

    def compile(self, sig: Any) -> Any:
        """Without the garbage collector, which would search the whole heap many times over."""
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile(sig)
        except Exception:
            Kernel.ordinary = True
            return super().compile(sig)  # a fault of the kernel's own comes up again
        finally:
            if collecting:
                gc.enable()


class KernelCompiler(compiler.Compiler):
    def compile_extra(self, func: Any) -> Any:
        if Kernel.ordinary:
            return super().compile_extra(func)
        remember_operators(self.state.typingctx)
        self.state.library = self._library(func.__qualname__)
        return super().compile_extra(with_plain_extremes(func))

    def define_pipelines(self) -> Any:
        [pipeline] = super().define_pipelines()
        if not (Kernel.ordinary or self.state.flags.nrt):
            pipeline.passes = [
                each for each in pipeline.passes if each[0].name() not in _FOR_ARRAYS
            ]
            pipeline.finalize()
        return [pipeline]

    def _library(self, name: str) -> "_Code":
        library = _Code(self.state.targetctx.codegen(), name, self.state.flags.nrt)
        library.enable_object_caching()
        return library


class _Part(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """numba would compile the kernel again for each constant that it is called with."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class _PartCompiler(KernelCompiler):
    def compile_extra(self, func: Any) -> Any:
        self.state.flags.no_compile = True
        result = super().compile_extra(func)
        # numba files a kernel under its entry point, which must be a built-in. A part has none.
        key = object().__sizeof__
        result.target_context.insert_user_function(key, result.fndesc, [result.library])
        return result._replace(entry_point=key)

    def _library(self, name: str) -> "_Code":
        return _PartCode(self.state.targetctx.codegen(), name, self.state.flags.nrt)


class _Code(codegen.JITCodeLibrary):
    def __init__(self, generator: Any, name: str, counts_references: bool) -> None:
        super().__init__(generator, name)
        self._counts_references = counts_references

    def _optimize_functions(self, ll_module: Any) -> None:
        """This early pass is repeated later. It pays only by pruning the counts of references."""
        if self._counts_references:
            super()._optimize_functions(ll_module)


class _PartCode(_Code):
    """LLVM code that is only ever linked into other code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
