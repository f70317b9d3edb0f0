"""The constants of the search for an order and its rule. They were chosen on the benchmarks `planned` and `pace`."""

from typing import NamedTuple


class SkipParameters(NamedTuple):
    # The orders that the search begins with are routes, planned for these multiples of the budget.
    stretches: tuple[float, ...] = (1.15, 1.3, 1.07, 1.45)
    usual_pace: float = 0.15  # beyond this pace, those multiples are raised to the power of the pace over it
    long_route: int = 50  # stops, beyond which such a route only refines the fixed one
    fixed_thoroughness: float = 0.35  # of the route planner's own, for the fixed route
    seed_thoroughness: float = 0.08  # and for each longer one

    # Shares of the time. The later ones are shares of what the earlier ones leave.
    fixed_time: float = 0.22
    seed_time: float = 0.07  # for each stretch
    rating_time: float = 0.24  # at most, for rating the first orders
    tuning_time: tuple[float, float] = (0.17, 0.35)  # for the final rule: below `large` vertices, and from there on
    large: int = 200
    paced_tuning_time: float = 0.35  # is added under a pace

    # Annealing the order. Heat is counted in the mean reward of a stop.
    rounds: tuple[tuple[int, float], ...] = ((10, 0.4), (4, 0.3), (2, 0.3))  # orders kept, and share of the effort
    hot: float = 0.06
    cold: float = 0.003
    stages: int = 6  # of heat; the price is found again after each
    calm_length: int = 25  # a longer order has more places to go wrong at once, and gets less heat in proportion
    window: int = 7  # places that a move may skip while orders are rated
    cells_a_stop: int = 5  # of the grid on which they are rated
    least_cells: int = 112
    most_cells: int = 2048
    foreseen: float = 0.7  # share of the pace that orders are rated at; a real rule cannot use all of the foresight
    fast_day: float = 2.2  # deviations; a faster day is rated as this one

    # The edits of an order. A uniform number below each bound, and not below the one before, makes that edit.
    drop_below: float = 0.1
    swap_below: float = 0.2
    insert_below: float = 0.45
    move_below: float = 0.8  # and above it, a stretch is reversed
    late_places: int = 16  # skipping happens late in the order, so half of the edits go to its last so many places
    longest_move: int = 6
    listing_cost: float = 2e-3  # share of a stop's reward that listing it costs, against stops hardly ever made

    # A stop is taken off the order if it is made less often than this, and the rule keeps this much of its reward.
    hardly_ever: tuple[float, float] = (2e-4, 0.9995)
    not_worth_a_line: tuple[float, float] = (0.01, 0.997)  # the same, for a rule that is printed


SKIPPING = SkipParameters()
