"""The planners on offer: ours, and those of plugins. A planner listed here shows on every page and in the CLI."""

import dataclasses
import importlib.metadata
import importlib.util
import inspect
import os
import re
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from ..support import checks
from ..support.errors import InputError
from .adaptive import Adaptive
from .base import Planner
from .cmdp import Cmdp
from .elimination import SuccessiveElimination
from .greedy import Greedy
from .matched import MatchedMcts
from .mcts import Mcts
from .mcts_bai import MctsBai
from .mcts_bai_paper import PaperMctsBai
from .mcts_priced import MctsPriced
from .milp import Milp
from .route import Route
from .settings import parse_value
from .uct import Uct

Kind = TypeVar("Kind", bound=type[Planner])
ENTRY_POINTS = "sopcc.planners"


class Registry(Mapping[str, type[Planner]]):
    """Entry points are loaded when a name is missed or all are listed, since a plugin imports this package."""

    def __init__(self, *kinds: type[Planner]) -> None:
        self.kinds = {kind.name: kind for kind in kinds}
        self.files: list[Path] = []  # the plugin files that were loaded
        self.failures: list[str] = []  # of entry points
        self._searched, self._searching = False, threading.RLock()

    def __getitem__(self, name: str) -> type[Planner]:
        is_settled = name in self.kinds and self.kinds[name] not in _REPLACEABLE
        return self.kinds[name] if is_settled else self._complete()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._complete()))

    def __len__(self) -> int:
        return len(self._complete())

    def _complete(self) -> dict[str, type[Planner]]:
        with self._searching:
            if not self._searched:
                self._searched = True
                for point in importlib.metadata.entry_points(group=ENTRY_POINTS):
                    self._load(point)
        return self.kinds

    def _load(self, point: importlib.metadata.EntryPoint) -> None:
        """Load one installed plugin. If it is broken, that must not take the other planners with it."""
        try:
            found = point.load()
            _register_all(found) if inspect.ismodule(found) else register(found)
        except Exception as error:
            self.failures.append(f"The installed plugin {point.name} was left out. {fault_of(error)}")
            warnings.warn(self.failures[-1], stacklevel=1)


PLANNERS = Registry(
    MctsBai, Mcts, MctsPriced, PaperMctsBai, Uct, SuccessiveElimination, Adaptive, Route, Cmdp, Milp, Greedy
)
# A plugin may be older than these planners and have the same name. It then takes their place.
_REPLACEABLE = (Uct, SuccessiveElimination, MctsPriced, PaperMctsBai)


def planner(name: str, **settings: Any) -> Planner:
    """Return a planner by name. Settings may also follow the name: `"mcts-bai:delta=0.05:clusters=0"`."""
    kind, *written = str(name).strip().split(":")
    if kind == MatchedMcts.name:  # the paper's control is offered nowhere, but a report's script names it
        return with_written(MatchedMcts(), written, settings)
    return with_written(PLANNERS[checks.choice("The planner", kind, PLANNERS)](), written, settings)


def with_written(chosen: Planner, written: list[str], settings: dict[str, Any] | None = None) -> Planner:
    from_name = {}
    for part in written:
        key, equals, text = part.partition("=")
        if not equals:
            raise InputError(f"Write a planner's setting as name=value, not {part!r}.")
        key = key.strip().replace("-", "_")
        from_name[key] = chosen.settings()[key].read(text) if key in chosen.settings() else parse_value(text)
    return chosen.replace(**(from_name | (settings or {})))


def register(kind: Kind) -> Kind:
    """Offer a subclass of `Planner` under its `name`. It returns the class, so that it can be a decorator."""
    if not (isinstance(kind, type) and issubclass(kind, Planner)):
        raise InputError(f"Only a subclass of Planner or RootRule can be registered, not {checks.shown(kind)}.")
    if "__dataclass_fields__" not in vars(kind):
        dataclasses.dataclass(frozen=True, kw_only=True)(kind)
    name, title = getattr(kind, "name", None), kind.__qualname__
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d][\w.+-]{0,39}", name):
        raise InputError(f'{title} needs a name of letters, digits and hyphens, such as name = "my-planner".')
    taken = MatchedMcts if name == MatchedMcts.name else PLANNERS.kinds.get(name, kind)
    is_redefined = (taken.__module__, taken.__qualname__) == (kind.__module__, title)  # as a notebook does
    if not is_redefined and taken not in _REPLACEABLE:
        raise InputError(f"The name {name!r} already belongs to {taken.__qualname__}. Give {title} a name of its own.")
    if inspect.isabstract(kind):
        raise InputError(f"{title} lacks the method {', '.join(sorted(kind.__abstractmethods__))}.")
    if lacking := kind.lacks_defaults():
        raise InputError(f"The setting {lacking[0]} of {title} needs a default.")
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", str(kind.colour)):
        raise InputError(f'The colour of {title} must be written like "#1f77b4".')
    kind()  # checks the defaults
    if "summary" not in vars(kind):
        kind.summary = (vars(kind).get("__doc__") or "").partition("\n")[0]
        if not kind.summary or kind.summary.startswith(f"{kind.__name__}("):  # a dataclass's own stand-in
            kind.summary = "A planner from a plugin."
    PLANNERS.kinds[name] = kind
    return kind


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Run a Python file, and register every named planner that it defines."""
    file = Path(path).resolve()
    if file in PLANNERS.files:
        return
    name = f"sopcc_plugin_{len(PLANNERS.files)}_{re.sub(r'[^A-Za-z0-9]', '_', file.stem)}"
    spec = importlib.util.spec_from_file_location(name, file)
    if not file.is_file() or spec is None or spec.loader is None:
        raise InputError(f"The plugin {path} is not a Python file that can be read.")
    before = dict(PLANNERS.kinds)
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
        _register_all(module)
        if PLANNERS.kinds == before:
            raise InputError("It defines no subclass of Planner or RootRule with a name.")
    except Exception as error:
        del sys.modules[name]
        for added in [added for added, kind in PLANNERS.kinds.items() if kind.__module__ == name]:
            del PLANNERS.kinds[added]
        PLANNERS.kinds.update(before)
        raise InputError(f"The plugin {path} could not be loaded. {fault_of(error)}") from error
    PLANNERS.files.append(file)


def _register_all(module: Any) -> None:
    """Register a file's planners. A class that others in the file build on may go without a name of its own."""
    classes = [one for one in vars(module).values() if isinstance(one, type) and one.__module__ == module.__name__]
    for kind in classes:
        is_groundwork = "name" not in vars(kind) and any(kind in other.__mro__[1:] for other in classes)
        if issubclass(kind, Planner) and not is_groundwork:
            register(kind)


def fault_of(error: BaseException) -> str:
    """Return what went wrong in somebody's own code, and at which line."""
    if isinstance(error, InputError):
        return str(error)
    ours = str(Path(__file__).parents[1])
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith((ours, sys.prefix, sys.base_prefix, "<"))]
    where = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
    return f"{type(error).__name__}: {error}{where}"
