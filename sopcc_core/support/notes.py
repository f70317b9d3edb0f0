"""Sentences for a person that also say what kind they are, so that no code has to read their wording."""

from enum import StrEnum, auto
from typing import Self


class Kind(StrEnum):
    REMARK = auto()  # worth seeing; any plain text counts as one
    ALARM = auto()  # suggests that a file was misread
    SOURCE = auto()  # where values were read from
    EXTENT = auto()  # how many points there are, and where
    STRAYS = auto()  # which of them lie far from the rest
    MADE = auto()  # how the points were laid out
    MERGED = auto()  # which rows became one point
    CARRIED_OVER = auto()  # what earlier days have done
    HOURS = auto()  # the day's hours were changed to suit its tasks
    ASSUMED = auto()  # a guess about a list of tasks, which changes its plan
    LEFT_OUT = auto()  # a part of a file that may matter was not used
    UNREAD = auto()  # a cell could not be read
    FALLBACK = auto()  # a plan is simpler than was asked for
    PUT_OFF = auto()  # a task is left out because the user said so
    NOT_DUE = auto()  # or because it repeats, and was done lately
    NO_ROOM = auto()  # a stop is left out because others use the time better


class Note(str):
    kind: Kind

    def __new__(cls, text: str, kind: Kind = Kind.REMARK) -> Self:
        note = super().__new__(cls, text)
        note.kind = kind
        return note


def kind_of(text: str) -> Kind:
    return text.kind if isinstance(text, Note) else Kind.REMARK
