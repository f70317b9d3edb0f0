"""Best-arm identification: Algorithms 3 and 4 of the paper."""

from .arms import Arms, characteristic_time, lower_bound, optimal_weights
from .racing import race
from .run import Identification, track_and_stop, track_stop_eliminate
from .strategy import Seen, Strategy

__all__ = [
    "Arms",
    "Identification",
    "Seen",
    "Strategy",
    "characteristic_time",
    "lower_bound",
    "optimal_weights",
    "race",
    "track_and_stop",
    "track_stop_eliminate",
]
