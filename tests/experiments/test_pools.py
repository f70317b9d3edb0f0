import numpy as np
import pytest

import sopcc_core as sc
from pages.parts.experiments.pools import shared_workers
from sopcc_core.experiments.cases import Case
from sopcc_core.experiments.workers import core_count, plan_task


@pytest.mark.slow
def test_long_milps_hold_up_nobody_elses_plan():
    problem, halt = sc.random_problem(40, 3.0), np.zeros(1, bool)

    def plan(name):
        return shared_workers().submit(plan_task, Case(problem, sc.planner(name), name, 0), [], halt)

    try:
        long = [plan("milp:time_limit=3000") for _ in range(core_count())]
        for name in ("route", "adaptive", "milp:time_limit=0.1"):
            assert plan(name).result(timeout=240)[0].route
        assert not any(future.done() for future in long)
    finally:
        halt[0] = True
