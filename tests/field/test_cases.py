"""Cases that other routing tools have got wrong, through the CLI: metres, a round trip, no randomness."""

import itertools

import pytest


@pytest.fixture
def plan(sopcc, tmp_path):
    def run(stops, budget, *options, status=0, head="name,x,y,priority", depot=("D", 0, 0, 0)):
        (tmp_path / "p.csv").write_text("\n".join([head, *(",".join(map(str, row)) for row in [depot, *stops])]))
        return sopcc("plan", tmp_path / "p.csv", "--budget", budget, "--alpha", 1, "--json", *options, status=status)

    return run


def test_time_at_a_stop_counts(plan):
    result = plan([("A", 10, 0, 1)], 1, "--speed", 3.6, "--service", 100 / 60)
    assert result["route"] == ["D", "D"]
    assert result["skipped"] == [{"name": "A", "reason": "Too far: this stop alone takes 2 min of 1."}]


def test_an_unreachable_goal_gives_the_budget_that_would_do(plan):
    assert "would do is 1000" in plan([("G", 1000, 0, 1)], 100, "--goal", "G", status=2)


@pytest.mark.parametrize("priority", [0.01, 10_000])
def test_a_low_priority_is_no_reason_to_stay_home(plan, priority):
    assert plan([("A", 500, 0, priority)], 2000)["route"] == ["D", "A", "D"]


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "alpha"), list(itertools.product(range(3), [1, 0.5])))
def test_an_ample_budget_visits_everything(plan, seed, alpha):
    stops = [(f"S{i}", 37 * i % 101, 59 * i % 103, 1 + i % 4) for i in range(1, 21)]
    assert plan(stops, 1e5, "--seed", seed, "--alpha", alpha)["skipped"] == []


def test_a_must_visit_is_made_or_named(plan):
    stops = [("M", 400, 0, 1), *((f"S{i}", -100, i, 100) for i in range(5))]
    assert "M" in plan(stops, 850, "--must", "M")["route"]
    assert "must-visit M" in plan(stops, 700, "--must", "M", status=2)


def test_one_rich_far_stop_beats_many_poor_near_ones(plan):
    assert plan([*((f"S{i}", -50, i, 1) for i in range(10)), ("Far", 490, 0, 100)], 1000)["route"] == ["D", "Far", "D"]


def test_rows_at_one_place_are_merged_by_a_stated_rule(plan):
    result = plan([("A", 5, 5, 1), ("B", 5, 5, 2), ("C", 5, 5, 3)], 100)
    assert (result["route"], result["reward"]) == (["D", "A", "D"], 2)
    assert any("mean of their numbers" in warning for warning in result["warnings"])


@pytest.mark.parametrize("stray", [(-37.27, -120.42), (38.2, -120.42)])
def test_a_stray_stop_is_named_and_distorts_nothing(plan, stray):
    stops, options = (
        [("A", 37.271, -120.42, 1), ("B", 37.27, -120.421, 1)],
        {"head": "name,lat,lon,priority", "depot": ("D", 37.27, -120.42, 0)},
    )
    clean, result = plan(stops, 1000, **options), plan([*stops, ("Stray", *stray, 9)], 1000, **options)
    assert result["expected_cost"] == pytest.approx(clean["expected_cost"], rel=1e-6)
    assert [skip["name"] for skip in result["skipped"]] == ["Stray"]
    assert any("Stray" in warning for warning in result["warnings"])


@pytest.mark.parametrize("spacing", [1, 0.001])
def test_a_grid_is_toured_at_any_scale(plan, spacing):
    stops = [(f"S{i}", spacing * (i % 3), spacing * (i // 3), 1) for i in range(1, 9)]
    assert plan(stops, 100 * spacing)["expected_cost"] == pytest.approx(9.41421 * spacing, rel=1e-5)


def test_the_depot_may_be_given_again(plan):
    stops = [("A", 10, 0, 1), ("B", 10, 20, 2), ("C", -30, 5, 1)]
    once, twice = plan(stops, 60), plan([*stops, ("D", 0, 0, 0)], 60)
    assert once | {"warnings": []} == twice | {"warnings": []}


def test_rows_are_changed_only_at_their_ends(plan):
    stops = [(f"R{row}-{y}", 2.5 * row, y, int(y == 50)) for row in (0, 1) for y in (0, 50, 100)]
    result = plan(stops[1:], 103, "--rows", "--start", "R0-50", "--goal", "R1-50", depot=stops[0])
    assert result["expected_cost"] == pytest.approx(102.5, abs=0.01)
