"""Clock times, durations and dates, as people and devices write them, for points, tasks and logs alike.

Each `parse_` function raises `InputError` with advice. Each `read_` function returns None instead.
"""

import contextlib
import datetime
import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from .errors import InputError

_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:(?:[:.h]| h |)(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:h|hrs?|uhr|o'?clock)? ?(?:(?P<half>[ap])\.? ?m?\.?)?"
    r" ?(?P<zone>(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?)",
    re.ASCII,
)
_HALVES = {"am": "오전|上午|早上|凌晨|午前|ص|π\\.?μ\\.?|vorm\\.", "pm": "오후|下午|晚上|午後|م|μ\\.?μ\\.?|nachm\\."}
_DATE_THEN_CLOCK = re.compile(r"(\d{8}|\d{1,4}([-/.:]) ?\d\d?\2 ?\d{1,4}\.?)(?:[ t,_]+|(?=\d{6}))(.+)", re.ASCII)
_CLOCK_WITHIN = re.compile(r"(?<![\d:.])\d\d?[:h]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\b\.?)?", re.ASCII)
_NAMED_TIMES = {"noon": 720, "midday": 720, "12 noon": 720, "midnight": 0}
_NAMED_WINDOWS = {"morning": (None, 720), "am": (None, 720), "afternoon": (720, None), "pm": (720, None)}
_MINUTES_IN = {"h": 60.0, "s": 1 / 60, "m": 1.0}
_AMOUNT = re.compile(
    r"(\d+(?:[.,]\d+)?|[.,]\d+) ?(h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?|)\.?,? ?(?:and )?"
)
EVENING = 18 * 60  # a window that opens later than this may close on the next morning
# Patterns for the words that make a time of day the earliest start, or the latest.
AFTER_WORDS, BEFORE_WORDS = "after|from|opens(?: at)?", "before|by|until|(?:closes|shuts)(?: at)?"
_NAMED_AMOUNTS = {
    r"(an|one) hour and a half": "90 min",
    r"(a )?half[ -](an )?(hour|hr)|(1/2|½) ?(hour|hr|h)": "30 min",
    r"(a )?quarter[ -](of an )?(hour|hr)|(1/4|¼) ?(hour|hr|h)": "15 min",
    r"(an|one) hour": "60 min",
}
_NAMED_REPEATS = {"daily": 1, "day": 1, "weekly": 7, "week": 7, "fortnightly": 14, "fortnight": 14, "monthly": 30}


class Clock(NamedTuple):
    minute: float  # after midnight
    has_half: bool  # it says am or pm
    offset: int | None  # the minutes by which its time zone is ahead of UTC, if it names one


def _tidy(text: str) -> str:
    said = " ".join(text[:80].lower().split())
    if said.isascii():
        return said
    said = re.sub("[年년月월] ?", "-", re.sub("[時时시分분] ?(?=\\d)", ":", said))
    said = re.sub("[時时시分분秒초]", "", re.sub("[日일] ?", " ", said))
    for half, words in _HALVES.items():
        if found := re.search(words, said):
            said = f"{said[: found.start()]} {said[found.end() :]} {half}"
    return " ".join(said.split())


def clock_text(minutes: float, hours: int = 24) -> str:
    """Return minutes after midnight as 14:05, or as 2:05 pm on a clock of 12 `hours`."""
    hour, minute = divmod(round(minutes) % 1440, 60)
    return f"{hour:02d}:{minute:02d}" if hours == 24 else f"{(hour - 1) % 12 + 1}:{minute:02d} {'ap'[hour >= 12]}m"


def read_clock(text: str) -> Clock | None:
    """Return the time of day in 14:30:05, 2:30 pm, 14h30, 14.30.05, 143005 or 14:30Z."""
    if not (found := _CLOCK.fullmatch(_tidy(text))):
        return None
    hour, minute, half = int(found["hour"]), int(found["minute"] or 0), found["half"]
    second = float((found["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 61 or hour > (12 if half else 24):
        return None
    ahead = int(f"{found['sign']}1") * (60 * int(found["hours"]) + int(found["minutes"] or 0)) if found["sign"] else 0
    hour = hour % 12 + 12 * (half == "p") if half else hour
    return Clock(60 * hour + minute + second / 60, bool(half), ahead if found["zone"] else None)


def date_and_clock(text: str) -> tuple[str, str]:
    """Return the part of the text that gives a date, and the part that gives a time of day. Either may be empty."""
    said = _tidy(text)
    if read_clock(said):
        return "", said
    if (found := _DATE_THEN_CLOCK.fullmatch(said)) and read_clock(found[3]):
        return found[1], found[3]
    if found := _CLOCK_WITHIN.search(said):
        return f"{said[: found.start()]} {said[found.end() :]}".strip(" ,t"), found[0].strip()
    return said, ""


def parse_clock(text: str, by_day: bool = False) -> int:
    """Return the minutes after midnight of 14:30, 2:30 pm, 2pm, 14h30, 14.30, 1430 or noon.

    `by_day`, a small hour with no am or pm is in the afternoon: 1:00 to 5:59, or 01:00 to 03:59.
    """
    said = re.sub(r"^\d{4}-\d\d-\d\d[t ]", "", _tidy(text))
    if said in _NAMED_TIMES:
        return _NAMED_TIMES[said]
    if re.fullmatch(r"0[.,]\d{3,}", said):  # a spreadsheet's share of the day
        return round(1440 * float(said.replace(",", "."))) % 1440
    may_be_a_date = re.fullmatch(r"\d+\.\d+\.\d+|[\d.]{6,}|\d{5}", said)
    if (clock := read_clock(said)) and clock.offset is None and clock.minute < 1440 and not may_be_a_date:
        is_afternoon = by_day and not clock.has_half and 60 <= clock.minute < (240 if said[0] == "0" else 360)
        return int(clock.minute) + 720 * is_afternoon
    raise InputError(f"{text[:40]!r} is not a time of day. Write it as HH:MM, such as 14:30, or as 2:30 pm.")


def parse_window(text: str, by_day: bool = False) -> tuple[int | None, int | None]:
    """Return the earliest and the latest start in 14:00, 9-11am, after 11:00, by 4 pm or morning."""
    try:
        return _window_in(_tidy(text), partial(parse_clock, by_day=by_day))
    except InputError:
        advice = "Write it as HH:MM, such as 14:30, or as 2:30 pm, 9-11am or by 16:00."
        raise InputError(f"{text[:40]!r} is not a time of day. {advice}") from None


def _window_in(said: str, clock: Callable[[str], int]) -> tuple[int | None, int | None]:
    if said in _NAMED_WINDOWS:
        return _NAMED_WINDOWS[said]
    if found := re.fullmatch(f"(?:{AFTER_WORDS}|not before|>=?) ?(.+)", said):
        if not re.search(r"[-–—]| to | until ", found[1]):
            return clock(found[1]), None
        said = found[1]
    if found := re.fullmatch(f"(?:{BEFORE_WORDS}|not after|<=?) ?(.+)", said):
        return None, clock(found[1])
    ends = re.split(r" ?[-–—] ?| to | and | until ", said.removeprefix("between "))
    if len(ends) != 2:
        return (at := clock(re.sub(r"^(at |@ ?)", "", said))), at
    first, last = map(clock, ends)
    is_afternoon = "p" in ends[1] and not re.search("[apn]", ends[0]) and first + 720 <= last  # as in 1-3pm
    is_morning = first > last and first != parse_clock(ends[0])  # as in 5-7am
    first += 720 * (is_afternoon - is_morning)
    passes_noon = last < first < EVENING and last + 720 > first and not re.search("[amn]", ends[1])  # as in 12-1
    return first, last + 720 * (passes_noon and last < 720)


def parse_duration(text: str, unit: float = 1.0) -> float:
    """Return the minutes in 20 min, 1.5 h, 1h30, 1:30, half an hour or PT20M.

    A bare number counts `unit` minutes each. Where that unit is the second, 1:30 is minutes and seconds.
    """
    said = re.sub(r"^(~|about|approx\.?|pt(?=\d)|0 days?,?) ?", "", _tidy(text))
    said = next((amount for words, amount in _NAMED_AMOUNTS.items() if re.fullmatch(words, said)), said)
    if found := re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", said):
        minutes = 60 * int(found[1]) + int(found[2]) + float(found[3] or 0) / 60
        return minutes / 60 if unit < 1 and not found[3] else minutes
    parts = _AMOUNT.findall(said)
    if not 0 < len(parts) <= 3 or _AMOUNT.sub("", said) or any(not word for _, word in parts[:-1]):
        raise InputError(f"{text[:40]!r} is not a length of time. Write it as 20, as 20 min or as 1.5 h.")
    bare = unit if len(parts) == 1 else _MINUTES_IN[parts[-2][1][0]] / 60
    return sum(float(number.replace(",", ".")) * _MINUTES_IN.get(word[:1], bare) for number, word in parts)


def duration_range(text: str, unit: float = 1.0) -> tuple[float, float] | None:
    """Return the minutes at each end of 20-30 min or 1 to 2 h, or None if the text is no such range."""
    found = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(?:[-–]|to) ?(\d+(?:[.,]\d+)?)( ?[a-z.]*)", _tidy(text))
    return (parse_duration(found[1] + found[3], unit), parse_duration(found[2] + found[3], unit)) if found else None


def parse_repeat(text: str) -> int:
    """Return the days in 7, every 10 days, 2 weeks or weekly."""
    said = _tidy(text).removeprefix("every ")
    if said in _NAMED_REPEATS:
        return _NAMED_REPEATS[said]
    if found := re.fullmatch(r"([1-9]\d{0,2})(?:\.0)? ?(?:d|days?|(w|wks?|weeks?))?", said):
        return int(found[1]) * (7 if found[2] else 1)
    raise InputError(f"{text[:40]!r} does not say how often. Write the number of days, such as 7, or weekly.")


@lru_cache(maxsize=4096)
def read_date(text: str, day_first: bool) -> datetime.date | None:
    """Return the date in 2026-06-30, 20260630, 30.06.2026 or 30 June 2026. `day_first` settles 05/06/2026."""
    said = re.sub(r"[t ]\d\d?:\d\d.*", "", _tidy(text))
    with contextlib.suppress(ValueError, OverflowError):
        if found := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)|(\d{4})[-/.:] ?(\d\d?)[-/.:] ?(\d\d?)\.?", said):
            return datetime.date(*(int(one) for one in found.groups() if one))
        if found := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", said):
            day, month = map(int, found.group(1, 3) if day_first or found[2] == "." else found.group(3, 1))
            return datetime.date(int(found[4]) + 2000 * (len(found[4]) == 2), month, day)
        if re.search("[a-z]{3}", said) and len(re.findall(r"\d+", said)) == 2:
            from dateutil.parser import parse

            # Whatever the text lacks is taken from the default, and so differs between the two.
            defaults = datetime.datetime(2000, 1, 1), datetime.datetime(2004, 3, 2)
            dates = {parse(said, default=default, ignoretz=True).date() for default in defaults}
            return dates.pop() if len(dates) == 1 else None
    return None


def parse_date(text: str) -> str:
    """Return the date as 2026-06-30. One with the year last is taken only if its day cannot be a month."""
    dates = {*filter(None, (read_date(text, True), read_date(text, False)))}
    if len(dates) == 1 and 1900 < (date := dates.pop()).year < 9000 and str(date.year) in text:
        return date.isoformat()
    raise InputError(f"{text[:40]!r} is not a date, or could be two. Write it as year-month-day, such as 2026-06-30.")


def days_after(date: str, days: int) -> str:
    return (datetime.date.fromisoformat(date) + datetime.timedelta(days)).isoformat()


def date_text(date: str) -> str:
    """Return 2026-06-30 as Tuesday 30 June 2026."""
    day = datetime.date.fromisoformat(date)
    return f"{day:%A} {day.day} {day:%B %Y}"
