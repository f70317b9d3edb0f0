import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import sopcc_core as sc
from sopcc_core.cli import main, precompile
from sopcc_core.planners import PLANNERS

settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("fuzz", settings.get_profile("quick"), max_examples=1000)
settings.load_profile("quick")


def pytest_xdist_setupnodes():
    """Compile before the workers start, or each of them would compile the same kernels."""
    precompile.compile_all()
    # The dashboard computes at this low priority, and would starve beside other workers that had a higher one.
    if hasattr(os, "nice"):
        os.nice(10)


@pytest.fixture
def shared():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the outside data in ../shared/data is absent")
    return folder


@pytest.fixture
def square():
    """A round trip on the unit square's corners, worth 0, 1, 2 and 3. The full tour costs 4."""
    return sc.Problem.from_points([(0, 0), (1, 0), (1, 1), (0, 1)], [0, 1, 2, 3], 4.0, goal=0, alpha=1)


@pytest.fixture
def sopcc(capsys):
    """Runs the CLI. Gives the parsed JSON or the text printed, or the error text when `status` is 2."""

    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert ending.value.code == status, printed.err
        return printed.err if status else json.loads(printed.out) if "--json" in arguments else printed.out

    return run


@pytest.fixture
def short_pilots(monkeypatch):
    """The paper's control then takes little time to plan, for tests that do not ask how well it is matched."""
    monkeypatch.setattr("sopcc_core.planners.matched._PILOT_MISSIONS", 2)


@pytest.fixture
def own_registry(monkeypatch):
    """Whatever the test registers is gone afterwards."""
    monkeypatch.setattr(PLANNERS, "kinds", dict(PLANNERS.kinds))
    monkeypatch.setattr(PLANNERS, "files", [])
