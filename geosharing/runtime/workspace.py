"""Many studies in one process, with what they have in common worked out once."""

from contextlib import ExitStack
from contextvars import ContextVar
from numbers import Real
from typing import Self

from geosharing.errors import InputError
from geosharing.runtime import cancelling, keeping
from geosharing.runtime.store import Store

_blocks: ContextVar[tuple[ExitStack, ...]] = ContextVar("blocks", default=())  # innermost last


class Workspace:
    """Keeps terrain, borders, antenna patterns and propagation from one study to the next.

    Studies that are called inside `with workspace:` use it, and give the same results, warnings
    and credits as they do outside. It may be entered again and again, and from several threads.

    Parameters
    ----------
    memory_mb : float
        The most that it keeps. Whatever went unused longest makes room.
    ahead_db : float
        A new exclusion zone on terrain also does the propagation that it would need with this much
        more or less power, gain or shielding. 0 suits a station that is moved rather than tuned.

    Examples
    --------
    >>> import geosharing, pandas
    >>> vsat = pandas.DataFrame([{"lon": 6, "lat": 44, "preset": "sf1486-vsat-1.8m"}])
    >>> with geosharing.Workspace() as workspace:
    ...     zones = [
    ...         geosharing.exclusion_zone(
    ...             receivers=vsat.assign(shielding_db=db),
    ...             interferer="sf1486-terminal",
    ...             radius_km=50,
    ...             resolution_m=500,
    ...         )
    ...         for db in (0, 10)
    ...     ]
    >>> 0 < workspace.held_mb <= 1000
    True
    """

    def __init__(self, memory_mb: float = 1000, ahead_db: float = 10) -> None:
        for name, value in (("memory_mb", memory_mb), ("ahead_db", ahead_db)):
            if not (isinstance(value, Real) and value >= 0):
                raise InputError(
                    "workspace-setting",
                    "{name} is {value}; give a number, 0 or more.",
                    name=name,
                    value=repr(value),
                )
        self._store, self._ahead_db = Store(memory_mb * 1e6), ahead_db
        self._switches: set[cancelling.Switch] = set()  # one for each open block

    @property
    def held_mb(self) -> float:
        """The memory that it holds now."""
        return self._store.held_bytes / 1e6

    def clear(self) -> None:
        """Let go of all that it holds."""
        self._store.clear()

    def cancel(self) -> None:
        """From any thread: have the study in each open `with` block raise `Cancelled`.

        In a block that is between studies, the next one does. Later ones run as usual.
        """
        for switch in self._switches.copy():
            switch.event.set()

    def __enter__(self) -> Self:
        block, switch = ExitStack(), cancelling.Switch()
        block.enter_context(keeping.keeping_in(self._store, self._ahead_db))
        block.enter_context(cancelling.heeding(switch))
        self._switches.add(switch)
        block.callback(self._switches.remove, switch)
        _blocks.set((*_blocks.get(), block))
        return self

    def __exit__(self, *error: object) -> None:
        *outer, block = _blocks.get()
        _blocks.set(tuple(outer))
        block.close()
