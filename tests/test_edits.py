import contextlib
from types import SimpleNamespace

import pytest

from pages.parts.common import edits


class Abandoned(BaseException):
    pass


@pytest.mark.parametrize("abandoned_at", range(6))
def test_each_edit_counts_once_wherever_a_run_is_abandoned(monkeypatch, abandoned_at):
    session = {"map": {"edits": {"client": "a", "list": [{"number": number} for number in (1, 2, 3)]}}, "made": ()}
    monkeypatch.setattr(edits, "st", SimpleNamespace(session_state=session))
    moments = iter(range(99))

    def apply(edit):
        if next(moments) == abandoned_at:
            raise Abandoned
        session["made"] = (*session["made"], edit["number"])
        if next(moments) == abandoned_at:
            raise Abandoned

    for _ in range(3):
        with contextlib.suppress(Abandoned):
            edits.take_edits("map", apply, lambda: session["made"])
    assert (session["made"], edits.edits_done("map")) == ((1, 2, 3), {"a": 3})
