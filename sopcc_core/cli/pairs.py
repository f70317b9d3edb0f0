"""Options of the form NAME=USE, which correct a guess about a column or a shape."""

from collections.abc import Iterable

from ..files.points.table import chosen_part
from ..support import checks
from ..support.errors import InputError


def chosen_pairs(
    option: str, texts: Iterable[str], source: str, noun: str, names: list[str], uses: Iterable[str], example: str
) -> dict[str, str]:
    """Return the use that was given to each name. Both must be among those on offer."""
    pairs = {}
    for text in texts:
        name, is_given, use = text.rpartition("=")
        if not is_given:
            raise InputError(f"Write {option} as a name and a use, such as {example}; not as {text!r}.")
        pairs[chosen_part(source, noun, name, names)] = checks.choice(f"A {noun}'s use", use.strip().lower(), [*uses])
    return pairs
