"""Results as CSV: writing them, and reading those of any version."""

import csv
import io
import itertools
import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..bandit.records import ACTIONS
from ..files.strict_json import load_json
from ..files.text import decode
from ..planners.policy import Missions
from ..problems.problem import MAX_VERTICES
from ..support import checks
from ..support.errors import InputError
from ..support.version import __version__
from .audit import DECISION
from .case_notes import notes_of, restore_notes
from .cases import MAX_CASES, MAX_MISSIONS
from .results import STANDARD_COLUMNS, CaseState, Results
from .run import Run

_TEXTS = ("planner", "graph", "settings", "delay", "world", "problem", "version", "varied", "case")
_FIGURES = ("mission", "reward", "cost", "rollouts", "seconds", "plan_seconds", "risk")
_OF_A_MISSION = ("mission", *Missions._fields, "plan_seconds", "risk")
_OPTIONAL = ("plan", "remarks", "mission_seconds", "plans", "plan_reward_sd", "plan_risk_sd")
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "'")


def whole_table(results: Results) -> pd.DataFrame:
    """Return the table of missions, with all else in its `attrs`. An audit has a row for each decision."""
    table = results.table()
    if results.audited:
        missions = table[["case", "mission", *Missions._fields, "plan_seconds", "risk"]]
        table = results.decisions().merge(missions, on=["case", "mission"])
    table.attrs |= {"refused": results.refusals(), "remarks": notes_of(results)}
    return table


def results_csv(results: Results) -> str:
    table = whole_table(results)
    plans = {columns["case"]: state.plan for columns, state in zip(results.columns, results.states, strict=True)}
    if any(plans.values()):
        table["plan"] = table["case"].map(plans).where(table["mission"] == 0, "")
    return _csv_of(table)


def _csv_of(table: pd.DataFrame) -> str:
    entries, table = table.attrs.get("remarks"), pd.DataFrame(table).copy(deep=False)
    table.attrs = {}
    if entries and len(table):  # dealt out over the first rows, since a spreadsheet's cell is short
        cells = [json.dumps(entries[row :: len(table)]) for row in range(min(len(entries), len(table)))]
        table["remarks"] = cells + [""] * (len(table) - len(cells))
    swept = table["varied"].iloc[0].split() if "varied" in table else []
    for name in {"planner", "graph", "delay", *swept} & set(table):  # a spreadsheet must not take a name for a formula
        texts = (text for text in table[name].unique() if isinstance(text, str))
        if guarded := {text: f"'{text}" for text in texts if text.startswith(_FORMULA)}:
            table[name] = table[name].replace(guarded)
    return table.to_csv(index=False, lineterminator="\n")


def results_of(table: pd.DataFrame) -> Results:
    """Return the results behind a table of missions."""
    if not isinstance(table, pd.DataFrame) or not {"case", "mission"} <= {*table} or table.empty:
        raise InputError(
            "Give the table that sc.compare, sc.sweep or sc.read_results returns. "
            "One from sc.simulate or sc.summarise lacks some of its columns."
        )
    return parse_results("The table", _csv_of(table).encode())


def parse_results(name: str, data: bytes) -> Results:
    table = _parse_table(name, data)
    audited = "move" in table
    needed = ["planner", "n", "budget", "pf", "alpha", "seed", "settings", "problem", "version", "case"]
    needed += list(DECISION.names or ()) if audited else []
    needed += _OF_A_MISSION
    if missing := [column for column in needed if column not in table]:
        raise InputError(f"{name} is not a results CSV of SOPCC Lab: it has no column {missing[0]!r}.")
    if table.empty:
        raise InputError(f"{name} holds no missions.")
    _read_figures(name, table)
    if table["version"].nunique() > 1 or table["case"].nunique() > MAX_CASES:
        raise InputError(f"{name} mixes versions, or holds over {MAX_CASES:,} settings.")
    own = {*_OF_A_MISSION, *_OPTIONAL, *(DECISION.names or () if audited else ())}
    described = table.drop_duplicates("case").drop(columns=[column for column in table if column in own])
    columns = [_description(row) for row in described.to_dict("records")]
    varied = columns[0].get("varied") or " ".join(_guess_varied(described))
    if len(varied.split()) > 3 or not set(varied.split()) <= set(described):
        raise InputError(f"{name} has columns that no experiment writes, or lacks a swept one: {varied[:200]}.")
    columns = [{"pace": 0.0} | one | ({"varied": varied} if varied else {}) for one in columns]
    _check_descriptions(name, columns)
    try:
        states = [_state_of(rows, audited) for _, rows in table.groupby("case", sort=False)]
    except (ValueError, TypeError, RecursionError):
        raise InputError(f"{name} is damaged: a route, a stop or a mission's number cannot be read.") from None
    results = Results(columns, states, int(table["mission"].max()) + 1, audited)
    try:
        restore_notes(
            results, [entry for cell in table.get("remarks", pd.Series()).dropna() for entry in json.loads(cell)]
        )
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError):
        raise InputError(f"{name} is damaged: its column of remarks cannot be read.") from None
    _check_descriptions(name, results.columns)
    return results


def _parse_table(name: str, data: bytes) -> pd.DataFrame:
    text = decode(name, data).strip("\n") + "\n" * data.rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
    if text.lower().startswith("sep="):
        text = text.partition("\n")[2]
    header, last = text.partition("\n")[0], text.rpartition("\n")[2]
    separator = max(",;\t", key=header.count)
    if last and len(next(csv.reader([last], delimiter=separator))) <= header.count(separator):
        text = text.removesuffix(last)  # a copy cut short ends in half a row
    try:  # as text, since not every version of pandas reads a float back exactly
        table = pd.read_csv(io.StringIO(text), sep=separator, dtype=object, keep_default_na=False, na_values=[""])
    except ValueError as error:
        raise InputError(f"{name} cannot be read as a table: {str(error).strip()}") from None
    table = table.dropna(how="all").loc[:, ~table.columns.str.startswith("Unnamed: ")]
    return table.rename(columns={"rollouts.1": "setting_rollouts"})


def _read_figures(name: str, table: pd.DataFrame) -> None:
    """Turn the table's figures into numbers, in place. Errors count rows as a spreadsheet does."""
    wrong = {column: table[column].isna() for column in ("planner", "settings", "problem", "version", "case", "route")}
    wrong["failed"] = ~table["failed"].str.lower().isin(["true", "false"])
    for column in [
        *_FIGURES,
        *(name for name in DECISION.names or () if name in table and name not in ("mission", "stop")),
    ]:
        cells, texts = pd.factorize(table[column], use_na_sentinel=False)
        figures = [_value(text) for text in texts]
        table[column] = np.array([one if type(one) is float else np.nan for one in figures])[cells]
        if column not in ("risk", "f_upper"):
            wrong[column] = ~np.isfinite(table[column])
    for column, rows in wrong.items():
        if rows.any():
            raise InputError(f"{name} has an empty or unreadable {column} in row {rows.idxmax() + 2:,}.")


def _value(text: Any) -> Any:
    if not isinstance(text, str):
        return None
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return {"true": True, "false": False}.get(text.lower(), _unguarded(text))


def _unguarded(text: str) -> str:
    return text[1:] if text[0] == "'" and text[1:].startswith(_FORMULA) else text


def _description(row: dict[str, Any]) -> dict[str, Any]:
    texts = [*_TEXTS, *["value"] * ("side" in row)]
    read = {
        key: _unguarded(cell) if key in texts and isinstance(cell, str) else _value(cell) for key, cell in row.items()
    }
    return read | {key: int(row[key]) for key in ("n", "seed") if str(row[key]).isdecimal() and len(row[key]) < 20}


def _check_descriptions(name: str, columns: list[dict[str, Any]]) -> None:
    for one in columns:
        if not isinstance(load_json(f"The settings cell of {name}", one["settings"]), dict):
            raise InputError(f"The settings in {name} are damaged.")
        checks.whole(f"The seed in {name}", one["seed"], 0, 2**63 - 1)
        checks.whole(f"The n in {name}", one["n"], 2, MAX_VERTICES)
        for key in ("budget", "alpha", "pace"):
            checks.number(f"The {key} in {name}", one[key], 0)
        checks.probability(f"The pf in {name}", one["pf"])
        if "graph" in one and one["graph"] is None:
            raise InputError(f"{name} has a row with no graph.")


def _guess_varied(described: pd.DataFrame) -> list[str]:
    """Return the columns that were swept, which version 0.1.0 did not write."""
    extra = [name for name in described if name not in STANDARD_COLUMNS]
    if "side" in extra or "graph" in described:
        return extra
    return [name for name in ("n", "budget", "pf", "alpha") if described[name].nunique() > 1] + extra


def _state_of(rows: pd.DataFrame, audited: bool) -> CaseState:
    missions = rows.drop_duplicates("mission").sort_values("mission")
    numbers, first = missions["mission"].to_numpy(np.int64), missions.iloc[0]
    routes = json.loads(f"[{','.join(missions['route'])}]")
    vertices = np.fromiter(itertools.chain(*routes), np.int64)
    if not (0 <= numbers[0] <= numbers[-1] < MAX_MISSIONS and len(routes) == len(numbers) and all(routes)):
        raise ValueError
    if vertices.min() < 0 or vertices.max() >= float(first["n"]):
        raise ValueError
    state = CaseState(done=len(numbers), plan_seconds=float(first["plan_seconds"]), risk=float(first["risk"]))
    state.plan = first["plan"] if isinstance(first.get("plan"), str) else ""
    # A file of release 0.2 has only the time that includes a share of the plan.
    driving = missions["seconds"].astype(float) - state.plan_seconds / len(numbers)
    if "mission_seconds" in missions:
        driving = missions["mission_seconds"].astype(float).fillna(driving)
    figures = [
        missions["reward"].to_numpy(float),
        (missions["failed"].str.lower() == "true").to_numpy(bool),
        missions["cost"].to_numpy(float),
        missions["rollouts"].to_numpy(np.int64),
        np.maximum(driving.to_numpy(float), 0),
        routes,
    ]
    for begin, end in itertools.pairwise([0, *(np.flatnonzero(np.diff(numbers) > 1) + 1), len(numbers)]):
        state.batches[int(numbers[begin])] = Missions._make(values[begin:end] for values in figures)
        if audited:
            part = rows[rows["mission"].between(numbers[begin], numbers[end - 1])]
            part = part.assign(stop=part["stop"].map(ACTIONS.index))[list(DECISION.names or ())]
            state.decisions[int(numbers[begin])] = part.to_records(index=False).astype(DECISION).view(np.ndarray)
    return state


def read_results_file(path: str | os.PathLike[str]) -> Results:
    try:
        return parse_results(str(path), Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def resume(run: Run, path: Path) -> None:
    """Take over the missions that the file holds. It must come from the same experiment."""
    with path.open("rb") as file:
        if not file.readline().endswith(b"\n") or not file.readline().endswith(b"\n"):
            return  # cut short before its first row
    advice = "Choose another output file, or delete it."
    try:
        earlier = read_results_file(path)
    except InputError as error:
        raise InputError(f"{path} holds other results than this experiment's. {error} {advice}") from None
    if earlier.version != __version__:
        raise InputError(f"{path} holds other results: of version {earlier.version}, not {__version__}. {advice}")
    ran = {one["case"]: state for one, state in zip(earlier.columns, earlier.states, strict=True) if state.done}
    if not ran.keys() <= {one["case"] for one in run.columns}:
        raise InputError(f"{path} holds other results than this experiment's. {advice}")
    if any(first + len(batch.route) > run.runs for state in ran.values() for first, batch in state.batches.items()):
        raise InputError(f"{path} holds more runs than were asked for. Choose another output file.")
    run.take_over(earlier)
