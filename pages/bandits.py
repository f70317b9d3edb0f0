"""The bandit lab: Algorithms 3 and 4 with no graph in the way."""

import streamlit as st

from pages.parts.bandit_setup import lab_sidebar
from pages.parts.bandit_views import hand_view, play_view, race_view, repeat_view
from pages.parts.shell import page

VIEWS = {"Play": play_view, "Pull by hand": hand_view, "Race": race_view, "Repeat 1,000 times": repeat_view}

with page("Bandits"):
    lab = lab_sidebar()
    for tab, view in zip(
        st.tabs(list(VIEWS), key="view", on_change="rerun", bind="query-params"), VIEWS.values(), strict=True
    ):
        if tab.open:
            with tab:
                view(lab)
