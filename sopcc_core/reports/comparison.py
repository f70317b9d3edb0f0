"""What a comparison shows."""

from ..experiments.summary import Observations, leader_of, performance_profile, unbeaten
from ..plots.comparison import legs_figure, measure_figure, paired_figure, profile_figure, tradeoff_figure
from ..plots.style import significant
from ..support.words import listed
from .section import CALLED_WITH_CARE, Analysis, Section, measures_of, more_or_less, too_few
from .tables import ReportTable


def overview(analysis: Analysis) -> Section:
    samples = analysis.samples
    measures = [name for name in measures_of(samples) if name != "plan_seconds"]
    caption = (
        f"Dots are means, with 95% intervals; shapes show the spread over {samples[0].unit}s. A planner breaks Pf if "
        "its whole interval, or its computed risk, lies above Pf. It has a cross, and is never ranked best. Time is "
        f"processor time, without compiling.{analysis.unit_note}"
    )
    figures = [measure_figure(samples, analysis.summary, measure) for measure in measures]
    asked, used = (
        len({one.get("graph") for one in analysis.results.columns}),
        min(one.row.get("graphs", 1) for one in samples),
    )
    partly = f" This counts {used:,} of the {asked:,} graphs." * (used < asked)
    return Section(who_wins(samples) + partly, figures, caption, analysis.numbers)


def _who_breaks_pf(samples: list[Observations]) -> str:
    """Return a sentence to add to another, or nothing if every planner keeps Pf."""
    breaking = [one.row["planner"] for one in samples if one.row["breaks_pf"]]
    return f" {listed(breaking)} {'breaks' if len(breaking) == 1 else 'break'} Pf." if breaking else ""


def who_wins(samples: list[Observations]) -> str:
    leader, aside = leader_of(samples), _who_breaks_pf(samples)
    if leader is None:
        return aside.strip() or "No mission has got home."
    if leader.row["failure"] > leader.row["pf"]:
        aside += f" {leader.row['planner']} fails in {leader.row['failure']:.1%}, which is over Pf but may be bad luck."
    name, rivals = leader.row["planner"], [one for one in samples if one is not leader]
    if (second := leader_of(rivals)) is None:
        reward, late = significant(leader.row["reward"]), leader.row["failure"]
        return f"{name} collects {reward}, and runs over in {late:.1%} of missions.{aside}"
    if leader.row["best"]:
        gain = leader.against(second, relative=True, among=len(rivals))
        words = more_or_less(gain, "reward") if gain.is_clear else "more reward"
        return (
            f"{name} is best: {words} than {second.row['planner']}, paired over {gain.pairs:,} {leader.unit}s.{aside}"
        )
    standing = unbeaten(leader, samples)
    for gain in (leader.against(one, among=1) for one in standing if not leader.row["tied"]):
        if not gain.is_enough:
            return too_few(leader, gain) + aside
    close = listed([one.row["planner"] for one in standing])
    count = f"{min(len(one.units) for one in (leader, *standing)):,} {leader.unit}s"
    if all(one.row["breaks_pf"] for one in standing):
        return f"No planner is clearly best: over {count}, it is not clear that {name} fails less than {close}.{aside}"
    return f"No planner is clearly best: over {count}, a paired test cannot put {name} above {close}.{aside}"


def default_baseline(analysis: Analysis) -> str:
    return (leader_of(analysis.samples) or analysis.samples[0]).row["planner"]


def paired(analysis: Analysis, baseline: str) -> Section:
    others = {sample.row["planner"]: sample for sample in analysis.samples}
    base = others.pop(baseline)
    if not others:
        return Section("Choose at least two planners to see their differences.")
    changes = {label: sample.against(base, among=len(others)) for label, sample in others.items()}
    words = {
        "more": f"{baseline} collects clearly less than",
        "less": f"{baseline} collects clearly more than",
        "no clear difference": f"There is no clear difference yet between {baseline} and",
        "too few to tell": f"There are too few missions or plans to compare {baseline} with",
    }
    groups = {said: [label for label in changes if changes[label].verdict == key] for key, said in words.items()}
    finding = " ".join(f"{said} {listed(labels)}." for said, labels in groups.items() if labels)
    if breaking := _who_breaks_pf(analysis.samples):
        finding += f"{breaking} A planner that breaks Pf is never best, whatever it collects."
    pairs = "Planners are compared " + (
        "graph by graph" if analysis.is_family else "on the missions in which both reached the goal"
    )
    caption = f"{pairs}. {CALLED_WITH_CARE} So these bars are wider than plain 95% intervals.{analysis.unit_note}"
    return Section(finding, [paired_figure(changes, baseline)], caption, across=1)


def tradeoff(analysis: Analysis) -> Section:
    def quickest(*parts: str) -> str:
        times = {one.row["planner"]: sum(one.row[part] for part in parts) for one in analysis.samples}
        label = min(times, key=times.__getitem__)
        return f"{label} is quickest, at {significant(1000 * times[label])} ms"

    finding = (
        f"For one mission, with its plan, {quickest('plan_seconds', 'mission_seconds')}. "
        f"For each further mission on the same problem, {quickest('mission_seconds')}."
    )
    figures = [tradeoff_figure(analysis.summary, cost) for cost in ("first_seconds", "mission_seconds")]
    return Section(finding, figures, f"Bars are 95% intervals.{analysis.unit_note}")


def profile(analysis: Analysis) -> Section:
    rows, unit = (
        performance_profile(analysis.table),
        "pairs of graph and setting" if analysis.results.varied else "graphs",
    )
    if rows.empty:
        return Section("No graph has results from every planner yet.")
    wins = rows.groupby("planner", sort=False)["win"].sum().sort_values(ascending=False, kind="stable")
    count, tried = len(rows) // len(wins), " that every planner has tried" * (analysis.results.progress < 1)
    finding = (
        f"Of {count:,} {unit if count > 1 else 'graph'}{tried}, "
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
    skipped = " A stop that was reached too late is left out, so even a fixed route can give several."
    caption += skipped * problem.has_windows
    return Section(f"{finding}.", [legs_figure(problem, own, label) for label, own in routes.items()], caption)
