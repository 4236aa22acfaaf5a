"""The one error that users are meant to see, and its wording."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from geosharing.messages.message import Message, verbatim

if TYPE_CHECKING:
    from pydantic import BaseModel, ValidationError

_BOUND_WORDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


class InputError(ValueError):
    """Input that cannot be used. The message says where, what and how to mend it.

    It is made from a code, a template and values, as a `Message` is; or from a whole message.
    """

    def __init__(
        self, code: "str | Message" = "", template: str | None = None, /, **values: Any
    ) -> None:
        if template is not None:
            code = Message(str(code), template, "error", **values)
        self.message = code if isinstance(code, Message) else verbatim(str(code), "error")
        super().__init__(self.message.text())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message,)


def suggestion(word: str, known: Iterable[str]) -> str:
    """' (did you mean x?)', or nothing."""
    word, known = word.lower(), list(known)
    close = get_close_matches(word, known, n=1) or [k for k in known if k[:5] == word[:5]]
    return f" (did you mean {close[0]}?)" if close else ""


def bounds_of(model: "type[BaseModel]", name: str) -> dict[str, float]:
    """A field's range, under the keys ge, gt, le and lt."""
    rules = model.model_fields[name].metadata if name in model.model_fields else []
    return {key: getattr(rule, key) for rule in rules for key in _BOUND_WORDS if hasattr(rule, key)}


def explained(
    error: "ValidationError",
    model: "type[BaseModel]",
    spelled: Callable[[str], str] = str,
    if_missing: str = "give it",
) -> str:
    """What pydantic found wrong, in the user's terms. `spelled` turns a field into their name."""
    problems = (_problem(found, model, spelled, if_missing) for found in error.errors())
    return ". ".join(dict.fromkeys(problems))


def _problem(
    found: Any, model: "type[BaseModel]", spelled: Callable[[str], str], if_missing: str
) -> str:
    kind, value, context = found["type"], found["input"], found.get("ctx", {})
    if not found["loc"]:
        return str(context.get("error", found["msg"]))
    name = str(found["loc"][0])
    if kind == "missing":
        return f"{spelled(name)} is missing; {if_missing}"
    if kind == "extra_forbidden":
        known = map(spelled, model.model_fields)
        return f"{spelled(name)} is not known here{suggestion(spelled(name), known)}; remove it"
    if kind.startswith(("greater_than", "less_than")):
        bounds = bounds_of(model, name) or context
        rule = " and ".join(f"{_BOUND_WORDS[key]} {bound:g}" for key, bound in bounds.items())
        if bounds.keys() == {"ge", "le"}:
            rule = f"between {bounds['ge']:g} and {bounds['le']:g}"
        return f"{spelled(name)} is {float(value):g}; it must be {rule}"
    if kind.startswith(("float_", "finite_", "int_")):
        rule = "it must be a whole number" if kind.startswith("int_") else "it must be a number"
    else:
        rule = str(context.get("error") or found["msg"].replace("Input should", "it must"))
    return f"{spelled(name)} is {value!r:.60}; {rule}"
