"""A mission told move by move, in words that need no knowledge of the search."""

from typing import Any

from ..support.words import figure


def story_of(record: dict[str, Any]) -> dict[str, Any]:
    """Return a record for the player that tells the mission of a tree planner's `record`."""
    world, path = record["map"], record["path"]
    opening = (
        f"A robot must get from the start to the goal, and it collects a reward at each stop that it visits. Travel "
        f"costs are random, and its budget is {figure(world['budget'])}. It accepts a {world['pf']:.0%} chance of "
        f"{'running over, or of missing an appointment' if world['hasDeadline'] else 'running over'}. "
        "Press play to watch it choose."
    )
    beats: list[dict[str, Any]] = [{"legs": 0, "text": opening}]
    for legs in range(len(path) - 1):
        beats += [_decision(record, legs), {"legs": legs + 1, "text": _arrival(record, legs + 1)}]
    shared = ("map", "path", "left", "failed", "arrivals", "settings")
    return {"kind": "story", "beats": beats} | {key: record[key] for key in shared if key in record}


def _place(world: dict[str, Any], vertex: int) -> str:
    return "the goal" if vertex == world["goal"] else f"stop {world['names'][vertex]}"


def _decision(record: dict[str, Any], legs: int) -> dict[str, Any]:
    world, search, head = record["map"], record["searches"][legs], record["path"][legs + 1]
    board = search["board"]
    steps = zip(board["action"], board["arm"], strict=True)
    out = [search["moves"][arm] for action, arm in steps if action == "eliminate"]
    text = f"The robot imagines {record['pulls'][legs] * record['rollouts']:,} trips from here."
    if rejected := [_place(world, vertex) for vertex in out if vertex != head]:
        text += f" It rules out {' and '.join(rejected)} as too risky."
    kinds = dict.fromkeys(search["moves"], "") | dict.fromkeys(out, "out") | {head: "leading"}
    return {"legs": legs, "text": f"{text} It chooses {_place(world, head)}.", "spokes": list(kinds.items())}


def _arrival(record: dict[str, Any], legs: int) -> str:
    world, path, left = record["map"], record["path"], record["left"]
    cost = f"The way to {_place(world, path[legs])} cost {figure(left[legs - 1] - left[legs])} this time"
    arrivals = record.get("arrivals") or [{"missed": False, "text": ""}] * len(path)
    if arrivals[legs]["text"]:
        if record["failed"] and legs == len(path) - 1:
            return f"{arrivals[legs]['text']} The mission has failed. That was the risk which the robot accepted."
        return f"{arrivals[legs]['text']} Then {figure(left[legs])} is left, and it thinks again."
    if left[legs] < 0:
        return f"{cost}, and the budget has run out. That was the risk which the robot accepted."
    if legs < len(path) - 1:
        return f"{cost}, so {figure(left[legs])} is left. The robot now thinks again."
    reward = sum(
        world["reward"][vertex] for vertex in {v for v, one in zip(path, arrivals, strict=True) if not one["missed"]}
    )
    return f"{cost}. The robot has arrived with a reward of {figure(reward)}, and {figure(left[legs])} to spare."
