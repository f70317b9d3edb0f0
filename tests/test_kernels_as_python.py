"""Kernels can be debugged as plain Python, and work where they cannot be saved."""

import os
import subprocess
import sys

import numpy as np
import pytest

import sopcc_core as sc
from sopcc_core.support.rng import new_stream, uniform

PLAN = """
import sopcc_core as sc
from sopcc_core.support.effort import Effort
problem = sc.random_problem(5, 2.2, 0.1, seed=1, service=0.05, service_alpha=0.5, delay=[1, 2, 6])
for name in ("greedy", "mcts-bai:iterations=12:rollouts=3", "route"):
    policy = sc.planner(name).plan(problem, 0, Effort.of(0.05))
    print(policy.next_vertex([0], 2.2) in range(1, 5))
timed = problem.replace(earliest=[0, 0.6, 0, 0, 0], latest=[9, 1.9, 0.7, 9, 9], after={3: [2]})
for name in ("greedy", "mcts-bai:iterations=12:rollouts=3", "route"):
    assert sc.planner(name).plan(timed, 0, Effort.of(0.05)).next_vertex([0], 2.2) in range(1, 5)
print(round(sc.route_risk(problem, [0, 1, 2, 4]), 9))
"""
RISK = "import sopcc_core as sc; print(sc.route_risk(sc.random_problem(3), [0, 2]) < 1)"
FULL_DISK = "import resource, signal; signal.signal(25, signal.SIG_IGN); resource.setrlimit(1, (99, 99)); "


def run(code, **environment):
    return subprocess.run([sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True)


def test_a_kernels_helper_can_be_called_from_python():
    stream = new_stream(1)
    with np.errstate(over="ignore"):
        assert np.mean([uniform(stream) for _ in range(1000)]) == pytest.approx(0.5, abs=0.04)


@pytest.mark.slow
def test_the_planners_run_with_compiling_turned_off():
    done = run(PLAN, NUMBA_DISABLE_JIT="1")
    problem = sc.random_problem(5, 2.2, 0.1, seed=1, service=0.05, service_alpha=0.5, delay=[1, 2, 6])
    assert done.stdout.split() == ["True"] * 3 + [str(round(sc.route_risk(problem, [0, 1, 2, 4]), 9))], done.stderr
    assert "Warning" not in done.stderr


@pytest.mark.slow
def test_an_unusable_cache_folder_gives_way_to_one_that_is_used_again(tmp_path):
    (tmp_path / "file").touch()
    environment = {"NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"), "TMPDIR": str(tmp_path)}
    assert run(RISK, **environment).stdout == "True\n"
    saved = {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*.nbc")}
    assert run(RISK, **environment).stdout == "True\n"
    assert saved and saved == {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*.nbc")}
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="a limit on the size of files stands in for a full disk")
def test_a_full_disk_gives_a_warning_and_the_result(tmp_path):
    done = run(FULL_DISK + RISK, NUMBA_CACHE_DIR=str(tmp_path), PYTHONDONTWRITEBYTECODE="1")
    assert done.stdout == "True\n", done.stderr
    assert "cannot be saved" in done.stderr and "Traceback" not in done.stderr
