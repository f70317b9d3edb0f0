"""What a day works out is kept while its inputs stay the same, can be stopped, and holds nobody else up."""

import threading

import numpy as np
import pytest
import shapely

import sopcc_core as sc
from sopcc_core.field.day import Day
from sopcc_core.field.ground.land import Land
from sopcc_core.field.points import Points
from sopcc_core.support.effort import Halted, stoppable
from sopcc_core.support.notes import Kind, kind_of
from sopcc_core.support.resources import ASSETS


def day_with_a_pond(**more):
    points = Points(tuple("ABC"), np.array([(0.0, 0), (100, 0), (0, 50)]), False)
    return Day.of(points, 60, 3, land=Land(obstacles=(shapely.box(40, -10, 60, 10),), **more))


def test_a_change_works_out_again_only_what_depends_on_it():
    day = day_with_a_pond()
    renamed, riskier, faster = day.replace(name="New"), day.replace(pf=0.2), day.replace(speed=6)
    assert renamed.problem is day.problem
    assert riskier.problem.pf == 0.2 and riskier.problem.matrix is day.problem.matrix
    assert faster.ground is day.ground and faster.problem.distances[0, 1] == day.problem.distances[0, 1] / 2
    assert day.replace(land=Land()).problem.distances[0, 1] == 2 < day.problem.distances[0, 1]
    with_track = day_with_a_pond(tracks=(shapely.LineString([(0, 0), (0, 50)]),), track_speeds=(30,))
    assert with_track.replace(speed=6).problem.distances[0, 2] == pytest.approx(with_track.problem.distances[0, 2])


def test_building_the_ground_can_be_stopped_and_begun_again():
    day, looks = day_with_a_pond(), []

    def stop_at_the_third_look():
        looks.append(None)
        if len(looks) == 3:
            raise Halted

    with stoppable(stop_at_the_third_look), pytest.raises(Halted):
        _ = day.problem
    assert day.problem == day_with_a_pond().problem


def test_one_days_slow_ground_does_not_hold_up_another():
    has_begun, may_go_on = threading.Event(), threading.Event()

    def slow_user():
        with stoppable(lambda: (has_begun.set(), may_go_on.wait())):
            _ = day_with_a_pond().problem

    slow, quick = threading.Thread(target=slow_user), threading.Thread(target=lambda: day_with_a_pond().problem)
    slow.start()
    has_begun.wait()
    quick.start()
    quick.join(120)
    is_held_up = quick.is_alive()
    may_go_on.set()
    slow.join()
    assert not is_held_up


def test_read_day_gives_the_commands_day_and_its_notes_keep_their_kinds(sopcc):
    file = ASSETS / "examples" / "soil-grid.csv"
    scenario = sc.read_day(file, 60, 3, minutes=5)
    planned = sopcc("plan", file, "--budget", 60, "--speed", 3, "--service", 5, "--planner", "route", "--json")
    assert sc.planner("route").policy(scenario.problem).reward == planned["reward"]
    older_notes = tuple(
        note for note in scenario.day.points.notes if "columns are" not in note and "Left out" not in note
    )
    scenario = scenario.with_day(scenario.day.replace(points=scenario.day.points.replace(notes=older_notes)))
    kinds = [kind_of(note) for note in scenario.day.points.notes]
    assert {Kind.SOURCE, Kind.EXTENT} <= set(kinds)
    text = scenario.to_json()
    older = text.replace(f', "note_kinds": {[str(kind) for kind in kinds]}'.replace("'", '"'), "")
    assert older != text
    for saved in (text, older):
        assert [kind_of(note) for note in sc.Scenario.from_json(saved).day.points.notes] == kinds
