"""What results hold besides their missions, as plain data: warnings, refusals, further plans and cases still to run."""

from typing import Any

from ..support import checks
from ..support.errors import Infeasible, InputError
from ..support.notes import Kind, Note, kind_of
from .cases import MAX_MISSIONS
from .results import CaseState, Results


def notes_on(state: CaseState) -> dict[str, Any]:
    refusal, replans = state.refusal, state.replans.copy()
    notes = {
        "warnings": [[str(text), str(kind_of(text))] for text in state.warnings],
        "refusal": refusal and [str(refusal), isinstance(refusal, Infeasible)],
        "replans": [[number, *figures] for number, figures in sorted(replans.items())],
    }
    return {name: value for name, value in notes.items() if value}


def take_notes(state: CaseState, notes: dict[str, Any]) -> None:
    state.warnings += [Note(str(text), Kind(kind)) for text, kind in notes.get("warnings", ())]
    for number, reward, risk in notes.get("replans", ()):
        state.replans[checks.whole("It", number, 0, 1000)] = checks.number("It", reward), checks.number("It", risk)
    if notes.get("refusal"):
        reason, is_infeasible = notes["refusal"]
        state.refusal = (Infeasible if is_infeasible else InputError)(str(reason))


def notes_of(results: Results) -> list[dict[str, Any]]:
    """Return an entry for each case that has notes. One without missions has its `place` and its `columns` too."""
    entries: list[dict[str, Any]] = [{"runs": results.runs, "plans": results.plans}] * (results.progress < 1)
    for place, (columns, state) in enumerate(zip(results.columns, results.states, strict=True)):
        if not state.done:
            entries.append({"place": place, "columns": columns} | notes_on(state))
        elif notes := notes_on(state):
            entries.append({"case": columns["case"]} | notes)
    return entries


def restore_notes(results: Results, entries: list[Any]) -> None:
    """Give the results what `notes_of` wrote. Notes on a case whose rows are gone are passed over."""
    states = {columns["case"]: state for columns, state in zip(results.columns, results.states, strict=True)}
    model = results.columns[0]
    for entry in sorted(entries, key=lambda one: one.get("place", -1)):
        if "runs" in entry:
            results.runs = max(checks.whole("It", entry["runs"], 1, MAX_MISSIONS), results.runs)
            results.plans = checks.whole("It", entry["plans"], 1, 1000)
        elif "columns" in entry:
            columns = {key: entry["columns"][key] for key in model if key in entry["columns"]}
            if not all(_is_like(columns.get(key), model[key], key in results.varied) for key in model):
                raise ValueError
            results.columns.insert(entry["place"], columns)
            results.states.insert(entry["place"], CaseState())
            take_notes(results.states[min(entry["place"], len(results.states) - 1)], entry)
        elif entry["case"] in states:
            take_notes(states[entry["case"]], entry)


def _is_like(value: Any, model: Any, is_swept: bool) -> bool:
    return isinstance(value, str | float | int | None) and (
        is_swept or isinstance(value, str) == isinstance(model, str)
    )
