"""The models of loss between ground stations, by name. A new model adds one line here."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from geosharing.propagation.model import PropagationModel

# The value of the option `propagation`, and where its class is. A model is imported only when a
# study asks for it, so that help starts without NumPy.
MODELS: "dict[str, str | type[PropagationModel]]" = {
    "p452": "geosharing.propagation.p452.model:P452",
    "p1812": "geosharing.propagation.p1812.model:P1812",
    "free-space": "geosharing.propagation.free_space_model:FreeSpace",
}


def model_names() -> tuple[str, ...]:
    return tuple(MODELS)


def model_class(name: str) -> "type[PropagationModel]":
    if not isinstance(entry := MODELS[name], str):
        return entry
    module, _, class_name = entry.partition(":")
    return getattr(import_module(module), class_name)


def first_model_for(frequency_mhz: float) -> str:
    """Free space holds at any frequency, so there is always one."""
    ranges = ((name, model_class(name).frequency_range_mhz) for name in MODELS)
    return next(name for name, (low, high) in ranges if low <= frequency_mhz <= high)
