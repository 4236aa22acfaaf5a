"""An option's name at each door: a keyword in Python, a flag in the command, a label in QGIS."""

from geosharing.messages.message import Door


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def spelled(name: str, door: Door, value: str = "") -> str:
    """The option `name`, and `value` as the user would give it."""
    if door == "python":
        return f'{name}="{value}"' if value else str(name)
    return f"{flag(name)} {value}".strip()
