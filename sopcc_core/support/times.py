"""Clock times, durations and dates, as people write them. Each reader raises `InputError` with advice."""

import datetime
import re
from collections.abc import Callable
from functools import partial

from .errors import InputError

_CLOCK = re.compile(
    r"(\d{1,2})(?:(?:[:.h]| h |)(\d\d)(?::\d\d(?:\.\d+)?)?)? ?(?:h|hrs?|uhr|o'?clock)? ?(?:([ap])\.? ?m?\.?)?"
)
_NAMED_TIMES = {"noon": 720, "midday": 720, "12 noon": 720, "midnight": 0}
_MINUTES_IN = {"h": 60.0, "s": 1 / 60, "m": 1.0}
_AMOUNT = re.compile(
    r"(\d+(?:[.,]\d+)?|[.,]\d+) ?(h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?|)\.?,? ?(?:and )?"
)
_NAMED_REPEATS = {"daily": 1, "day": 1, "weekly": 7, "week": 7, "fortnightly": 14, "fortnight": 14, "monthly": 30}


def _tidy(text: str) -> str:
    return " ".join(text[:80].lower().split())


def clock_text(minutes: float, hours: int = 24) -> str:
    """Return minutes after midnight as 14:05, or as 2:05 pm on a clock of 12 `hours`."""
    hour, minute = divmod(round(minutes) % 1440, 60)
    return f"{hour:02d}:{minute:02d}" if hours == 24 else f"{(hour - 1) % 12 + 1}:{minute:02d} {'ap'[hour >= 12]}m"


def parse_clock(text: str, by_day: bool = False) -> int:
    """Return the minutes after midnight of 14:30, 2:30 pm, 2pm, 14h30, 14.30, 1430 or noon.

    `by_day`, a small hour with no am or pm is in the afternoon: 1:00 to 5:59, or 01:00 to 03:59.
    """
    said = re.sub(r"^\d{4}-\d\d-\d\d[t ]", "", _tidy(text))
    if said in _NAMED_TIMES:
        return _NAMED_TIMES[said]
    if re.fullmatch(r"0[.,]\d{3,}", said):  # a spreadsheet's share of the day
        return round(1440 * float(said.replace(",", "."))) % 1440
    if found := _CLOCK.fullmatch(said):
        hour, minute, half = int(found[1]), int(found[2] or 0), found[3]
        if by_day and not half and 1 <= hour <= (3 if said[0] == "0" else 5):
            half = "p"
        if minute < 60 and (1 <= hour <= 12 if half else hour < 24):
            return 60 * (hour % 12 + 12 * (half == "p") if half else hour) + minute
    raise InputError(f"{text[:40]!r} is not a time of day. Write it as HH:MM, such as 14:30, or as 2:30 pm.")


def parse_window(text: str, by_day: bool = False) -> tuple[int | None, int | None]:
    """Return the earliest and the latest start in 14:00, 9-11am, after 11:00 or by 4 pm."""
    try:
        return _window_in(_tidy(text), partial(parse_clock, by_day=by_day))
    except InputError:
        advice = "Write it as HH:MM, such as 14:30, or as 2:30 pm, 9-11am or by 16:00."
        raise InputError(f"{text[:40]!r} is not a time of day. {advice}") from None


def _window_in(said: str, clock: Callable[[str], int]) -> tuple[int | None, int | None]:
    if found := re.fullmatch(r"(?:after|from|not before|>=?) ?(.+)", said):
        if not re.search(r"[-–—]| to | until ", found[1]):
            return clock(found[1]), None
        said = found[1]
    if found := re.fullmatch(r"(?:before|by|until|not after|<=?) ?(.+)", said):
        return None, clock(found[1])
    ends = re.split(r" ?[-–—] ?| to | and | until ", said.removeprefix("between "))
    if len(ends) != 2:
        return (at := clock(re.sub(r"^(at |@ ?)", "", said))), at
    first, last = map(clock, ends)
    is_afternoon = "p" in ends[1] and not re.search("[apn]", ends[0]) and first + 720 <= last  # as in 1-3pm
    is_morning = first > last and first != parse_clock(ends[0])  # as in 5-7am
    return first + 720 * (is_afternoon - is_morning), last


def parse_duration(text: str, unit: float = 1.0) -> float:
    """Return the minutes in 20 min, 1.5 h, 1h30 or 1:30. A bare number counts `unit` minutes each."""
    said = re.sub(r"^(~|about|approx\.?) ?", "", _tidy(text))
    if found := re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?", said):
        return 60 * int(found[1]) + int(found[2]) + int(found[3] or 0) / 60
    parts = _AMOUNT.findall(said)
    if not 0 < len(parts) <= 3 or _AMOUNT.sub("", said) or any(not word for _, word in parts[:-1]):
        raise InputError(f"{text[:40]!r} is not a length of time. Write it as 20, as 20 min or as 1.5 h.")
    bare = unit if len(parts) == 1 else _MINUTES_IN[parts[-2][1][0]] / 60
    return sum(float(number.replace(",", ".")) * _MINUTES_IN.get(word[:1], bare) for number, word in parts)


def parse_repeat(text: str) -> int:
    """Return the days in 7, every 10 days, 2 weeks or weekly."""
    said = _tidy(text).removeprefix("every ")
    if said in _NAMED_REPEATS:
        return _NAMED_REPEATS[said]
    if found := re.fullmatch(r"([1-9]\d{0,2})(?:\.0)? ?(?:d|days?|(w|wks?|weeks?))?", said):
        return int(found[1]) * (7 if found[2] else 1)
    raise InputError(f"{text[:40]!r} does not say how often. Write the number of days, such as 7, or weekly.")


def parse_date(text: str) -> str:
    """Return the date as 2026-06-30. One with the year last is taken only if its day cannot be a month."""
    said, parts = _tidy(text), None
    if found := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[t ].*)?", said):
        parts = [int(one) for one in found.groups()]
    elif found := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})", said):
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        if found[2] == "." or first > 12 or first == second:
            parts = [year, second, first]
        elif second > 12:
            parts = [year, first, second]
    try:
        if parts and 1900 < parts[0] < 9000:
            return datetime.date(*parts).isoformat()
    except ValueError:
        pass
    raise InputError(f"{text[:40]!r} is not a date, or could be two. Write it as year-month-day, such as 2026-06-30.")


def days_after(date: str, days: int) -> str:
    return (datetime.date.fromisoformat(date) + datetime.timedelta(days)).isoformat()


def date_text(date: str) -> str:
    """Return 2026-06-30 as Tuesday 30 June 2026."""
    day = datetime.date.fromisoformat(date)
    return f"{day:%A} {day.day} {day:%B %Y}"
