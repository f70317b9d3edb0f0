"""The ways into what needs an optional package."""

from typing import TYPE_CHECKING

from ..costs.world import World
from ..problems.problem import Problem
from ..support.errors import InputError

if TYPE_CHECKING:
    from .environment import MissionEnv


def make_env(problem: Problem, *, failure_price: float = 0.0, world: World | None = None) -> "MissionEnv":
    """Return the problem as a Gymnasium environment. The step on which a mission fails costs `failure_price`."""
    try:
        from gymnasium.envs.registration import EnvSpec
    except ImportError:
        raise InputError('An environment needs the gym extra: run pip install ".[gym]" in the clone.') from None
    from .environment import MissionEnv

    settings = {"problem": problem, "failure_price": failure_price, "world": world}
    environment = MissionEnv(problem, failure_price, world)
    environment.spec = EnvSpec("SopccMission-v0", f"{MissionEnv.__module__}:MissionEnv", kwargs=settings)
    return environment
