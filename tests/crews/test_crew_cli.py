import gpxpy
import pytest

import sopcc_core as sc
from sopcc_core.support.resources import ASSETS

SOIL = ("plan", ASSETS / "examples" / "soil-grid.csv", "--speed", 3, "--service", 5, "--budget", 120)
TEAM = "n 6\nm 2\ntmax 4.5\n0 0 0\n2 0 5\n-2 0 4\n0 2 3\n9 9 50\n0 0 0\n"


@pytest.fixture
def team(tmp_path):
    (tmp_path / "team.txt").write_text(TEAM)
    return tmp_path / "team.txt"


@pytest.mark.parametrize("text", [TEAM, TEAM.replace(" ", ";").replace("\n", "\r\n"), TEAM.replace("4.5", "4,5")])
def test_a_team_file_is_read(team, text):
    team.write_bytes(text.encode("utf-8-sig"))
    problem, routes = sc.read_team(team)
    assert (routes, problem.budget, problem.goal, problem.rewards.tolist()) == (2, 4.5, 5, [0, 5, 4, 3, 50, 0])


def test_a_team_file_gets_its_own_number_of_routes_unless_told(sopcc, team):
    assert sopcc("plan", team, "--json")["reward"] == 9
    assert sopcc("plan", team, "--crew", 1, "--due", "3=1", "--json")["shifts"][0]["route"] == ["0", "3", "5"]
    plan = sopcc("plan", team, "--days", "all", "--json")
    assert [(shift["day"], shift["worker"]) for shift in plan["shifts"]] == [(1, 1), (1, 2), (2, 1)]
    assert (plan["reward"], [skip["name"] for skip in plan["skipped"]]) == (12, ["4"])
    assert "Day 2, Worker 1: reward" in sopcc("plan", team, "--days", 2)


@pytest.mark.slow
def test_a_crew_accounts_for_every_stop(sopcc):
    options = ("--worker", "Ann,speed=4", "--worker", "Ann,day=2,budget=0", "--tie", "P80=Ann", "--must", "P80")
    plan = sopcc(*SOIL, "--crew", 2, "--days", 2, *options, "--pace", 0.1, "--json")
    assert [(shift["day"], shift["worker"]) for shift in plan["shifts"]] == [(1, "Ann"), (1, 2), (2, 2)]
    stops = [name for shift in plan["shifts"] for name in shift["route"][1:-1]]
    assert sorted([*stops, *(skip["name"] for skip in plan["skipped"])]) == sorted(f"P{v}" for v in range(1, 90))
    assert "P80" in plan["shifts"][0]["route"]
    risks = [shift["risk"] for shift in plan["shifts"]]
    assert max(risks) <= 0.05 < plan["anyone_late"] < sum(risks)


@pytest.mark.slow
def test_each_shift_gets_the_gps_file_that_is_reported(sopcc, tmp_path):
    plan = sopcc(*SOIL, "--crew", 2, "--out", tmp_path / "a.gpx", "--pocket", tmp_path / "p.html", "--json")
    problem = sc.read_problem(ASSETS / "examples" / "soil-grid.json", budget=120, pace=0)
    for shift in plan["shifts"]:
        tag = f"Day-1-Worker-{shift['worker']}"
        points = gpxpy.parse((tmp_path / f"a-{tag}.gpx").read_text()).routes[0].points
        assert [point.name for point in points] == shift["route"]
        assert sc.route_risk(problem, map(problem.index, shift["route"])) == pytest.approx(shift["risk"])
        assert (tmp_path / f"p-{tag}.html").exists()
    assert len(plan["skipped"]) + sum(len(shift["route"]) - 2 for shift in plan["shifts"]) == 89


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--crew", 0), "number of workers"),
        (("--days", "week"), "'week'"),
        (("--worker", "speed=4"), "begins with the worker's name"),
        (("--worker", "Ann,pace=4"), "'pace'"),
        (("--worker", "Ann,day=3,budget=9"), "day 3"),
        (("--crew", 1, "--worker", "Ann", "--worker", "Bo"), "larger --crew"),
        (("--tie", "P1"), "STOP=WORKER"),
        (("--tie", "P1=Zed"), "Zed"),
        (("--due", "Q9=1"), "Q9"),
        (("--crew", 2, "--planner", "mcts"), "route or adaptive"),
        (("--out", "all.zip"), "--crew or --days"),
    ],
)
def test_bad_options_name_their_cause(sopcc, options, cause):
    assert cause in sopcc(*SOIL, *options, status=2)
