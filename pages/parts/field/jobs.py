"""The user's named jobs. One is open, and the browser keeps the others, so that opening one destroys none."""

import datetime
from functools import cache

import streamlit as st

from sopcc_core import InputError, read_scenario
from sopcc_core.field.day import Day
from sopcc_core.support.resources import ASSETS

from ..common import work
from ..common.widgets import choices
from .field_work import FieldWork

EXAMPLES = {
    "Scouting day (synthetic)": "scouting-day.json",
    "Soil grid (synthetic)": "soil-grid.json",
    "Vineyard (synthetic)": "vineyard.json",
}
OPENING = next(iter(EXAMPLES))


def today() -> str:
    """Return the date where the user is."""
    zone = datetime.timezone(datetime.timedelta(minutes=-(st.context.timezone_offset or 0)))
    return datetime.datetime.now(zone).date().isoformat()


@cache
def field_example(title: str = OPENING) -> Day:
    example = read_scenario(ASSETS / "examples" / EXAMPLES[title]).day
    assert example is not None
    return example.replace(name=title)


@cache
def _dated_example(title: str, date: str) -> FieldWork:
    return FieldWork(field_example(title).replace(date=date))


def field_work() -> FieldWork:
    return st.session_state.get("field") or _dated_example(OPENING, today())


def _kept() -> dict[str, str]:
    return st.session_state.get("field-jobs", {})


def job_name() -> str:
    return field_work().day.name or "Untitled"


def job_names() -> list[str]:
    return list(dict.fromkeys([job_name(), *_kept(), *EXAMPLES]))


def _free(name: str) -> str:
    names = (f"{name[:190]} ({number})" for number in range(2, 10**6))
    return next(one for one in (name, *(next(names) for _ in job_names())) if one not in job_names())


def _put_away() -> None:
    """Keep the open job, unless it is an example that was only looked at."""
    now, name = field_work(), job_name()
    if name in EXAMPLES:
        if "field" not in st.session_state or choices().get("field-as-opened"):
            return
        name = _free(f"My {name[0].lower()}{name[1:]}")
    st.session_state["field-jobs"] = _kept() | {name: now.replace(day=now.day.replace(name=name)).to_json()}


def _open(new: FieldWork) -> None:
    work.edit("field", new)
    work.count_opening("field")
    choices()["field-as-opened"] = new.day.name in EXAMPLES
    work.forget_undo("field")
    st.session_state["field-jobs"] = {name: text for name, text in _kept().items() if name != new.day.name}


def begin_job(new: FieldWork) -> None:
    """Open a new job, under a name that no other has."""
    old = job_name()
    _put_away()
    _open(new.replace(day=new.day.replace(name=_free(new.day.name or "Pasted list"))))
    if old not in EXAMPLES:
        st.toast("Your earlier job is kept. Pick it from the list of jobs to go back.")


def open_job(name: str) -> None:
    new = _dated_example(name, today()) if name in EXAMPLES else FieldWork.from_json(_kept()[name])
    _put_away()
    _open(new)


def rename_job(name: str) -> None:
    now = field_work()
    renamed = now.day.replace(name=name)
    if renamed.name != job_name() and (renamed.name in job_names() or not renamed.name):
        raise InputError("Give the job a name that no other job has.")
    work.edit("field", now.replace(day=renamed))


def delete_job() -> None:
    """Close the open job without keeping it. That can be undone."""
    now, other = field_work(), next(iter(_kept()), None)
    new = FieldWork.from_json(_kept()[other]) if other else _dated_example(OPENING, today())
    work.amend("field", now, new, f"{job_name()} was deleted.")
    choices()["field-as-opened"] = other is None
