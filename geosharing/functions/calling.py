"""How a signature and a docstring become a function that runs a study."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from geosharing.api import study_function
from geosharing.result import Result

_Signature = TypeVar("_Signature", bound=Callable[..., Result])


def runs_study(signature: _Signature) -> _Signature:
    """Make a function run the study that it is named after.

    The keywords go to the study's declaration as they were given, without Python binding them to
    the signature. So the result knows which options were left to their defaults, and a misspelt
    or missing keyword is an `InputError` with a suggestion, not a `TypeError`.
    """
    study = signature.__name__.replace("_", "-")

    @wraps(signature)
    def function(**keywords: Any) -> Result:
        return study_function(study)(**keywords)

    return cast(_Signature, function)
