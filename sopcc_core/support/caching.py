"""Results that are worked out once."""

import threading
from collections.abc import Callable, Iterable
from typing import Any, Generic, Self, TypeVar, overload

Value = TypeVar("Value")

_locks: dict[tuple[int, str], Any] = {}  # by instance and property, while it is being worked out


class cached_property(Generic[Value]):
    """Like the one in `functools`, with a lock for each instance.

    On Python 3.11 that one has a single lock for the whole class, so one user's slow property would hold up all others.
    """

    def __init__(self, function: Callable[[Any], Value]) -> None:
        self._function, self.__doc__ = function, function.__doc__

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type | None = None) -> Value: ...
    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self
        name, known = self._function.__name__, vars(instance)
        with _locks.setdefault((id(instance), name), threading.RLock()):
            try:
                return known[name] if name in known else known.setdefault(name, self._function(instance))
            finally:
                _locks.pop((id(instance), name), None)


class Memo(Generic[Value]):
    """The result of one call, worked out on first use. An argument may be another memo, which stands for its value."""

    def __init__(self, function: Callable[..., Value], *arguments: Any) -> None:
        self._call = (function, *arguments)

    @cached_property
    def value(self) -> Value:
        function, *arguments = self._call
        return function(*(one.value if isinstance(one, Memo) else one for one in arguments))

    def or_earlier(self, earlier: Iterable["Memo[Any]"]) -> "Memo[Value]":
        """Return the earlier memo of the same call, which may have its value already, or else this one."""
        return next((one for one in earlier if one._call == self._call), self)
