"""The bandit lab: Algorithms 3 and 4 with no graph in the way."""

from pages.parts.bandits.setup import lab_sidebar
from pages.parts.bandits.views import hand_view, play_view, race_view, repeat_view
from pages.parts.common.links import show_in_address
from pages.parts.common.widgets import chosen, open_tab
from pages.parts.frame.shell import page

VIEWS = {"Play": play_view, "Pull by hand": hand_view, "Race": race_view, "Repeat 1,000 times": repeat_view}

with page("Bandits", "lab"):
    lab = lab_sidebar(secret=chosen("view", "Play") == "Pull by hand")
    title, tab = open_tab(VIEWS, "view")
    show_in_address("view", title)
    with tab:
        VIEWS[title](lab)
