"""Widgets that show exactly the value in use. No page reads a value from a widget's own state.

The browser builds a widget anew, from its default, on every change of page, and can miss a value that the server
pushes. So the value in use is always the default, and when it changes from elsewhere the widget gets a new key.
"""

import re
from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from .messages import complaining


def choices() -> dict[str, Any]:
    """Return what the user has picked on any page, beside their problem, arms and day. Values are plain JSON."""
    return st.session_state.setdefault("choices", {})


def choose(key: str, value: Any) -> None:
    choices()[key] = value


def chosen(key: str, default: Any, options: Iterable[Any] | None = None) -> Any:
    """Return what the user has chosen, or the default if that is no longer on offer."""
    value = choices().get(key, default)
    if default is not None and type(value) is not type(default):
        return default
    if options is None:
        return value
    offered = list(options)
    if isinstance(value, list):
        return [item for item in value if item in offered]
    return value if value in offered else default


def _key_showing(key: str, value: Any) -> str:
    editions = st.session_state.setdefault("editions", {})
    name = f"{key}--{editions.setdefault(key, 0)}"
    if st.session_state.get(name, value) == value:
        return name
    # The browser would show the old widget beside the new one until the run ends.
    st.html(f"<style>.st-key-{re.sub(r'[^a-zA-Z0-9_-]', '-', name)} {{ display: none; }}</style>")
    editions[key] += 1
    return f"{key}--{editions[key]}"


def _as_default(widget: Callable[..., Any], value: Any, options: Iterable[Any]) -> dict[str, Any]:
    if widget.__name__ in ("selectbox", "radio"):
        return {"index": None if value is None else list(options).index(value)}
    return {"default" if widget.__name__ in ("multiselect", "pills", "segmented_control") else "value": value}


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    commit: Callable[[Any], None],
    clearable: bool = False,
    **options: Any,
) -> None:
    """Show a widget that holds `value` and hands edits to `commit`. A refused edit springs back."""
    name = _key_showing(key, value)

    def changed() -> None:
        nonlocal value
        # A change of page can call back for a widget that nobody touched, or for one that it has already cleared.
        if (new := st.session_state.get(name, value)) != value:
            value = new
            with complaining():
                commit(new)

    if clearable:  # only a widget whose default is empty can be emptied, so its value is pushed on every run
        st.session_state[name] = value
    default = _as_default(widget, None if clearable else value, options.get("options", ()))
    widget(label, key=name, on_change=changed, **default, **options)


def choice(widget: Callable[..., Any], label: str, key: str, default: Any, **options: Any) -> Any:
    """Show a widget for one of the `choices`, and return its value."""
    value = chosen(key, default, options.get("options"))
    if "min_value" in options and not options["min_value"] <= value <= options["max_value"]:
        value = default
    bound(widget, label, key, value, lambda new: choose(key, new), **options)
    return value


def open_tab(titles: Iterable[str], key: str, first: str | None = None) -> tuple[str, Any]:
    """Show a row of tabs, and return the open one's title and container."""
    listed = list(titles)
    title = chosen(key, first or listed[0], listed)
    name = _key_showing(key, title)
    # A change of default would make another widget, and lose the keyboard's focus.
    defaults = st.session_state.setdefault("first-tabs", {})
    if name not in st.session_state:
        defaults[key] = title
    tabs = st.tabs(
        listed, default=defaults[key], key=name, on_change=lambda: choose(key, st.session_state.get(name, title))
    )
    return title, tabs[listed.index(title)]


def menu(label: str, key: str, icon: str, **options: Any) -> Any:
    """Return a popover, or None while it is closed, so that what nobody sees is not built."""
    popover = st.popover(label, icon=icon, key=key, on_change="rerun", **options)
    return popover if popover.open else None


def folded(label: str, key: str, **options: Any) -> Any:
    """Return an expander, or None while it is closed."""
    expander = st.expander(label, key=key, on_change="rerun", **options)
    return expander if expander.open else None


def upload(label: str, suffixes: Iterable[str], key: str, take: Callable[[dict[str, bytes]], None]) -> None:
    """Show a box that hands its files to `take`, and is then empty again. With no `suffixes` it takes any file."""
    name = f"{key}-{st.session_state.get(key, 0)}"

    def arrived() -> None:
        if files := st.session_state.get(name):
            st.session_state[key] = st.session_state.get(key, 0) + 1
            with complaining():
                take({file.name: file.getvalue() for file in files})

    if st.file_uploader(label, list(suffixes) or None, True, name, on_change=arrived):
        # The box still holds files, so a timed rerun has displaced the run that would have called back.
        st.session_state["missed-upload"] = arrived
        st.rerun()


def take_missed_upload() -> None:
    """Hand on files whose callback was lost. Like a callback, this must run before any widget is drawn."""
    if arrived := st.session_state.pop("missed-upload", None):
        arrived()
