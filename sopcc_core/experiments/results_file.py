"""Results as CSV, and resuming from such a file."""

import io
import json
import os
from pathlib import Path

import numpy as np
import pandas as pd

from ..planners.policy import Missions
from ..support.errors import InputError
from .run import Run


def results_csv(table: pd.DataFrame) -> str:
    return table.to_csv(index=False, lineterminator="\n")


def resume(run: Run, path: str | os.PathLike[str]) -> None:
    """Take over the missions that the file holds. It must come from the same experiment."""
    foreign = f"{path} holds other results than this experiment's. Choose another output file, or delete it."
    try:
        data = Path(path).read_bytes()
        data = data[: data.rfind(b"\n") + 1]  # a copy cut short ends in half a row
        if not data:
            return
        table = pd.read_csv(io.BytesIO(data), converters={"reward": float, "cost": float})
        states = {c["case"]: state for c, state in zip(run.experiment.columns, run.states, strict=True)}
        for case, rows in table.groupby("case", sort=False):
            if rows["mission"].max() >= run.experiment.runs:
                raise InputError(f"{path} holds more runs than were asked for. Choose another output file.")
            state, rows = states[case], rows.sort_values("mission")
            saved = len(rows)
            rows = rows[rows["mission"].to_numpy() == np.arange(len(rows))]  # up to the first gap
            if rows.empty:
                continue
            state.plan_seconds, state.risk = float(rows["plan_seconds"].iloc[0]), float(rows["risk"].iloc[0])
            seconds = rows["seconds"].to_numpy(float) - state.plan_seconds / saved
            state.batches[0] = Missions(
                rows["reward"].to_numpy(float),
                rows["failed"].to_numpy(bool),
                rows["cost"].to_numpy(float),
                rows["rollouts"].to_numpy(np.int64),
                np.maximum(seconds, 0),
                [json.loads(r) for r in rows["route"]],
            )
            state.done = len(rows)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except InputError:
        raise
    except (KeyError, ValueError, TypeError):
        raise InputError(foreign) from None
