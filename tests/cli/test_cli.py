import os
import signal
import subprocess
import sys
import threading
import time

import gpxpy
import pandas as pd
import pytest

import sopcc_core as sc
from sopcc_core.cli import main
from sopcc_core.planners.registry import PLANNERS
from sopcc_core.support.resources import ASSETS

DETOUR, SOIL = ASSETS / "examples" / "detour.json", ASSETS / "examples" / "soil-grid.csv"


@pytest.mark.slow
@pytest.mark.parametrize("name", PLANNERS)
def test_plan_accounts_for_every_vertex(sopcc, name):
    plan = sopcc(
        "plan",
        DETOUR,
        "--planner",
        {"milp": "milp:scenarios=5", "uct": "uct:iterations=20", "successive-elimination": f"{name}:iterations=40"}.get(
            name, name
        ),
        "--json",
    )
    assert (plan["route"][0], plan["route"][-1]) == ("0", "11")
    assert sorted(plan["route"] + [skip["name"] for skip in plan["skipped"]], key=int) == [str(v) for v in range(12)]
    assert plan["reward"] > 1


def test_the_default_plan_is_adaptive_and_prints_its_rule(sopcc):
    plan = sopcc("plan", DETOUR, "--json")
    assert plan["risk"] <= 0.05 < sc.route_risk(sc.read_problem(DETOUR), map(int, plan["route"]))
    assert plan["rule"][2]["text"] in sopcc("plan", DETOUR)


@pytest.mark.slow
def test_a_gps_file_carries_a_fixed_route_that_keeps_pf(sopcc, tmp_path):
    plan = sopcc("plan", SOIL, "--speed", 3, "--service", 5, "--budget", 90, "--out", tmp_path / "day.gpx", "--json")
    names = [point.name for point in gpxpy.parse((tmp_path / "day.gpx").read_text()).routes[0].points]
    problem = sc.read_problem(SOIL.with_suffix(".json"), budget=90, pace=0)
    assert names == plan["route"]
    assert sc.route_risk(problem, map(problem.index, names)) == pytest.approx(plan["risk"])
    assert plan["risk"] <= 0.05


def test_inspect(sopcc):
    first = sopcc("inspect", SOIL, "--priority", "organic matter %", "--json")["points"][0]
    assert (first["name"], first["priority"], round(first["lat"], 2)) == ("Gate", 1, 39.71)
    assert sopcc("inspect", DETOUR, "--json")["points"][0]["lat"] is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("plan", "missing.csv", "--budget", 1), "Cannot read"),
        (("plan", SOIL), "--budget"),
        (("plan", DETOUR, "--budget", 0.1), "too small"),
        (("plan", DETOUR, "--pf", "nan"), "Pf"),
        (("plan", DETOUR, "--speed", 3), "file of points"),
        (("plan", DETOUR, "--out", "a.gpx"), "CRS"),
        (("plan", DETOUR, "--out", DETOUR), "overwrite"),
        (("plan", SOIL, "--budget", 100, "--start", "Barn"), "No point is named 'Barn'"),
        (("plan", SOIL, "--budget", 100, "--priority", "name"), "'Gate' is not a number"),
        (("compare", DETOUR, "--planners", "mcts,best"), "must be one of"),
        (("compare", DETOUR, "--runs", 0), "runs"),
        (("compare", DETOUR, "--out", "no/such/folder.csv"), "Cannot write"),
        (("sweep", DETOUR, "--vary", "budget=1:2"), "from:to:count"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(sopcc, arguments, cause):
    assert cause in sopcc(*arguments, status=2)


def test_a_csv_row_holds_what_reproduces_it(sopcc, tmp_path):
    sopcc(
        "compare",
        DETOUR,
        "--planners",
        "mcts-bai:delta=0.01,greedy",
        "--runs",
        8,
        "--seed",
        3,
        "--out",
        tmp_path / "r.csv",
    )
    row = pd.read_csv(tmp_path / "r.csv").iloc[5]
    again = sc.simulate(sc.read_problem(DETOUR, row["budget"], row["pf"]), row["planner"], 6, row["seed"]).iloc[5]
    assert (str(again["route"]), again["rollouts"], row["version"]) == (row["route"], row["rollouts"], sc.__version__)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_killed_sweep_resumes_from_its_file(sopcc, tmp_path):
    sweep = ["sweep", str(DETOUR), "--planners", "mcts", "--vary", "budget=2:3:4", "--runs", "80"]
    broken, whole = tmp_path / "broken.csv", tmp_path / "whole.csv"
    sopcc(*sweep, "--out", whole)
    with subprocess.Popen(
        [sys.executable, "-m", "sopcc_core.cli", *sweep, "--workers", "1", "--out", broken]
    ) as process:
        while not broken.exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGKILL)
    before = pd.read_csv(broken)
    sopcc(*sweep, "--out", broken)
    after, clocks = pd.read_csv(broken), ["seconds", "plan_seconds", "mission_seconds"]
    assert 0 < len(before) < len(after)
    pd.testing.assert_frame_equal(after.drop(columns=clocks), pd.read_csv(whole).drop(columns=clocks))
    kept = before.merge(after, on=["case", "mission"])
    own = [
        kept[f"seconds_{s}"] - kept[f"plan_seconds_{s}"] / kept["case"].map(t["case"].value_counts())
        for s, t in (("x", before), ("y", after))
    ]
    assert own[0].tolist() == pytest.approx(own[1].tolist()), "finished missions were not run again"
    assert "other results" in sopcc(*sweep, "--seed", 1, "--out", broken, status=2)


@pytest.mark.slow
@pytest.mark.usefixtures("short_pilots")
def test_paper_writes_its_figures(sopcc, tmp_path):
    sopcc("paper", "--runs", 2, "--milp-seconds", 0.05, "--figures", tmp_path / "f.html")
    page = (tmp_path / "f.html").read_text(encoding="utf-8")
    assert all(f"Figure {number}:" in page for number in range(3, 9))


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["--help"], ["compare", "--help"], ["inspect", str(SOIL)]])
def test_help_and_inspect_load_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "sopcc_core.cli", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "pandas", "scipy", "streamlit"}


@pytest.mark.slow
@pytest.mark.parametrize("delay", [0.05, 0.4])
def test_ctrl_c_during_the_milp_fails_and_leaves_the_file_alone(tmp_path, monkeypatch, delay):
    import highspy

    file, out, solve = tmp_path / "p.json", tmp_path / "out.json", highspy.Highs.run
    sc.write_scenario(file, sc.random_problem(30, 3.0))
    out.write_text("earlier")
    sc.planner("milp").warm_up()

    def interrupted(solver):
        threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
        return solve(solver)

    monkeypatch.setattr(highspy.Highs, "run", interrupted)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job begins by ignoring Ctrl+C
    with pytest.raises(SystemExit) as ending:
        main(["plan", str(file), "--planner", "milp", "--out", str(out)])
    assert (ending.value.code, out.read_text()) == (130, "earlier")
