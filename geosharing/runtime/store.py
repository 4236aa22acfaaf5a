"""Values in memory, up to a size. Those that went unused longest make room."""

import threading
from collections import OrderedDict
from typing import Any

_BYTES_PER_ENTRY = 1000  # for its key and its place, so that tiny values cannot pile up


class Store:
    def __init__(self, most_bytes: float) -> None:
        self.most_bytes, self.held_bytes = most_bytes, 0
        # The value, its size, and the round in which it was last used.
        self._entries: OrderedDict[bytes, tuple[Any, int, int]] = OrderedDict()
        self._round = 0
        self._lock = threading.Lock()

    def get(self, key: bytes) -> Any:
        """None if it is not there."""
        with self._lock:
            if key not in self._entries:
                return None
            value, size_bytes, _ = self._entries.pop(key)
            self._entries[key] = value, size_bytes, self._round
            return value

    def put(self, key: bytes, value: Any, size_bytes: int) -> None:
        """A value that could never fit pushes nothing out."""
        if (size_bytes := size_bytes + _BYTES_PER_ENTRY) > self.most_bytes:
            return
        with self._lock:
            self.held_bytes += size_bytes - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size_bytes, self._round
            while self.held_bytes > self.most_bytes:
                self.held_bytes -= self._entries.popitem(last=False)[1][1]

    def age(self, most_rounds: int) -> None:
        """End a round, and let go of what has gone unused for `most_rounds` of them."""
        with self._lock:
            self._round += 1
            while self._entries:
                key, (_, size_bytes, used) = next(iter(self._entries.items()))
                if self._round - used <= most_rounds:
                    break
                del self._entries[key]
                self.held_bytes -= size_bytes

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.held_bytes = 0
