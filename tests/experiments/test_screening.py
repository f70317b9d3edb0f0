from dataclasses import dataclass

import pytest

import sopcc_core as sc
from sopcc_core.experiments.screening import usual_ranges

# Stop k pays k, so a planner can collect any whole reward up to 60.
LADDER = sc.Problem.from_points([(0, 0)] * 62, [*range(61), 0], 1.0)


@dataclass(frozen=True, kw_only=True)
class Formula(sc.Planner):
    name = "formula"
    up: int = 0
    down: int = 0
    joint: int = 0
    partner: int = 0
    idle: int = 0

    def plan(self, problem, seed, effort):
        return sc.FixedRoute(problem, [0, 20 + 4 * self.up - 2 * self.down + self.joint * self.partner, 61])


def test_the_effects_of_a_known_formula_are_found():
    ranges = dict.fromkeys(Formula.settings(), (0, 3))
    effects = sc.screen(LADDER, Formula(), 3, ranges=ranges, trajectories=12)
    reward = effects[effects["measure"] == "reward"].set_index("parameter")
    assert reward.loc[["up", "down", "idle"], ["mu_star", "mu", "sigma"]].to_numpy().ravel().tolist() == pytest.approx(
        [12, 12, 0, 6, -6, 0, 0, 0, 0], abs=1e-9
    )
    assert 0 < reward["mu_star"]["joint"] < 9
    assert reward["sigma"]["joint"] > 1
    assert sc.plot.screening(effects, "reward").data[0].y[-1] == "up 0 to 3"


def test_a_problem_with_no_slack_is_only_made_easier():
    tight = sc.Problem.from_points([(0, 0), (0.5, 0), (1, 0)], [0, 1, 0], 1.7)
    ranges = usual_ranges(tight, sc.planner("greedy"))
    assert (ranges["budget"][0], ranges["pf"][0], "pace" in ranges) == (1.7, 0.05, False)
    assert sc.screen(tight, "greedy", 20, trajectories=3)["trajectories"].iloc[0] == 3


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({"speed": (1, 2)}, "screened parameter"),
        ({"budget": (2, 1)}, "must rise"),
        ({"budget": (1e-4, 1e-3)}, "narrow"),
    ],
)
def test_bad_ranges_are_named(ranges, message):
    with pytest.raises(sc.InputError, match=message):
        sc.screen(sc.random_problem(6), "greedy", 3, ranges=ranges, trajectories=2)
