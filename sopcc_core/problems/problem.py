"""The problem: places, rewards, mean costs, a budget and the accepted chance of overrunning it."""

import dataclasses
import hashlib
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..costs.delay import delay_of
from ..support import checks
from ..support.caching import cached_property
from ..support.checks import Array
from ..support.display import ShowsItself
from ..support.errors import InputError
from .appointments import after_among, checked_after, checked_windows
from .graphs import layout, shortest_costs

MAX_VERTICES = 5000
# Exact risks are good to about 1e-9, so a smaller promise could not be checked.
SMALLEST_PF = 1e-6
MOST_PACE = 1.0


@dataclass(frozen=True, eq=False, repr=False)
class Problem(ShowsItself):
    """An immutable, validated problem. Build one with a `from_` method; change it with `replace`.

    A leg of mean cost d costs alpha·d plus a random delay of mean (1 − alpha)·d. `alpha` is one number, or a matrix
    with one for each leg. Time at a vertex has the same shape, with `service` and `service_alpha`; none is spent at
    the start or the goal. All of a mission's costs are then multiplied by one factor of mean 1, whose coefficient of
    variation is `pace`.

    Delays are exponential unless `delay` gives a frozen scipy distribution, samples or the name of a preset.

    Work on a vertex begins between its `earliest` and `latest` time since the mission began. Someone who is early
    waits. Someone who is late gets no reward and spends no time there; at a must-visit or the goal, the mission then
    fails. `after={7: [2, 3]}` says that 2 and 3 come before 7, where both are visited.
    """

    xy: Array
    rewards: Array
    budget: float
    pf: float = 0.05
    start: int = 0
    goal: int = -1
    alpha: Any = 0.5
    service: Any = 0.0
    service_alpha: Any = 1.0
    must: tuple[int, ...] = ()
    names: tuple[str, ...] = ()
    unit: str = ""
    matrix: Array | None = None
    pace: float = 0.0
    delay: Any = None
    earliest: Any = 0.0
    latest: Any = np.inf
    after: Any = None

    def __post_init__(self) -> None:
        xy = checks.floats("Coordinates", self.xy)
        if xy.ndim != 2 or xy.shape[1] != 2:
            raise InputError(f"Coordinates must be one (x, y) pair a vertex, not of shape {xy.shape}.")
        _check_size(len(xy))
        self._set(xy=xy, names=_names(self.names, len(xy)))
        self._refuse(~(np.abs(xy) <= checks.LARGEST).all(axis=1), "has a missing or infinite coordinate")
        self._set(
            rewards=self._per_vertex("reward", self.rewards, checks.LARGEST),
            service=self._per_vertex("service time", self.service, checks.LARGEST),
            service_alpha=self._per_vertex("service alpha", self.service_alpha, 1.0),
            budget=checks.positive("The budget", self.budget),
            pf=checks.number("Pf", checks.probability("Pf", self.pf), SMALLEST_PF),
            alpha=self._checked_alpha(),
            delay=delay_of(self.delay),
            start=self._vertex("The start", self.start),
            goal=self._vertex("The goal", self.goal),
            must=tuple(sorted({self._vertex("A must-visit", v) for v in _listed("must", self.must)})),
            unit=str(self.unit),
            pace=checks.number("The pace", self.pace, 0, MOST_PACE),
            matrix=None if self.matrix is None else _cost_matrix(self.matrix),
        )
        if self.matrix is not None and len(self.matrix) != self.n:
            raise InputError(f"The cost matrix has {len(self.matrix)} rows for {self.n} vertices.")
        earliest, latest = checked_windows(self.names, self.earliest, self.latest)
        self._set(earliest=earliest, latest=latest, after=checked_after(self.names, self.after, self.start, self.goal))

    @classmethod
    def from_points(
        cls,
        xy: ArrayLike,
        rewards: ArrayLike,
        budget: float,
        pf: float = 0.05,
        start: int = 0,
        goal: int = -1,
        alpha: ArrayLike = 0.5,
        **more: Any,
    ) -> Self:
        """Return a problem whose mean costs are straight-line distances. `more` holds any of the other fields."""
        return cls(
            checks.floats("Coordinates", xy), checks.floats("Rewards", rewards),
            budget, pf, start, goal, alpha, **more,
        )  # fmt: skip

    @classmethod
    def from_matrix(
        cls,
        distances: ArrayLike,
        rewards: ArrayLike,
        budget: float,
        pf: float = 0.05,
        *,
        xy: ArrayLike | None = None,
        **more: Any,
    ) -> Self:
        """Return a problem in which `distances[i, j]` is the mean cost from i to j, or infinity.

        `xy` is for drawing.
        """
        matrix = _cost_matrix(distances)
        places = layout(matrix) if xy is None else xy
        return cls.from_points(places, rewards, budget, pf, matrix=matrix, **more)

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        budget: float,
        pf: float = 0.05,
        *,
        start: Hashable | None = None,
        goal: Hashable | None = None,
        must: Iterable[Hashable] = (),
        after: Mapping[Hashable, Iterable[Hashable]] | None = None,
        weight: str = "weight",
        **more: Any,
    ) -> Self:
        """Return the problem on a networkx graph, in which a leg follows the shortest path.

        Nodes may carry `reward`, `service`, `earliest`, `latest` and `pos`. `start`, `goal`, `must` and `after` name
        nodes; the first and the last node are the default ends.
        """
        nodes = list(graph)
        _check_size(len(nodes))

        def index(node: Hashable) -> int:
            if node not in graph:
                raise InputError(f"The graph has no node {checks.shown(node)}.")
            return nodes.index(node)

        def attribute(name: str, default: float | None) -> list[Any]:
            return [graph.nodes[node].get(name, default) for node in nodes]

        places = attribute("pos", None)
        options: dict[str, Any] = {
            "rewards": attribute("reward", 0.0),
            "service": attribute("service", 0.0),
            "names": [str(node) for node in nodes],
            "xy": None if any(place is None for place in places) else places,
            "start": 0 if start is None else index(start),
            "goal": -1 if goal is None else index(goal),
            "must": [index(node) for node in must],
            "earliest": attribute("earliest", None),
            "latest": attribute("latest", None),
            "after": {index(node): [index(other) for other in before] for node, before in (after or {}).items()},
        }
        return cls.from_matrix(shortest_costs(graph, weight), budget=budget, pf=pf, **(options | more))

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed, validated again."""
        return dataclasses.replace(self, **changes)

    @property
    def n(self) -> int:
        return len(self.xy)

    @cached_property
    def distances(self) -> Array:
        """Return mean travel costs, n by n."""
        if self.matrix is not None:
            return self.matrix
        x, y = self.xy.T
        distances = x[:, None] - x
        np.hypot(distances, y[:, None] - y, out=distances)
        distances.flags.writeable = False
        return distances

    @cached_property
    def stays(self) -> Array:
        """Return mean time spent at each vertex: `service`, but none at the start or the goal."""
        stays = self.service.copy()
        stays[[self.start, self.goal]] = 0.0
        stays.flags.writeable = False
        return stays

    @cached_property
    def mean_alpha(self) -> float:
        """Return alpha, or its mean over all legs where each has its own."""
        return (
            float((self.alpha.sum() - self.alpha.trace()) / (self.n**2 - self.n)) if np.ndim(self.alpha) else self.alpha
        )

    @property
    def randomness(self) -> dict[str, Any]:
        """Return the keywords that make a problem on other vertices as random as this one."""
        return {"alpha": self.mean_alpha, "pace": self.pace, "delay": self.delay}

    def alpha_among(self, kept: list[int]) -> Any:
        """Return the alpha of a problem that has only these vertices."""
        return self.alpha[np.ix_(kept, kept)] if np.ndim(self.alpha) else self.alpha

    def times_among(self, kept: list[int]) -> dict[str, Any]:
        """Return the keywords for the windows and the order of a problem that runs from `kept[0]` to `kept[-1]`."""
        after = after_among(self.after, [-1, *kept[1:-1], -1])
        return {"earliest": self.earliest[kept], "latest": self.latest[kept], "after": after}

    @cached_property
    def has_windows(self) -> bool:
        return bool(self.earliest.any() or np.isfinite(self.latest).any())

    @property
    def is_timed(self) -> bool:
        """Return whether any vertex has a window, or must come after another."""
        return self.has_windows or bool(self.after)

    def window_notes(self) -> list[str]:
        """Return a sentence for each earliest start that has no effect, since it lies at an end of the route."""
        ends = {self.goal: "goal", self.start: "start"}
        return [
            f"The earliest start of {self.names[v]} has no effect: it is the {role}, where no work is done."
            for v, role in ends.items()
            if self.earliest[v]
        ]

    @cached_property
    def has_deadline(self) -> bool:
        """Return whether a mission can fail by being late for a must-visit or the goal, with budget still left."""
        return bool((self.latest[[*self.must, self.goal]] < self.budget).any())

    @cached_property
    def fingerprint(self) -> str:
        """Return a digest that is equal for equal problems, as a key for caches and result files."""
        digest = hashlib.sha256()
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            # Saved results name their problem by this digest, so a newer field counts only where it is used.
            is_window = field.name in ("earliest", "latest")
            if not self.has_windows if is_window else field.name in ("pace", "delay", "after") and not value:
                continue
            value = value.digest if field.name == "delay" else value
            digest.update(value.data if isinstance(value, np.ndarray) else ascii(value).encode())
        return digest.hexdigest()[:16]

    def index(self, name: str) -> int:
        """Return the vertex with this name."""
        if name not in self.names:
            raise InputError(f"No point is named {name!r}. The first names are {', '.join(self.names[:5])}.")
        return self.names.index(name)

    def vertices(self, route: Iterable[int], what: str = "route") -> list[int]:
        """Return the route as a checked list of vertex numbers."""
        last = self.n - 1
        checked = [
            v if type(v) is int and 0 <= v <= last else checks.whole(f"A vertex of the {what}", v, 0, last)
            for v in _listed(what, route)
        ]
        if not checked:
            raise InputError(f"The {what} is empty.")
        return checked

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        pace = f", pace={self.pace:g}" if self.pace else ""
        alpha = "one for each leg" if np.ndim(self.alpha) else f"{self.alpha:g}"
        delay = f", delay={self.delay.words}" if self.delay else ""
        timed = np.count_nonzero((self.earliest > 0) | np.isfinite(self.latest))
        vertices = f"{self.n} vertices" + f", {timed} with a window" * self.has_windows
        return f"Problem({vertices}, budget={self.budget:g}, pf={self.pf:g}, alpha={alpha}{pace}{delay})"

    def _checked_alpha(self) -> Any:
        if not isinstance(self.alpha, list | tuple) and not getattr(self.alpha, "ndim", 0):
            return checks.number("alpha", self.alpha, 0, 1)
        alpha = _shared_floats("The matrix of alphas", self.alpha)
        if alpha.shape != (self.n, self.n):
            raise InputError(f"alpha must be one number, or a {self.n} by {self.n} matrix; not of shape {alpha.shape}.")
        if (wrong := ~((alpha >= 0) & (alpha <= 1))).any():
            i, j = np.argwhere(wrong)[0]
            leg = f"from {self.names[i]} to {self.names[j]}"
            raise InputError(f"The alpha of the leg {leg} is {alpha[i, j]:g}, and must lie between 0 and 1.")
        return alpha

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _vertex(self, what: str, value: Any) -> int:
        return checks.whole(f"{what} vertex", value, -self.n, self.n - 1) % self.n

    def _refuse(self, wrong: Any, complaint: str) -> None:
        if wrong.any():
            raise InputError(f"Vertex {self.names[int(wrong.argmax())]} {complaint}.")

    def _per_vertex(self, what: str, values: Any, most: float) -> Array:
        array = checks.floats(f"Each {what}", values)
        if array.ndim == 0:
            array = checks.floats(what, np.full(self.n, checks.number(f"The {what}", float(array), 0, most)))
        if array.shape != (self.n,):
            raise InputError(f"There must be one {what} for each of {self.n} vertices, not {array.size}.")
        self._refuse(np.isnan(array), f"has a missing (NaN) {what}")
        self._refuse(array < 0, f"has a negative {what}")
        self._refuse(array > most, f"has a {what} above {most:g}")
        return array


def _check_size(count: int) -> None:
    if count < 2:
        raise InputError(f"A problem needs at least 2 vertices, not {count}.")
    if count > MAX_VERTICES:
        raise InputError(f"{count:,} vertices are more than the limit of {MAX_VERTICES:,}. Split the area.")


def _listed(what: str, values: Any) -> list[Any]:
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        raise InputError(f"The {what} must be a list, not {checks.shown(values)}.")
    return list(values)


def _names(given: Any, count: int) -> tuple[str, ...]:
    listed = [] if given is None else _listed("names", given)
    names = tuple(str(name).encode(errors="replace").decode() for name in listed or range(count))
    if len(names) != count:
        raise InputError(f"There are {len(names)} names for {count} vertices.")
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        raise InputError(f"{uses} vertices are named {name!r}; each needs its own name.")
    return names


def _shared_floats(what: str, values: Any) -> Array:
    """Return a read-only array. One that is so already is shared between copies of a problem: it can take 200 MB."""
    frozen = isinstance(values, np.ndarray) and values.flags.owndata and not values.flags.writeable
    return (
        values if frozen and values.dtype == np.float64 and values.flags.c_contiguous else checks.floats(what, values)
    )


def _cost_matrix(values: Any) -> Array:
    matrix = _shared_floats("The cost matrix", values)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"The cost matrix must be square, not of shape {matrix.shape}.")
    _check_size(len(matrix))
    wrong = ~(matrix >= 0) | ((matrix > checks.LARGEST) & np.isfinite(matrix))
    if wrong.any():
        i, j = np.argwhere(wrong)[0]
        raise InputError(f"The cost from {i} to {j} is {matrix[i, j]:g}; costs lie between 0 and 1e+30.")
    if matrix.diagonal().any():
        matrix = checks.floats("The cost matrix", np.where(np.eye(len(matrix), dtype=bool), 0.0, matrix))
    return matrix
