"""The paper's cure for ties: group arms by reward, and let only each group's best contend."""

import numpy as np

from ..support.checks import Array
from ..support.jit import inner


def cluster_scratch(most_arms: int) -> Array:
    """Return rows for the order, two running sums, and then the cost and the split of each number of groups."""
    return np.zeros((3 + 2 * most_arms, most_arms + 1))


@inner
def group_arms(arms: Array, count: int, groups: int, scratch: Array) -> None:
    """Group the living arms' means by exact one-dimensional k-means. Equal means are never parted."""
    order, sums, squares = scratch[0], scratch[1], scratch[2]
    alive = 0
    for a in range(count):
        arms[a]["contends"] = False
        if arms[a]["alive"]:
            place = alive
            while place > 0 and arms[int(order[place - 1])]["mean"] < arms[a]["mean"]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = a
            alive += 1
    distinct = 1
    for i in range(alive):
        mean = arms[int(order[i])]["mean"]
        sums[i + 1], squares[i + 1] = sums[i] + mean, squares[i] + mean * mean
        distinct += i > 0 and mean < arms[int(order[i - 1])]["mean"]
    groups = min(groups, distinct)
    for g in range(groups):
        for end in range(alive if g == groups - 1 else g + 1, alive + 1):
            least, split = 1e300, 0
            for begin in range(g, end if g > 0 else 1):
                if g > 0 and arms[int(order[begin])]["mean"] == arms[int(order[begin - 1])]["mean"]:
                    continue
                total = sums[end] - sums[begin]
                cost = squares[end] - squares[begin] - total * total / (end - begin)
                cost += scratch[1 + 2 * g, begin] if g > 0 else 0.0
                if cost < least:
                    least, split = cost, begin
            scratch[3 + 2 * g, end], scratch[4 + 2 * g, end] = least, split
    end = alive
    for g in range(groups - 1, -1, -1):
        begin = int(scratch[4 + 2 * g, end])
        for i in range(begin, end):
            arms[int(order[i])]["cluster"] = g
        arms[int(order[begin])]["contends"] = True
        end = begin
