import re
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    titles = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{file}#{anchor}"


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text("utf-8")] == []


@pytest.mark.slow
def test_the_tutorials_list_of_tasks_gives_a_day_that_keeps_its_times(sopcc, tmp_path):
    listed = (ROOT / "docs" / "plan-a-day.md").read_text("utf-8").split("```")[1].removeprefix("csv\n")
    (tmp_path / "tasks.csv").write_text(textwrap.dedent(listed).strip())
    hours = ("--begin", "07:00", "--back-by", "13:00")
    result = sopcc("plan", tmp_path / "tasks.csv", "--speed", 3, "--drive", 50, *hours, "--json")
    starts = {one["name"]: one["start"] for one in result["schedule"]}
    assert starts["Meet the grower"] == pytest.approx(45) and starts["Check the stand"] >= 150
