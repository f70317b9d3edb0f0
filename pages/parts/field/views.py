"""The Field page's four tabs, and the sections within them."""

from ..common.widgets import choose

TASKS, PLAN, GO, RECORDS = TABS = ("Tasks", "Plan", "Go", "Records")
LIST, MAP, CREW = "The list", "Map and land", "Crew and days"
FOUND, LEARNING = "What was found", "Learn from your days"
SECTIONS = {TASKS: (LIST, MAP, CREW), RECORDS: (FOUND, LEARNING)}


def show(view: str) -> None:
    """Open a tab, or a section and its tab."""
    tab = next((tab for tab, sections in SECTIONS.items() if view in sections), view)
    choose("field-view", tab)
    if tab != view:
        choose(f"field-{tab}", view)
