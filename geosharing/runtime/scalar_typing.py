"""Short cuts through numba's typing of plain numbers, which is most of what kernels hold."""

import operator
from collections.abc import Callable
from types import FunctionType
from typing import Any

from numba.core import types
from numba.core.typing import signature
from numba.extending import intrinsic

_OPERATORS = "add sub mul truediv pow iadd isub neg lt le gt ge eq ne"


def remember_operators(context: Any) -> None:
    """numba tries all its rules for arrays, dates and text at every `+`, several times over."""
    for name in _OPERATORS.split():
        function = context.resolve_value_type(getattr(operator, name))
        if "get_call_type" not in vars(function):
            function.get_call_type = _remembering(function.get_call_type)


def _remembering(resolve: Callable[..., Any]) -> Callable[..., Any]:
    known: dict[Any, Any] = {}

    def get_call_type(context: Any, args: Any, kws: Any) -> Any:
        if kws or not all(isinstance(each, types.Number) for each in args):
            return resolve(context, args, kws)
        if (key := (context, *args)) not in known:
            known[key] = resolve(context, args, kws)
        return known[key]

    return get_call_type


def _chooser(beats: Callable[[Any, Any], bool]) -> Any:
    """As in Python, the first number stays unless a later one beats it."""

    @intrinsic
    def choose(typing: Any, *numbers: Any) -> Any:
        if len(numbers) < 2 or not all(
            isinstance(n, types.Number | types.Boolean) for n in numbers
        ):
            return None
        kind = typing.unify_types(*map(types.unliteral, numbers))

        def generate(context: Any, builder: Any, called: Any, args: Any) -> Any:
            compare = context.get_function(beats, signature(types.boolean, kind, kind))
            best, *others = (
                context.cast(builder, builder.extract_value(args[0], k), each, kind)
                for k, each in enumerate(numbers)
            )
            for other in others:
                best = builder.select(compare(builder, (other, best)), other, best)
            return best

        return kind(types.StarArgTuple.from_types(numbers)), generate

    return choose


_EXTREMES = {"min": _chooser(operator.lt), "max": _chooser(operator.gt)}


def with_plain_extremes(function: Any) -> Any:
    """A copy whose `min` and `max`, of two or more numbers, are a few instructions in place.

    numba's own are functions, which it compiles for every mix of types and options.
    """
    names = _EXTREMES | function.__globals__
    copy = FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)
    copy.__qualname__ = function.__qualname__
    return copy
