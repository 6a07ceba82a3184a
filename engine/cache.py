"""A cache that threads share. It limits total weight, not the count of entries, as plans vary widely in size."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class LRUCache(Generic[T]):
    """Drops the least recently used values beyond a total weight. Values are shared: treat them as read-only."""

    def __init__(self, capacity: int, weigh: Callable[[T], int] = lambda value: 1) -> None:
        self._capacity, self._weigh = capacity, weigh
        self._values: OrderedDict[Hashable, T] = OrderedDict()
        self._making: dict[Hashable, threading.Lock] = {}
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._values

    def peek(self, key: Hashable) -> T | None:
        return self._values.get(key)

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """The value, made if need be. Those who ask while it is being made wait for it."""
        with self._lock:
            turn = self._making.setdefault(key, threading.Lock())
        try:
            with turn:
                with self._lock:
                    if key in self._values:
                        self._values.move_to_end(key)
                        return self._values[key]
                return self.put(key, make())
        finally:
            with self._lock:
                self._making.pop(key, None)

    def put(self, key: Hashable, value: T) -> T:
        with self._lock:
            self._values[key] = value
            self._values.move_to_end(key)
            # A page compares two plans, so two values stay however heavy they are.
            while len(self._values) > 2 and sum(map(self._weigh, self._values.values())) > self._capacity:
                self._values.popitem(last=False)
        return value

    def clear(self) -> None:
        with self._lock:
            self._values.clear()
