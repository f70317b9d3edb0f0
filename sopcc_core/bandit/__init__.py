"""Best-arm identification: Algorithms 3 and 4 of the paper."""

from .arms import Arms, characteristic_time, lower_bound, optimal_weights
from .run import Identification, track_and_stop, track_stop_eliminate

__all__ = [
    "Arms",
    "Identification",
    "characteristic_time",
    "lower_bound",
    "optimal_weights",
    "track_and_stop",
    "track_stop_eliminate",
]
