"""Lesson files: TOML between two lines of +++, then Markdown."""

import math
import os
import re
import tomllib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from ..files.strict_json import entry
from ..files.text import decode, read_bytes
from ..support import checks
from ..support.errors import InputError
from ..support.resources import ASSETS
from .findings import EXPERIMENTS


@dataclass(frozen=True)
class Lesson:
    title: str
    topic: str  # picks the figure and the experiment
    text: str
    question: str
    options: dict[str, float]  # each answer, with the largest result for which it is right
    explanation: str

    def answer(self) -> tuple[str, str]:
        """Run the experiment, and return the right option and the explanation with its {facts} filled in."""
        value, facts = EXPERIMENTS[self.topic]()
        right = next((text for text, most in self.options.items() if value <= most), [*self.options][-1])
        return right, re.sub(r"\{(\w+)\}", lambda found: facts.get(found[1], found[0]), self.explanation)


def read_lessons() -> list[Lesson]:
    """Return the lessons in SOPCC_LESSONS, or else the built-in ones, in the order of their file names."""
    folder = Path(os.environ.get("SOPCC_LESSONS") or ASSETS / "lessons")
    lessons = [_read_lesson(path, path.stat().st_mtime_ns) for path in sorted(folder.glob("*.md"))]
    if not lessons:
        raise InputError("The folder of lessons holds no .md files.")
    return lessons


@lru_cache(maxsize=64)
def _read_lesson(path: Path, _changed: int) -> Lesson:
    return parse_lesson(path.name, decode(path.name, read_bytes(path)))


def parse_lesson(name: str, text: str) -> Lesson:
    parts = re.split(r"^\+\+\+ *$", text, maxsplit=2, flags=re.MULTILINE)
    if len(parts) != 3:
        raise InputError(f"{name} must begin with its settings between two lines of +++.")
    try:
        head = tomllib.loads(parts[1])
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{name}: {error}.") from None
    options = {
        entry(option, "text", str, f"an option of {name}"): checks.number(f"up_to in {name}", option["up_to"])
        if "up_to" in option
        else math.inf
        for option in entry(head, "options", list, name)
    }
    if len(options) < 2:
        raise InputError(f"{name} needs at least two options.")
    title, question, explanation = (entry(head, key, str, name) for key in ("title", "question", "explanation"))
    return Lesson(
        title,
        checks.choice(f"The topic of {name}", head.get("topic"), EXPERIMENTS),
        parts[2].strip(),
        question,
        options,
        explanation,
    )
