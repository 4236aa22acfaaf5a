"""The one error that users are meant to see, and its wording."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geosharing.messages.message import Keyword, Message, phrase, verbatim

if TYPE_CHECKING:
    from pydantic import BaseModel, ValidationError

# Part of a message: a path or a name as it stands, or words of ours.
Words = str | Message

_BOUNDS = ("ge", "gt", "le", "lt")
_GIVE_IT = phrase("give it")


class InputError(ValueError):
    """Input that cannot be used. Its text says where, what and how to mend it.

    It is made from a code, a template and values, as a `Message` is; or from a whole message.

    Attributes
    ----------
    message : Message
        The error as data. A program should test `message.code`, since the text may change.

    Examples
    --------
    >>> import geosharing
    >>> try:
    ...     geosharing.rain_mask(length_km=-1, fade_margin_db=14)
    ... except geosharing.InputError as error:
    ...     print("length_km" in str(error), error.message.severity)
    True error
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


def message_of(error: BaseException) -> Message:
    """What an error says: our message, or a library's own words."""
    return error.message if isinstance(error, InputError) else verbatim(str(error), "error")


def within(origin: Words, part: Words) -> Message:
    """A place in a file or a table, as in "vsats.csv, row 14"."""
    return phrase("{origin}, {part}", origin=origin, part=part)


def refusal_at(where: Words, problem: Message, **values: Any) -> InputError:
    """A clause about a row or an entry of a file, made into a sentence."""
    return InputError("bad-row", "{where}: {problem}.", where=where, problem=problem, **values)


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(
        "file-unreadable",
        "{path}: it cannot be read ({reason}). Check the path.",
        path=path,
        reason=error.strerror,
    )


def suggestion(word: str, known: Iterable[str]) -> Message:
    """' (did you mean x?)', or nothing. A `Keyword` or a `Country` among `known` stays one."""
    word, known = word.lower(), list(known)
    close = get_close_matches(word, known, n=1) or [k for k in known if k[:5] == word[:5]]
    return phrase(" (did you mean {name}?)", name=close[0]) if close else verbatim("")


def in_turn(clauses: Iterable[Message]) -> Message:
    """One or more clauses, each once, with full stops between them and none at the end."""
    return reduce(
        lambda first, second: phrase("{first}. {second}", first=first, second=second),
        dict.fromkeys(clauses),
    )


def all_of(items: Iterable[Words]) -> Words:
    """One or more items, with "and" between them."""
    return reduce(lambda a, b: phrase("{first} and {second}", first=a, second=b), items)


def one_of(items: Iterable[Words]) -> Words:
    """One or more items, with "or" between them."""
    return reduce(lambda a, b: phrase("{first} or {second}", first=a, second=b), items)


def unusable(name: str, shown: Words, rule: Message) -> Message:
    """The clause that says which value is wrong, and why."""
    value = shown[:60] if isinstance(shown, str) else shown
    return Message(
        "value-unusable", "{name} is {value}; {rule}", "error", name=name, value=value, rule=rule
    )


def bounds_of(model: "type[BaseModel]", name: str) -> dict[str, float]:
    """A field's range, under the keys ge, gt, le and lt."""
    rules = model.model_fields[name].metadata if name in model.model_fields else []
    return {key: getattr(rule, key) for rule in rules for key in _BOUNDS if hasattr(rule, key)}


def explained(
    error: "ValidationError",
    model: "type[BaseModel]",
    are_options: bool = False,
    if_missing: Message = _GIVE_IT,
) -> Message:
    """What pydantic found wrong, in the user's terms and without a closing full stop.

    `are_options` says that the model's fields are a study's options, not a table's columns.
    A validator words its own objection by raising an `InputError` that holds a clause.
    """
    named = Keyword if are_options else str
    return in_turn(_problem(found, model, named, if_missing) for found in error.errors())


def _problem(
    found: Any, model: "type[BaseModel]", named: type[str], if_missing: Message
) -> Message:
    kind, value = found["type"], found["input"]
    if not found["loc"]:
        return _objection(found)
    name = named(found["loc"][0])
    if kind == "missing":
        return Message(
            "value-missing", "{name} is missing; {remedy}", "error", name=name, remedy=if_missing
        )
    if kind == "extra_forbidden":
        hint = suggestion(name, map(named, model.model_fields))
        return Message(
            "name-unknown",
            "{name} is not known here{hint}; remove it",
            "error",
            name=name,
            hint=hint,
        )
    if kind.startswith(("greater_than", "less_than")):
        return Message(
            "value-out-of-range",
            "{name} is {value:g}; it must be {range}",
            "error",
            name=name,
            value=float(value),
            range=_range(bounds_of(model, name) or found["ctx"]),
        )
    return unusable(name, repr(value), _objection(found))


def _range(bounds: dict[str, float]) -> Words:
    if bounds.keys() == {"ge", "le"}:
        return phrase("between {low:g} and {high:g}", low=bounds["ge"], high=bounds["le"])
    return all_of(_bound(key, bound) for key, bound in bounds.items())


def _bound(key: str, bound: float) -> Message:
    return {
        "ge": phrase("at least {bound:g}", bound=bound),
        "gt": phrase("above {bound:g}", bound=bound),
        "le": phrase("at most {bound:g}", bound=bound),
        "lt": phrase("below {bound:g}", bound=bound),
    }[key]


def _objection(found: Any) -> Message:
    """A validator's own message, or pydantic's objection reworded."""
    kind, context = found["type"], found.get("ctx", {})
    if (raised := context.get("error")) is not None:
        return message_of(raised)
    if kind.startswith("int_"):
        return phrase("it must be a whole number")
    if kind.startswith(("float_", "finite_")):
        return phrase("it must be a number")
    if kind.startswith("bool_"):
        return phrase("it must be true or false")
    if kind == "string_type":
        return phrase("it must be text")
    if kind in ("list_type", "tuple_type"):
        return phrase("it must be a list")
    if kind == "literal_error":
        return phrase("it must be {choices}", choices=one_of(context["expected"].rsplit(" or ", 1)))
    return verbatim(found["msg"].replace("Input should", "it must"), "error")
