"""The constants of the route search. They were chosen on the benchmarks `planned`, `team` and `large`."""

from typing import NamedTuple


class RouteParameters(NamedTuple):
    # Heat is counted in what a usual leg costs. It falls to `cold` in every round.
    hot: float = 1.2
    warm: float = 0.4  # the first heat when given routes are to keep their outline
    cold: float = 0.03

    # Chains begin from different far-flung stops, and the worse half is dropped after each round.
    most_chains: int = 32
    chain_steps: int = 100  # for each stop; the chains are as many as can each have so many steps
    steps_a_second: int = 250_000  # only to choose the number of chains under a time limit
    first_stops: tuple[int, ...] = (1, 8, 2, 5)  # how many far-flung stops a route begins with, by the chain

    # A route may overrun for a while. The price of its time rises when it does, and falls when it does not.
    overrun_share: float = 0.25  # of the steps, for which a route should overrun
    price_pull: float = 0.03  # each repricing moves the price's logarithm by about this much
    period: float = 30.0  # steps between repricings
    period_share: float = 0.2  # or this share of the stops, if that is more
    least_repricings: float = 250.0  # in a round, however short, or the price would never find its level
    first_price: float = 0.3  # as a share of the price that the density of stops suggests
    slack_need: float = 0.8  # below this need, the price falls faster
    slack_pull: float = 4.0  # by so much for each unit of need
    least_fine: float = 0.05  # the fine for overrunning is reckoned on at least this share of the suggested price
    long_fine: float = 0.15  # the fine on a very long route, in prices
    short_fine: float = 6.0  # is added to that over the root of the legs, since one stop matters more to a short route
    late_share: float = 0.3  # in this last part of a round the fine rises, so that many routes fit at the same time
    mending_strictness: float = 30.0  # multiplies the fine while a slight overrun is mended
    # Among few stops, the best route may use its last minutes at a loss. So the price within the budget varies.
    thrifts: tuple[float, ...] = (1.0, 0.15, 1.0, 0.4)
    stay_weight: float = 0.05  # how much the time at stops counts towards the cost of a usual leg

    # One step takes strings of stops out around one place, and puts in those nearby that pay.
    nearest: int = 40  # stops that a move can see from each vertex
    most_strings: int = 3
    longest_string: int = 6
    most_nearby: int = 32  # stops off the routes that a step may try
    neighbours_tried: int = 4  # stops on a route beside which a stop is tried
    blink: int = 30  # each of those is overlooked once in so many times
    ends_always: int = 300  # among more stops than this, the ends of the routes are tried less often
    richest_first: float = 0.4  # share of the steps that put the richest stops in first
    most_credit: float = 2.0  # a stop may go in for up to 1 + this times its reward, in case others follow it
    roaming_stops: float = 600.0  # among far more stops than this, most steps stay near the step before
    joins: int = 4  # 2-opt moves, or exchanges of ends, that are tried after each step
    exchange_stops: float = 40.0  # an exchange walks both routes, so between longer ones it is tried less often

    # Some steps force far-off stops in, since a group of them may pay where no single one does.
    force_share: float = 0.2  # of the steps, among few stops
    few_stops: float = 60.0  # among more stops than this, the share falls in proportion
    most_forced: int = 8
    most_shed: int = 12

    # On roundabout costs, most steps cut out a stretch and join its ends by a random walk.
    rewire_share: float = 0.7
    longest_cut: int = 24
    longest_walk: int = 100
    passing_worth: float = 0.15  # the walk's liking for any vertex, in largest rewards
    must_worth: float = 3.0  # and its further liking for a must-visit

    # With windows, a stop is tried at every place of a few routes.
    routes_tried: int = 3
    # Being late then matters far more than the time used, and a change must be large to reach another timetable.
    timed_strictness: float = 10.0  # multiplies the fine
    timed_heat: float = 7.0  # multiplies `hot` and `warm`
    timed_cold: float = 1.0
    timed_blink: int = 200  # one place in so many is overlooked
    # The finished routes are then polished by their exact figures.
    timed_searching: float = 0.85  # share of a time limit that goes before that
    polish_trials: int = 120  # routes that are worked out exactly, for a single route
    few_to_polish: int = 12  # stops, up to which the other chains' routes are polished too
    least_trials: int = 6  # for one change, however many have been spent
    most_free: int = 40  # stops off the route that may be put in
    most_changes: int = 40_000  # about how many places are walked for each kind of change
    timed_doubt: float = 0.25  # the estimate's error, in the time over which the risk changes e-fold
    unsure_gain: float = 0.03  # and in largest rewards, where windows may be missed
    past_mending: float = 1.05  # the need beyond which a route of must-visits alone is left as it is
    least_chance: float = 0.02  # of meeting its window, below which a stop is not worth going to

    grace: float = 0.04  # share of a time limit by which topping up and polishing may exceed it
    short_route: int = 12  # stops, up to which the exact risk judges every new best route
    short_route_of_any_delay: int = 30  # the estimate is less sure where delays are not exponential


ROUTING = RouteParameters()
