"""The move for roundabout costs, where no single stop can be added or dropped: walk a stretch of a route anew."""

from ..costs.estimate import piece_in
from ..costs.model import FAR
from ..support.jit import inner
from ..support.rng import below, uniform
from .draft import Draft, enqueue, put_in, take_out
from .links import OUTSIDE, Links
from .parameters import ROUTING
from .team import Team, as_node


@inner
def _next_step(team: Team, links: Links, draft: Draft, here: int, end: int, room: float, chance: float) -> int:
    """Return a free vertex from which `end` is within `room`, or -1.

    With a `chance` above 0, which blurs the choice, it is a promising one. Otherwise it is the nearest way on.
    """
    model, k, tail = team.model, links.owner[here], team.vertex[here]
    best, most = -1, 0.0
    for v in team.near[tail]:
        step = team.slowness[k] * model.cost[tail, v] + model.stay[v]
        whole = step + team.slowness[k] * team.shortest[v, end]
        if links.owner[v] != OUTSIDE or not team.allowed[v, k] or whole > room:
            continue
        luck = 1.0 - abs(chance) * uniform(draft.stream)
        if chance > 0.0:
            worth = model.reward[v] + ROUTING.passing_worth + ROUTING.must_worth * model.must[v]
            score = luck * luck * worth / (step + 0.01 * room + 1e-12)
        else:
            score = (1.0 + luck) / (whole + 1e-12)
        if score > most:
            best, most = v, score
    return best


@inner
def rewire(team: Team, links: Links, draft: Draft) -> None:
    """Cut a stretch, possibly an empty one, out of a route, and join its ends by a random walk."""
    stream, k = draft.stream, below(draft.stream, len(links.routes))
    route, here, slowness = links.routes[k], as_node(len(team.allowed) + k), team.slowness[k]
    size = int(uniform(stream) ** 2 * (min(route["stops"], ROUTING.longest_cut) + 1))
    # The walk counts mean costs, so it leaves up to the margin for bad luck that the route has now.
    margin = min(route["load"] * team.budget[k] - piece_in(route["piece"]).mean, 0.5 * team.budget[k])
    allowed = team.budget[k] * route["limit"] - margin * uniform(stream) * (route["load"] < 2.0)
    for _ in range(below(stream, int(route["stops"]) - size + 1)):
        here = links.after[here]
    for _ in range(size):
        enqueue(draft, links.after[here])
        take_out(team, links, draft, links.after[here])
    end, joined = team.vertex[links.after[here]], here
    wanted, chance = below(stream, size + 4) + int(uniform(stream) ** 4 * 12), 0.2 + 0.8 * uniform(stream)
    for walked in range(ROUTING.longest_walk):
        room = allowed - piece_in(route["piece"]).mean + slowness * links.leg[here]
        direct = team.model.cost[team.vertex[here], end]
        if direct < FAR and slowness * direct <= room * (1.0 + 1e-9):
            joined = here
            if walked >= wanted and (direct <= team.shortest[team.vertex[here], end] or uniform(stream) < 0.3):
                break
        v = _next_step(team, links, draft, here, end, room * (1.0 + 1e-9), chance if walked < wanted else -chance)
        if v < 0:
            break
        put_in(team, links, draft, as_node(v), here)
        here = as_node(v)
    while here != joined:  # the walk's last steps led nowhere
        here = links.before[here]
        take_out(team, links, draft, links.after[here])
