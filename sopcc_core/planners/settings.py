"""A planner's settings: declared with `setting`, or read off a plain dataclass field."""

import dataclasses
import numbers
import types
import typing
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..support import checks
from ..support.errors import InputError

_WIDEST = 2.0**53  # a browser's whole numbers end there
_ABOUT_THE_PLANNER = ("name", "summary", "colour", "most_vertices")


@dataclass(frozen=True)
class Setting:
    """Describes a setting well enough for the dashboard and the CLI to offer it. `kind` may be `object`."""

    label: str
    kind: type
    low: float = -_WIDEST
    high: float = _WIDEST
    options: tuple[str, ...] = ()
    optional: bool = False
    offered: bool = True

    def check(self, name: str, value: Any) -> Any:
        if (value is None and self.optional) or self.kind is object:
            return value
        if self.options:
            return checks.choice(name, value, self.options)
        if self.kind is int:
            return checks.whole(name, value, int(self.low), int(self.high))
        if self.kind is float:
            return checks.number(name, value, self.low, self.high)
        if self.kind is bool and isinstance(value, numbers.Real) and value in (0, 1):
            return bool(value)
        if self.kind is str and isinstance(value, str):
            return value
        raise InputError(
            f"{name} must be {'text' if self.kind is str else 'true or false'}, not {checks.shown(value)}."
        )

    def read(self, text: str) -> Any:
        """Return a value as it is written after a planner's name, or in a list to sweep."""
        word = text.strip()
        if self.kind is bool:
            return {"true": True, "false": False}.get(word.lower(), parse_value(word))
        return word if self.kind is str and not (self.optional and word.lower() == "none") else parse_value(word)


def parse_value(text: str) -> float | str | None:
    try:
        return float(text)
    except ValueError:
        return None if text.strip().lower() == "none" else text.strip()


def setting(
    default: Any, label: str, low: float = -_WIDEST, high: float = _WIDEST, options: tuple[str, ...] = ()
) -> Any:
    """Return a dataclass field with a label for the pages, and a range or the words that it may be."""
    kind = float if default is None else _plain_kind(type(default))
    described = Setting(label, kind, low, high, tuple(options), default is None, kind is not object)
    return dataclasses.field(default=default, metadata={"setting": described})


def with_default(kind: type, name: str, default: Any) -> Any:
    """Return a setting of this class for a subclass, with another default."""
    return dataclasses.field(default=default, metadata=fields_of(kind)[name].metadata)


def retired(default: Any, low: float, high: float) -> Any:
    """Return a setting that changes nothing any more. Programs and saved files may still name it."""
    described = Setting("No longer used", type(default), low, high, offered=False)
    return dataclasses.field(default=default, metadata={"setting": described})


def default_of(field: dataclasses.Field[Any]) -> Any:
    return field.default if field.default_factory is dataclasses.MISSING else field.default_factory()


@cache
def fields_of(kind: type) -> dict[str, dataclasses.Field[Any]]:
    return {one.name: one for one in dataclasses.fields(kind) if one.init and one.name not in _ABOUT_THE_PLANNER}


@cache
def settings_of(kind: type) -> dict[str, Setting]:
    try:
        hints = typing.get_type_hints(kind)
    except (NameError, TypeError):  # a name that only a type checker knows
        hints = {}
    described = {}
    for name, field in fields_of(kind).items():
        hint, own = hints.get(name, type(default_of(field))), field.metadata.get("setting")
        if own and own.kind is int and hint is float:  # `weight: float = setting(1, ...)`
            own = dataclasses.replace(own, kind=float)
        described[name] = own or _inferred(name, hint, default_of(field) is None)
    return described


def _inferred(name: str, hint: Any, optional: bool) -> Setting:
    label = name.replace("_", " ").capitalize()
    if typing.get_origin(hint) in (typing.Union, types.UnionType):
        members = set(typing.get_args(hint))
        optional, members = optional or type(None) in members, members - {type(None)}
        hint = members.pop() if len(members) == 1 else float if members == {int, float} else object
    if typing.get_origin(hint) is typing.Literal and all(isinstance(word, str) for word in typing.get_args(hint)):
        return Setting(label, str, options=typing.get_args(hint), optional=optional)
    return Setting(label, _plain_kind(hint), optional=optional, offered=_plain_kind(hint) is not object)


def _plain_kind(hint: Any) -> type:
    return hint if hint in (bool, int, float, str) else object
