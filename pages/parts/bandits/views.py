"""The bandit lab's four views."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from urllib.parse import quote

import pandas as pd
import streamlit as st

from sopcc_core.bandit import lower_bound, race
from sopcc_core.files.link import pack
from sopcc_core.plots.teaching import race_figures, stopping_figure
from sopcc_core.replay.bundle import to_json
from sopcc_core.support.intervals import rate_interval
from sopcc_core.teaching.by_hand import HandGame
from sopcc_core.teaching.lab import CAP, PLAYABLE, TRACK_AND_STOP, Lab
from sopcc_core.teaching.scores import mean_text, race_summary, rate_text

from ..common.charts import chart, chart_grid
from ..common.compiling import compiled
from ..common.links import linked_place
from ..common.state import remembered
from ..common.widgets import choice, choose, chosen
from ..watch.player import play, save_button
from .setup import set_lab

_RACES, _REPEATS = 100, 1000
_ABOUT = {
    "Greedy": "Greedy always pulls the arm that has paid best so far.",
    "UCB1": "UCB1 adds a bonus to each arm's mean, which is large while the arm has few pulls.",
    "Successive elimination": "This method pulls the arms in turn, and puts out those that are surely worse.",
    "LUCB": "LUCB pulls only the leader and its most dangerous rival, until their intervals part.",
    TRACK_AND_STOP: "Z is the evidence that the leader (★) beats its closest rival (☆). It must pass the threshold β.",
}


@contextmanager
def working() -> Iterator[None]:
    with st.container():
        compiled("bandits")
        with st.spinner("Running."):
            yield


def lab_record(lab: Lab, method: str = TRACK_AND_STOP) -> str:
    def record() -> str:
        compiled("bandits")
        with st.spinner("Running."):
            return to_json(lab.record(method))

    with st.container():
        return remembered(("run", lab, method), record)


def play_view(lab: Lab) -> None:
    options = {"options": PLAYABLE, "required": True, "label_visibility": "collapsed"}
    with st.container(horizontal=True, vertical_alignment="center"):
        method = choice(st.segmented_control, "Method", "bandit-method", TRACK_AND_STOP, **options)
        if lab.safety and method != TRACK_AND_STOP:
            st.markdown(":orange[This method ignores failures, so its winner may be unsafe.]", width="content")
    record = lab_record(lab, method)
    play([record], "bandit", link=f"arms={pack(lab.to_json())}&method={quote(method)}", **linked_place("lab"))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Other luck",
            icon=":material/casino:",
            on_click=partial(set_lab, "seed", lab.seed + 1),
        )
        save_button([record])
        st.caption(_ABOUT[method])


def hand_view(lab: Lab) -> None:
    if chosen("hand", {}).get("lab") != lab.to_json():
        choose("hand", {"lab": lab.to_json(), "round": 0, "pulls": [], "named": None})
    hand = chosen("hand", {})
    with working():
        game = HandGame(lab, hand["round"], hand["pulls"])
    over = hand["named"] is not None
    st.markdown(
        f"The arms are shuffled, and their truth is hidden. "
        f"Find the best{' safe' if lab.safety else ''} one with as few pulls as you dare."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        batch = choice(
            st.segmented_control,
            "Pulls a click",
            "pulls-a-click",
            1,
            options=[1, 10, 100],
            required=True,
            format_func="×{}".format,
            label_visibility="collapsed",
        )
        for arm, label in enumerate(lab.labels):
            st.button(
                f"Pull {label}",
                on_click=partial(hand["pulls"].extend, [arm] * batch),
                disabled=over or len(hand["pulls"]) >= CAP,
            )
    play([to_json(game.record(over))], "hand-arms", still=True, frame=len(hand["pulls"]))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{len(hand['pulls']):,} pulls. The best is:**", width="content")
        for arm, label in [*enumerate(lab.labels), *([(-1, "None is safe")] if lab.safety else [])]:
            st.button(label, f"name-{arm}", on_click=partial(hand.update, named=arm), disabled=over)
        st.button(
            "New round",
            icon=":material/refresh:",
            on_click=partial(hand.update, round=hand["round"] + 1, pulls=[], named=None),
        )
    if over:
        _verdict(game, hand["named"])


def _verdict(game: HandGame, named: int) -> None:
    lab = game.lab
    right = named in (lab.best or [-1])
    truth = f"The best was {' or '.join(lab.labels[a] for a in lab.best)}." if lab.best else "No arm was safe."
    said = [f"**{'Right' if right else 'Wrong'}.** {truth}"]
    if named >= 0:
        sure = game.sureness(named)
        how_sure = "over 99.9%" if sure > 0.999 else f"{sure:.1%}"
        said.append(
            f"Your pulls gave you the right to be **{how_sure} sure** of your choice."
            if sure
            else "Your pulls gave you **no right to be sure**."
        )
        if lab.safety:
            said.append(
                f"They {'showed' if game.shown_safe(named) else 'did not show'} that {lab.labels[named]} is safe."
            )
    (st.success if right else st.warning)(" ".join([*said, f"On the same luck, {lab.result_in_words()}"]))


def race_view(lab: Lab) -> None:
    with working():
        runs = remembered(("race", lab), lambda: race(lab.arms, (), lab.delta, _RACES, lab.seed, max_pulls=CAP))
    st.markdown(
        f"Five ways to find the best mean, {_RACES} times each on the same luck."
        + (" Failures play no part here." if lab.safety else "")
    )
    chart_grid(race_figures(runs, lower_bound(lab.arms, lab.delta)), "race")
    st.dataframe(race_summary(runs), hide_index=True, row_height=28)
    st.caption(
        "The lower bound is on the mean pulls of any method that keeps δ. UCB1 has another goal, earning while it "
        "learns: it loses little a pull, but starves the rivals that it must rule out, so a small δ takes it long. "
        "Successive elimination and LUCB use proven, wider bounds; the others stop at Z ≥ β."
    )


def repeat_view(lab: Lab) -> None:
    kinds = ("anytime", "wald") if lab.safety else (lab.interval,)
    with working():
        runs = remembered(
            ("repeat", lab),
            lambda: pd.concat([lab.replace(interval=kind).repeat(_REPEATS) for kind in kinds]),
        )
    st.markdown(
        f"**{_REPEATS:,} runs**{' with each interval' if lab.safety else ''}. Does the algorithm keep its promises?"
    )
    rows = []
    for kind, one in runs.groupby("interval", sort=False):
        broken = [
            name
            for name, column, most in (("δ", "wrong", lab.delta), ("ε", "unsafe", lab.epsilon))
            if rate_interval(int(one[column].sum()), len(one))[1] > most
        ]
        row = {"Interval": kind, f"Unsafe arm (ε = {lab.epsilon:g})": rate_text(one["unsafe"])} if lab.safety else {}
        row |= {f"Wrong arm (δ = {lab.delta:g})": rate_text(one["wrong"]), "Mean pulls": mean_text(one["pulls"])}
        rows.append(
            row
            | {
                f"Unsure after {CAP:,}": f"{one['capped'].mean():.1%}",
                "Promise": f"✕ breaks {' and '.join(broken)}" if broken else "✓ kept",
            }
        )
    st.dataframe(pd.DataFrame(rows), hide_index=True)
    chart(stopping_figure(runs), "stopping")
    if lab.safety:
        st.caption(
            "Wald is the paper's test. It has no width until a failure is seen, so a few lucky pulls pass for proof."
        )
