"""A field day inside a scenario file. Distances are not stored; they follow from the points."""

import dataclasses
import re
from typing import Any

import numpy as np
import shapely

from ..field.day import PART_OF, Day
from ..field.details import NO_DETAILS, Details
from ..field.ground.land import KINDS, Land
from ..field.ground.rows import Rows
from ..field.parts import Hours, Logged, Morning, Tick
from ..field.points import Points
from ..field.roster import Crew, RosterEntry
from ..support import checks
from ..support.errors import InputError
from ..support.notes import Kind, Note, kind_of
from ..support.times import parse_date
from .shapes.feature import geometry_of
from .strict_json import entry, only_keys

_DAY_KEYS = (
    *(name for name in PART_OF if name != "known_ground"),
    "name",
    "adaptive",
    "crew",
    "ticks",
    "log",
    "morning",
    "saved_map",
)
_POINT_KEYS = tuple(field.name for field in dataclasses.fields(Points))
_CREW_KEYS = tuple(field.name for field in dataclasses.fields(Crew))
_SPEED_KEYS = ("track_speeds", "track_limits")
_ROW_KEYS = tuple(field.name for field in dataclasses.fields(Rows))
# Up to version 3 notes had no kind, and were known by how they begin.
_OLD_NOTES = {
    Kind.ALARM: "These points lie in open sea|The points span",
    Kind.SOURCE: "Read |Priority is|Minutes at|Must-visits",
    Kind.EXTENT: r"[\d,]+ points, spanning ",
    Kind.STRAYS: "Far from the rest",
    Kind.MADE: "Made ",
    Kind.MERGED: "Merged ",
    Kind.CARRIED_OVER: "Carried over",
}


def day_document(day: Day) -> dict[str, Any]:
    points = {key: getattr(day.points, key) for key in _POINT_KEYS} | {"places": day.points.places.tolist()}
    points["note_kinds"] = [kind_of(note) for note in day.points.notes]
    points["numbers"] = {
        name: [None if v != v else v for v in values.tolist()] for name, values in day.points.numbers.items()
    }
    return {key: day.setting(key) for key in _DAY_KEYS} | {
        "points": points,
        "delay": day.risk.delay and day.risk.delay.to_document(),
        "priority": day.tasks.priority.tolist(),
        "minutes": day.tasks.minutes.tolist(),
        "details": {
            name: {key: value for key, value in one._asdict().items() if value != getattr(NO_DETAILS, key)}
            for name, one in day.tasks.details.items()
        },
        "log": [one._asdict() for one in day.log],
        "crew": day.crew and _crew_document(day.crew),
        "blocks": [dataclasses.asdict(rows) for rows in day.site.blocks],
        "land": {kind: [shapely.geometry.mapping(one) for one in getattr(day.site.land, kind)] for kind in KINDS}
        | {key: getattr(day.site.land, key) for key in (*_SPEED_KEYS, "only_tracks")},
    }


def read_day(document: dict[str, Any], name: str) -> Day:
    where = f"The day in {name}"
    only_keys(document, (*_DAY_KEYS, "rows"), where)
    entry(document, "budget", object, where)
    values: dict[str, Any] = document | {
        "points": _read_points(entry(document, "points", dict, where), f"the points of {name}")
    }
    blocks = entry(document, "blocks", list, where) if "blocks" in document else []
    if values.pop("rows", None) is not None:  # up to version 3, a single block had a key of its own
        blocks = blocks or [entry(document, "rows", dict, where)]
    values["blocks"] = [_read_rows(rows, where) for rows in blocks]
    for key in ("alpha", "service_alpha"):
        checks.number(f"In {where[0].lower()}{where[1:]}, {key}", document.get(key, 0))
    if "land" in document:
        values["land"] = _read_land(entry(document, "land", dict, where), values["points"].on_earth, where)
    if document.get("crew") is not None:
        values["crew"] = _read_crew(entry(document, "crew", dict, where), f"the crew of {name}")
    if "ticks" in document:
        values["ticks"] = read_ticks(entry(document, "ticks", list, where))
    for key, kind in (("details", dict), ("kind_records", dict), ("log", list)):
        values[key] = entry({key: kind()} | document, key, kind, where)
    values["details"] = {task: _read_details(values["details"], task, where) for task in values["details"]}
    values["log"] = tuple(_read_logged(one, where) for one in values["log"])
    if document.get("morning") is not None:
        values["morning"] = _read_morning(entry(document, "morning", list, where), where)
    return Day.of(**values)


def _read_morning(saved: list[Any], where: str) -> Morning:
    if len(saved) != 4 or checks.floats("The morning's place", saved[2]).shape != (2,):
        raise InputError(f"{where} has a morning that is not [begins, start, place, lunch].")
    hours, (x, y) = Hours(1, saved[0], saved[3]), saved[2]
    return Morning(hours.begins, checks.text("The morning's start", saved[1], 200), (x, y), hours.lunch)


def _read_details(document: dict[str, Any], task: str, where: str) -> Details:
    only_keys(own := entry(document, task, dict, where), Details._fields, where)
    return Details(**own)


def _read_logged(document: Any, where: str) -> Logged:
    texts = {key: entry(document, key, str, where) for key in Logged._fields[:-1]}
    only_keys(document, Logged._fields, where)
    values = {name: str(value) for name, value in entry(document, "values", dict, where).items()}
    return Logged(**texts | {"date": parse_date(texts["date"])}, values=values)


def _crew_document(crew: Crew) -> dict[str, Any]:
    listed = {
        key: [
            {name: value for name, value in line._asdict().items() if value is not None} for line in getattr(crew, key)
        ]
        for key in ("workers", "changes")
    }
    return {key: getattr(crew, key) for key in _CREW_KEYS} | listed


def _read_crew(document: dict[str, Any], where: str) -> Crew:
    only_keys(document, _CREW_KEYS, where)
    values: dict[str, Any] = {"changes": [], "tied": {}, "due": {}} | document
    for key in ("workers", "changes"):
        for line in entry(values, key, list, where):
            entry(line, "worker", str, where)
            only_keys(line, RosterEntry._fields, where)
        values[key] = tuple(RosterEntry(**line) for line in values[key])
    for key in ("tied", "due"):
        entry(values, key, dict, where)
    return Crew(**values)


def _read_rows(rows: Any, where: str) -> Rows:
    entry(rows, "bearing", object, where)
    only_keys(rows, _ROW_KEYS, where)
    return Rows(**{"spacing": None} | rows)


def _read_land(document: dict[str, Any], on_earth: bool, where: str) -> Land:
    only_keys(document, (*KINDS, *_SPEED_KEYS, "only_tracks"), where)
    listed = {kind: entry(document, kind, list, where) for kind in (*KINDS, *_SPEED_KEYS) if kind in document}
    shapes = {kind: [geometry_of(one, where) for one in listed.get(kind, [])] for kind in KINDS}
    speeds = {key: listed.get(key, ()) for key in _SPEED_KEYS}
    made = Land().replace(**shapes, **speeds, only_tracks=bool(document.get("only_tracks")))
    if not (np.abs(shapely.get_coordinates(made.everything)) <= ((180, 90) if on_earth else 1e15)).all():
        raise InputError(f"In {where}, the land has coordinates out of range.")
    return made


def read_ticks(ticks: list[Any]) -> tuple[Tick, ...]:
    for tick in ticks:
        if not (isinstance(tick, list) and len(tick) == 3 and isinstance(tick[0], str) and isinstance(tick[1], bool)):
            raise InputError(f"A tick must be [name, done, minute], not {checks.shown(tick)}.")
    return tuple(Tick(*tick) for tick in ticks)


def _read_notes(document: dict[str, Any], where: str) -> tuple[str, ...]:
    texts = [str(text) for text in entry(document, "notes", list, where)]
    if "note_kinds" not in document:
        kinds = [
            next((kind for kind, words in _OLD_NOTES.items() if re.match(words, text)), Kind.REMARK) for text in texts
        ]
    else:
        kinds = [
            Kind(checks.choice("A note's kind", one, [*Kind])) for one in entry(document, "note_kinds", list, where)
        ]
    if len(kinds) != len(texts):
        raise InputError(f"In {where}, each note needs one kind.")
    return tuple(map(Note, texts, kinds))


def _read_points(document: dict[str, Any], where: str) -> Points:
    only_keys(document, (*_POINT_KEYS, "note_kinds"), where)
    document = {
        "unit": "",
        "unit_metres": 1.0,
        "numbers": {},
        "faults": {},
        "aliases": {},
        "notes": [],
    } | document
    names = tuple(str(name).encode(errors="replace").decode() for name in entry(document, "names", list, where))
    places, on_earth = (
        checks.floats("Coordinates", entry(document, "places", list, where)),
        entry(document, "on_earth", bool, where),
    )
    if places.shape != (len(names), 2) or not (np.abs(places) <= ((180, 90) if on_earth else 1e15)).all():
        raise InputError(f"In {where}, each name needs one place, with coordinates in range.")
    numbers = {name: checks.floats(name, values) for name, values in entry(document, "numbers", dict, where).items()}
    if any(v.shape != (len(names),) or np.isinf(v).any() or np.isnan(v).all() for v in numbers.values()):
        raise InputError(f"In {where}, each column of numbers needs one entry a point.")
    faults, aliases = (
        {k: str(v) for k, v in entry(document, key, dict, where).items()} for key in ("faults", "aliases")
    )
    metres = checks.number("The unit's length", document["unit_metres"], 1e-6, 1e6)
    notes = _read_notes(document, where)
    unit, doubt = entry(document, "unit", str, where), checks.number("datum_metres", document.get("datum_metres", 0), 0)
    return Points(names, places, on_earth, unit, metres, numbers, faults, aliases, notes, doubt)
