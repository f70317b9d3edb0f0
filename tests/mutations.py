"""Random damage to files, for the fuzz tests."""

import json

from hypothesis import strategies as st

NASTY = st.sampled_from(
    [b"nan", b"1e999", b"-1", b"9" * 400, b'"', b"\n", b",", b"\0", b"\xff", b"[", b"\r", b"1e29", b" "]
) | st.binary(max_size=3)
VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=4)
    | st.sampled_from([10**400, "\ud800", 1e29]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
    max_leaves=5,
)
EDITS = st.lists(st.tuples(st.integers(0, 10**4), st.integers(0, 6), NASTY), min_size=1, max_size=4)


def mutated(data, edits, keeps_length=False):
    for place, cut, insert in edits:
        at = place % (len(data) + 1)
        data = data[:at] + insert + data[at + (len(insert) if keeps_length else cut) :]
    return data


def with_one_value_replaced(document, draw):
    holder = document
    while True:
        key = draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not (isinstance(holder[key], dict | list) and holder[key] and draw(st.integers(0, 4))):
            holder[key] = draw(VALUES)
            return json.dumps(document)
        holder = holder[key]
