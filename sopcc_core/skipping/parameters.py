"""The constants of the search for an order and its rule. They were chosen on the benchmarks `planned` and `pace`."""

from typing import NamedTuple


class SkipParameters(NamedTuple):
    # The orders that the search begins with are routes, planned for these multiples of the budget.
    stretches: tuple[float, ...] = (1.15, 1.3, 1.07, 1.45)
    usual_pace: float = 0.15  # beyond this pace, those multiples are raised to the power of the pace over it
    long_route: int = 50  # stops, beyond which such a route only refines the fixed one
    fixed_thoroughness: float = 0.35  # of the route planner's own, for the fixed route
    seed_thoroughness: float = 0.15  # and for each longer one
    seeds_a_stretch: int = 4  # the best routes of so many chains are taken from each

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

    timed_days: tuple[tuple[float, float], ...] = ((-1.0, 0.5), (1.0, 0.5))  # with windows: deviations, and weights
    timed_foreseen: float = 1.0

    # The edits of an order. A uniform number below each bound, and not below the one before, makes that edit.
    drop_below: float = 0.1
    swap_below: float = 0.2
    insert_below: float = 0.45
    move_below: float = 0.8  # and above it, a stretch is reversed
    late_places: int = 16  # skipping happens late in the order, so half of the edits go to its last so many places
    longest_move: int = 6
    listing_cost: float = 2e-3  # share of a stop's reward that listing it costs, against stops hardly ever made

    # A rating can promise more than any real rule gives, above all under a large pace. Other orders are then tuned too.
    trusted: float = 0.92  # a rule that collects this share of the next order's rating ends that
    tries: tuple[int, int] = (8, 2)  # the most orders tuned: up to `short_order` places, and beyond
    short_order: int = 16
    worth_a_shift: float = 1.015  # a rule just beyond Pf is made more careful if it collects so many times the safe one
    least_shift: float = 1 / 512  # share of the budget by which its thresholds are then moved at a time

    # cmdp plans a route on averages. Where that suits the risk badly, it takes one for a smaller budget.
    average_thoroughness: float = 0.4
    smaller_budgets: tuple[float, ...] = (0.93, 0.85, 0.72, 0.55)
    smaller_thoroughness: float = 0.04
    clearly_better: float = 1.03
    first_moves: int = 12  # of a route, among which the first stop is chosen

    # A stop is taken off the order if it is made less often than this, and the rule keeps this much of its reward.
    hardly_ever: tuple[float, float] = (2e-4, 0.9995)

    # A printed rule has one cut-off time for each optional stop, which is chosen on a sample of days.
    cutoff_days: tuple[int, int] = (1200, 4000)  # the fewest and the most
    cutoff_work: float = 8e6  # days times places squared
    cutoff_sweeps: int = 6
    cutoff_blur: float = 0.02  # share of the budget over which a sampled day turns from in time to late
    cutoff_doubt: float = 0.5  # standard errors that a change must gain
    cutoff_reach: float = 0.12  # share of the days by which one change may move a time earlier
    cutoff_margin: float = 1.25  # where no sampled day skips a stop, its time leaves this multiple of what is left
    cutoff_aim: float = 0.99  # of Pf
    cutoff_trials: int = 14  # exact risks
    not_worth_a_line: float = 0.01  # a stop that is made less often is not printed


SKIPPING = SkipParameters()
