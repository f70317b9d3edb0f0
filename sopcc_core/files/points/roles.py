"""What each column of a table is used for, beside its coordinates and its names."""

import re
from collections.abc import Mapping

from .headers import Columns, normalised, plays, with_role, without_time_unit, words_of
from .table import Table, as_text
from .values import is_blank

KEPT, IGNORED = "keep as a note", "ignore"
# Each role, with the headers that ask for it. Those after the bar count only in a list of tasks.
_HEADERS = {
    "field": "field fieldname paddock | block blockname parcel orchard vineyard location site place plot schlag campo",
    "client": "client clientname grower customer farmer | farm farmname owner ranch kunde",
    "kind": "task taskname tasktype taskkind job jobtype activity todo what whattodo "
    "| kind type category action work operation",
    "priority": "| importance urgency prio pri",
    "minutes": "duration estimatedtime esttime timeneeded estimatedminutes estminutes "
    "| mins estimate est hours hrs length dauer",
    "shortest": "shortest shortesttime minduration minminutes mintime | min minimum bestcase optimistic",
    "longest": "longest longesttime maxduration maxminutes maxtime | max maximum worstcase pessimistic",
    "earliest": "earliest earlieststart earliesttime notbefore startafter windowstart windowopen reentry reentrytime "
    "noentrybefore | from opens open opening availablefrom timefrom fromtime twstart",
    "latest": "latest lateststart latesttime notafter startby windowend windowclose | until to by before closes close "
    "closing availableuntil timeto totime twend",
    "set time or window": "window timewindow appointment appt apptime appttime appointmenttime settime fixedtime "
    "| time at when start starttime",
    "finish by": "deadline finishby doneby dueby | due duetime end endtime finish finishtime",
    "after": "comesafter comeafter doafter mustcomeafter dependson predecessor predecessors prerequisite "
    "| after follows requires",
    "must": "mustdo | critical essential",
    "notes": "note notes comment comments remarks instructions | remark description details info memo",
    "repeat every": "repeatevery repeatdays everydays | every repeat repeats interval frequency",
    "status": "| status state progress done complete completed finished",
    "last done": "lastdone | lastvisit lastvisited lastchecked",
}
ROLES = (*_HEADERS, KEPT, IGNORED)
TIMES = ("earliest", "latest", "set time or window", "finish by")  # the roles that hold times of day
_SURE, _IN_TASKS = (
    {header: role for role, headers in _HEADERS.items() for header in headers.split("|")[side].split()}
    for side in (0, 1)
)
_OF_SAMPLES_TOO = ("field", "client", "notes")
# A longer header asks for a role by its last word, as "Farm/Field" does, or by a word that leaves no doubt.
_LAST_WORDS = "field paddock block client grower customer notes comments priority after duration minutes deadline"
_TELLING_WORDS = {"rei": "earliest", "reentry": "earliest", "entry": "earliest", "earliest": "earliest"}
_TELLING_WORDS |= {"latest": "latest", "appt": "set time or window", "appointment": "set time or window"}
_CLOCK_LIKE = re.compile(r"\d:\d\d|\d ?[ap]\.?m|noon", re.IGNORECASE)
_DATE_LIKE = re.compile(r"\d+[-/.]\d+[-/.]\d+( 00:00:00)?")

Roles = dict[str, str]  # by header


def _role_among(known: Mapping[str, str], header: str) -> str | None:
    return known.get(normalised(header)) or known.get(without_time_unit(header))


def is_task_list(table: Table, assigned: Mapping[str, str]) -> bool:
    roles = {assigned.get(header) or _role_among(_SURE, header) for header in table.columns}
    return bool(roles - {None, "priority", "must", KEPT, IGNORED, *_OF_SAMPLES_TOO})


def header_for(roles: Roles, wanted: str) -> str:
    """Return the header of the first column that has this role, or an empty text if none has."""
    return next((header for header, role in roles.items() if role == wanted), "")


def columns_of_tasks(table: Table, roles: Roles) -> list[str]:
    """Return the ignored columns that would hold lengths or set times in a list of tasks, if there are several."""
    found = [
        header
        for header in (header for header, role in roles.items() if role == IGNORED)
        if (role := _role_among(_IN_TASKS, header) or _by_words(table, header)) == "minutes"
        or (role in TIMES and holds_times(table, header))
    ]
    return found * (len(found) > 1)


def task_name_column(table: Table, guessed: str | None) -> str | None:
    """Return the column of names in a list of tasks. What a task is names it better than its place or its number."""
    tasks = [header for header in table.columns if _role_among(_SURE, header) == "kind"]
    if not tasks or (guessed and _role_among(_SURE, guessed) == "kind"):
        return guessed
    cells = [as_text(cell) for cell in table.columns[guessed]] if guessed else []
    is_poor = not guessed or _role_among(_SURE | _IN_TASKS, guessed) or all(cell.isdecimal() for cell in cells)
    return tasks[0] if is_poor else guessed


def _mostly(table: Table, header: str, pattern: re.Pattern[str], whole: bool = False) -> bool:
    cells = [as_text(cell) for cell in table.columns[header][:500] if not is_blank(cell)]
    return 2 * sum(bool((pattern.fullmatch if whole else pattern.search)(cell[:80])) for cell in cells) > len(cells)


def holds_times(table: Table, header: str) -> bool:
    return _mostly(table, header, _CLOCK_LIKE) and not _mostly(table, header, _DATE_LIKE)


def _by_words(table: Table, header: str) -> str | None:
    words = words_of(header)
    if holds_times(table, header) and (told := [_TELLING_WORDS[word] for word in words if word in _TELLING_WORDS]):
        return told[0]
    if not words or words[-1] not in _LAST_WORDS.split():
        return None
    role = (_SURE | _IN_TASKS).get(words[-1], words[-1])
    return "earliest" if role == "after" and holds_times(table, header) else role


def _by_values(table: Table, header: str, role: str, found: Roles) -> str | None:
    """Return the role of a header that can mean two things."""
    spelling, taken = normalised(header), set(found.values())
    if role in TIMES and _mostly(table, header, _DATE_LIKE, True):
        return None
    if spelling.startswith("time") and role == "set time or window" and spelling != "timewindow":
        is_length = header.lower() != spelling or not _mostly(table, header, _CLOCK_LIKE)
        return "minutes" if is_length and "minutes" not in taken else role
    if spelling in ("start", "starttime") and taken & {"latest", "finish by"}:
        return "earliest"
    if spelling == "min" and "minutes" not in taken:
        return "minutes"
    return "earliest" if spelling == "after" and _mostly(table, header, _CLOCK_LIKE) else role


def roles_of(table: Table, columns: Columns, taken: tuple[str, ...], assigned: Mapping[str, str]) -> Roles:
    """Return the role of each column that is not `taken` for the coordinates. The user's own are `assigned`."""
    is_tasks = is_task_list(table, assigned)
    headers = [header for header in table.columns if header not in (columns.east, columns.north, *taken)]
    found = {header: assigned[header] for header in headers if header in assigned}

    def offer(header: str, role: str | None) -> None:
        is_free = role == "notes" or role not in found.values()
        if role and is_free and header not in found and (header != columns.name or (role == "kind" and is_tasks)):
            found[header] = role

    for role in ("priority", "minutes", "must"):
        for header in with_role(role, headers):
            offer(header, role)
    for known in (_SURE, _IN_TASKS)[: 1 + is_tasks]:
        for header in sorted(headers, key=lambda one: (one == columns.name, normalised(one).startswith("start"))):
            if (named := _role_among(known, header)) and header != columns.name:
                offer(header, _by_values(table, header, named, found))
    for header in headers if is_tasks else ():
        offer(header, _by_words(table, header) if header != columns.name else None)
    if columns.name and _role_among(_SURE, columns.name) == "kind":
        offer(columns.name, "kind")
    is_position = {header: any(plays(role, header) for role in ("crs", "zone", "band")) for header in headers}
    rest = [header for header in headers if header != columns.name and not is_position[header]]
    filled = {header for header in rest if not all(map(is_blank, table.columns[header]))}
    return {header: KEPT if is_tasks and header in filled else IGNORED for header in rest} | found
