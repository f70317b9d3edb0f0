import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import gamma
from twins import phase_type_tail, problems, slow_risk

import sopcc_core as sc
from sopcc_core.costs.exact import new_scratch, quantile, tail
from sopcc_core.costs.shape import shape_of
from sopcc_core.problems.risk import route_budget

EXPONENTIAL = shape_of(None)
SCRATCH = new_scratch(EXPONENTIAL)
LEGS = {
    "one": [1.0],
    "equal": [1.0] * 12,
    "nearly equal": [1 + 1e-9 * i for i in range(12)],
    "with zeros": [0.0, 1.0, 0.0, 2.0],
    "a million apart": [1e-6, 1.0, 1e-6, 1e-3],
    "one long and many short": [1.0] + [0.002] * 200,
    "500": np.random.default_rng(0).uniform(0.1, 1, 500).tolist(),
}


@pytest.mark.slow
@pytest.mark.parametrize("legs", LEGS)
@pytest.mark.parametrize("share", [1e-5, 0.29, 0.9, 1.0, 1.1, 3.0])
def test_tail_matches_the_matrix_exponential(legs, share):
    scales = np.array(LEGS[legs])
    limit = share * scales.sum()
    assert tail(EXPONENTIAL, 0.0, scales, limit, 0.0, SCRATCH) == pytest.approx(
        phase_type_tail(scales, limit), abs=1e-7
    )


@pytest.mark.parametrize("count", [1, 2, 30, 5000])
@pytest.mark.parametrize("chance", [1e-6, 0.001, 0.3, 0.9995])
def test_quantile_of_equal_legs_is_the_gammas(count, chance):
    assert quantile(EXPONENTIAL, 0.0, np.ones(count), chance, 0.0, SCRATCH) == pytest.approx(
        gamma.isf(chance, count), rel=1e-3
    )


@given(problems(most=9), st.randoms())
def test_route_risk_matches_its_twin(problem, random):
    stops = [v for v in range(1, problem.n) if v != problem.goal]
    route = [0, *random.sample(stops, random.randint(0, len(stops))), problem.goal]
    assert sc.route_risk(problem, route) == pytest.approx(slow_risk(problem, route), abs=1e-7)


def test_a_certain_cost_of_exactly_the_budget_is_in_time(square):
    assert sc.route_risk(square, [0, 1, 2, 3, 0]) == 0
    assert sc.route_risk(square.replace(budget=3.9999), [0, 1, 2, 3, 0]) == 1
    assert route_budget(square, [0, 1, 2, 3, 0]) == 4


@pytest.mark.parametrize("route", [[], [0, 4], [0, -1], [0, 1.5], "01"])
def test_a_bad_route_is_refused(square, route):
    with pytest.raises(sc.InputError):
        sc.route_risk(square, route)
