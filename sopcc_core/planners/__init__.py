"""One file a planner, and the registry that lists them."""

from .registry import PLANNERS, planner

__all__ = ["PLANNERS", "planner"]
