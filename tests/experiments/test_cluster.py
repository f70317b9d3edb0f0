import pickle
import time

import numba
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from scipy import stats
from twins import executed

import sopcc_core as sc
from sopcc_core.experiments.cases import comparison, labelled
from sopcc_core.problems.model import model_of
from sopcc_core.support.resources import ASSETS

PROBLEM = sc.random_problem(12, 2.0, seed=2)


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as running:
        yield running


def assert_same(first, second):
    pd.testing.assert_frame_equal(
        *(run.table().drop(columns=["seconds", "plan_seconds", "mission_seconds"]) for run in (first, second))
    )


@pytest.mark.parametrize("name", ["greedy", "route", "adaptive", "mcts", "mcts-bai"])
def test_a_policy_that_has_travelled_needs_no_new_kernels(name):
    def types_of(policy):
        return numba.typeof((policy._model, model_of(policy.problem), policy.chooser(np.zeros(1, np.bool_))))

    policy = sc.planner(name).policy(PROBLEM.replace(alpha=np.full((12, 12), 0.5)), 0)
    assert types_of(pickle.loads(pickle.dumps(policy, protocol=4))) == types_of(policy)


@pytest.mark.slow
@pytest.mark.usefixtures("own_registry")
def test_plugins_and_a_world_travel_to_workers_that_lack_them(cluster):
    for name in ("nearest", "halving"):
        sc.load_plugin(ASSETS / "plugins" / f"{name}.py")
    world = sc.World(1.1, delay=stats.lognorm(1))
    experiment = comparison(PROBLEM, labelled(["nearest:caution=2", "halving"]), 12, 5, world)
    assert_same(executed(experiment, scheduler=cluster.scheduler_address), executed(experiment))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["adaptive:time_limit=3000", "mcts:iterations=100000:rollouts=10000"])
def test_stop_reaches_a_task_that_is_running(cluster, name):
    with Client(cluster, set_as_default=False) as client:
        client.run(type(sc.planner(name)).warm_up)

        def busy():
            return sum(client.run(lambda dask_worker: len(dask_worker.active_keys)).values())

        looks = []

        def stop_once_it_runs(run):
            looks.append(busy())
            if all(looks[-10:]) and len(looks) >= 10:
                run.stop()

        experiment = comparison(sc.random_problem(40), labelled([name]), 50, 0)
        assert executed(experiment, stop_once_it_runs, scheduler=cluster.scheduler_address).stopped
        # A task that was queued may still begin and end at once, so one idle look proves nothing.
        patience = time.monotonic() + 120
        while any(looks[-10:]) and time.monotonic() < patience:
            time.sleep(0.05)
            looks.append(busy())
        assert not any(looks[-10:])


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(cluster):
    experiment, killed = comparison(PROBLEM, labelled(["mcts", "mcts-bai", "adaptive"]), 200, 5), []

    def kill_one(run):
        if not killed and run.progress > 0.1:
            killed.append(run.progress)
            cluster.workers[0].process.process._process.kill()

    assert_same(executed(experiment, kill_one, scheduler=cluster.scheduler_address), executed(experiment))
    assert killed[0] < 1


@pytest.mark.slow
def test_losing_the_scheduler_gives_a_message_and_keeps_what_was_done():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    runs = []
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://", **options) as own:

        def close_once_it_runs(run):
            if run.missions_done and not runs:
                runs.append(run)
                own.sync(own.scheduler.close)

        with pytest.raises(sc.InputError, match=r"connection to the Dask scheduler at .* was lost"):
            executed(
                comparison(PROBLEM, labelled(["mcts"]), 100_000, 0), close_once_it_runs, scheduler=own.scheduler_address
            )
    assert len(runs[0].table()) > 0
