"""What a comparison shows."""

from ..experiments.summary import Observations, leader_of, performance_profile
from ..plots.comparison import legs_figure, measure_figure, paired_figure, profile_figure, tradeoff_figure
from ..plots.style import significant
from .section import Analysis, Section, listed, measures_of, more_or_less, too_few
from .tables import ReportTable


def overview(analysis: Analysis) -> Section:
    samples = analysis.samples
    measures = measures_of(samples)
    caption = (
        f"Dots are means, with 95% intervals; shapes show the spread over {samples[0].unit}s. A planner breaks Pf if "
        "its whole interval, or its computed risk, lies above Pf. It has a cross, and is never ranked best. Time is "
        f"processor time, without compiling; a plan made once is shared among its missions.{analysis.unit_note}"
    )
    figures = [measure_figure(samples, analysis.summary, measure) for measure in measures]
    asked, used = (
        len({one.get("graph") for one in analysis.results.columns}),
        min(one.row.get("graphs", 1) for one in samples),
    )
    partly = f" This counts {used:,} of the {asked:,} graphs." * (used < asked)
    return Section(who_wins(samples) + partly, figures, caption, analysis.numbers)


def who_wins(samples: list[Observations]) -> str:
    leader, breaking = leader_of(samples), [one.row["planner"] for one in samples if one.row["breaks_pf"]]
    aside = f" {listed(breaking)} {'breaks' if len(breaking) == 1 else 'break'} Pf." if breaking else ""
    if leader is None:
        return aside.strip() or "No mission has got home."
    if leader.row["failure"] > leader.row["pf"]:
        aside += f" The {leader.row['failure']:.1%} of failures by {leader.row['planner']} may be bad luck."
    name, rivals = leader.row["planner"], [one for one in samples if one is not leader]
    if (second := leader_of(rivals)) is None:
        reward, late = significant(leader.row["reward"]), leader.row["failure"]
        return f"{name} collects {reward}, and runs over in {late:.1%} of missions.{aside}"
    gain = leader.against(second, relative=True)
    if not gain.is_enough:
        return too_few(leader) + aside
    if leader.row["best"]:
        words = more_or_less(gain, "reward") if gain.is_clear else "more reward"
        return (
            f"{name} is best: {words} than {second.row['planner']}, paired over {gain.pairs:,} {leader.unit}s.{aside}"
        )
    tied = [one.row["planner"] for one in rivals if one.row["tied"]]
    count = f"{len(leader.units):,} {leader.unit}s"
    return f"No planner is clearly best: over {count}, a paired test cannot tell {name} from {listed(tied)}.{aside}"


def default_baseline(analysis: Analysis) -> str:
    return (leader_of(analysis.samples) or analysis.samples[0]).row["planner"]


def paired(analysis: Analysis, baseline: str) -> Section:
    others = {sample.row["planner"]: sample for sample in analysis.samples}
    base = others.pop(baseline)
    if not others:
        return Section("Choose at least two planners to see their differences.")
    changes = {label: sample.against(base) for label, sample in others.items()}
    words = {"more": "more", "less": "less", "only noise": "within noise", "too few to tell": "too few pairs to tell"}
    groups = {said: [label for label in changes if changes[label].verdict == key] for key, said in words.items()}
    finding = "; ".join(f"{said} for {listed(labels)}" for said, labels in groups.items() if labels)
    pairs = "Graph by graph" if analysis.is_family else "Mission by mission, where both got home"
    caption = f"{pairs}. A gap whose 95% interval includes 0 may be only noise."
    return Section(f"Reward against {baseline}: {finding}.", [paired_figure(changes, baseline)], caption, across=1)


def tradeoff(analysis: Analysis) -> Section:
    leader, quickest = leader_of(analysis.samples), min(analysis.samples, key=lambda one: one.row["seconds"])
    finding = f"{quickest.row['planner']} is quickest, at {significant(1000 * quickest.row['seconds'])} ms a mission"
    if leader is quickest and len(analysis.samples) > 1:
        finding += ", and its mean reward is the largest of those that keep Pf"
    elif leader and leader is not quickest and (gain := leader.against(quickest, relative=True)).is_enough:
        times = significant(leader.row["seconds"] / max(quickest.row["seconds"], 1e-12))
        finding += f"; {leader.row['planner']} takes {times} times as long, for {more_or_less(gain, 'reward')}"
    return Section(f"{finding}.", [tradeoff_figure(analysis.summary)], across=1)


def profile(analysis: Analysis) -> Section:
    rows, unit = (
        performance_profile(analysis.table),
        "pairs of graph and setting" if analysis.results.varied else "graphs",
    )
    wins = rows.groupby("planner", sort=False)["win"].sum().sort_values(ascending=False, kind="stable")
    count = len(rows) // len(wins)
    finding = (
        f"Of {count:,} {unit if count > 1 else 'graph'}, "
        f"{wins.index[0]} has the most reward while keeping Pf on {wins.iloc[0]:,}"
    )
    finding += "".join(f", {label} on {won:,}" for label, won in wins.iloc[1:].items())
    caption = (
        "A curve begins at its planner's share of wins, where equal leaders each win and a lead may be noise. "
        "Where a planner breaks Pf or cannot run, it is within no distance of the best."
    )
    if analysis.results.varied:
        return Section(f"{finding}.", [profile_figure(rows, unit)], caption, across=1)
    shown = rows["shortfall"].map(lambda gap: "✕" if gap > 1 else f"−{gap:.1%}").mask(rows["win"], "★")
    cells = shown.to_numpy().reshape(count, -1).tolist()
    by_graph = [[graph, *row] for graph, row in zip(rows["graph"].unique(), cells, strict=True)]
    table = ReportTable(["graph", *rows["planner"].unique()], by_graph)
    return Section(f"{finding}.", [profile_figure(rows)], caption, folded=table, across=1)


def legs(analysis: Analysis) -> Section:
    problem = analysis.problems.get(analysis.results.columns[0]["problem"])
    if problem is None:
        return Section("The file does not hold its problem. Open that on the Problem page, then the results again.")
    routes = {label: group.tolist() for label, group in analysis.table.groupby("planner", sort=False)["route"]}
    whole = {label: {tuple(one) for one in own if one[1:][-1:] == [problem.goal]} for label, own in routes.items()}
    finding = "Different routes that got home: " + ", ".join(f"{len(own):,} by {label}" for label, own in whole.items())
    caption = "The wider a leg, the more missions used it. The square is the start, the diamond the goal."
    return Section(f"{finding}.", [legs_figure(problem, own, label) for label, own in routes.items()], caption)
