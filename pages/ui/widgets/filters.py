"""Widgets whose values live in the address, so that they survive a refresh and a link reproduces the view.

The address is the only copy. A value that does not fit this page or property gives the default, and is left in the
address for the pages that it does fit. These names are shared: property, from, to, day, segment, category (room or
unit type), length and product.
"""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, TypeVar

import streamlit as st

from ..shell.navigation import encode
from . import text

T = TypeVar("T")
EVERYTHING = "\x00all"  # no user's name can be this


def get(name: str) -> str | None:
    return st.query_params.get(name)


def get_date(name: str) -> date | None:
    try:
        when = date.fromisoformat(get(name) or "")
    except ValueError:
        return None
    return when if 1900 < when.year < 2200 else None


def put(**values: object) -> None:
    """Set filters, or clear them with None, as one step in the browser's history."""
    before = {name: st.query_params.get_all(name) for name in st.query_params}
    after = dict(before)
    for name, value in values.items():
        after[name] = [encode(one) for one in (value if isinstance(value, list) else [value]) if one is not None]
    after = {name: value for name, value in after.items() if value}
    if after != before:
        st.query_params.from_dict(after)


def _bound(name: str, value: object) -> dict[str, Any]:
    """The arguments that make a widget show `value`, and write its changes to the address."""
    key = f"filter-{name}"
    st.session_state[key] = value

    def changed() -> None:
        chosen = st.session_state[key]
        put(**{name: None if chosen == EVERYTHING else chosen})

    return {"key": key, "on_change": changed}


def chosen(name: str, options: Sequence[T], default: Any = None) -> Any:
    """The option that the address names, or else `default`."""
    wanted = get(name)
    return next((option for option in options if encode(option) == wanted), default)


def select(
    label: str,
    options: Sequence[T],
    name: str,
    *,
    everything: str | None = None,
    default: T | None = None,
    show: Callable[[T], str] = str,
    **widget: Any,
) -> Any:
    """A select box. With `everything`, such as "All segments", that comes first and gives None."""
    choices: list[Any] = [EVERYTHING, *options] if everything else list(options)
    fallback = default if default is not None and default in choices else next(iter(choices), None)
    value = st.selectbox(
        label,
        choices,
        format_func=lambda option: str(everything) if option == EVERYTHING else show(option),
        **_bound(name, chosen(name, options, fallback)),
        **widget,
    )
    return None if value == EVERYTHING else value


def multiselect(label: str, options: Sequence[T], name: str, **widget: Any) -> list[T]:
    wanted = st.query_params.get_all(name)
    return st.multiselect(label, options, **_bound(name, [one for one in options if encode(one) in wanted]), **widget)


def switch(label: str, options: dict[str, str], name: str, **widget: Any) -> str:
    """A row of buttons, one of which is on. `options` maps each value to its label; the first is the default."""
    first = next(iter(options))
    value = st.segmented_control(
        label,
        list(options),
        format_func=lambda option: text.md(options[option]),
        required=True,
        **_bound(name, chosen(name, list(options), first)),
        **{"label_visibility": "collapsed", **widget},
    )
    return value or first


def day(label: str, name: str, first: date, last: date, default: date | None = None, **widget: Any) -> date:
    """A date from `first` to `last`."""
    wanted = get_date(name)
    value = wanted if wanted and first <= wanted <= last else default or first
    picked = st.date_input(label, min_value=first, max_value=last, format="YYYY-MM-DD", **_bound(name, value), **widget)
    return picked or value


def search(label: str, name: str, **widget: Any) -> str:
    return (st.text_input(label, icon=":material/search:", **_bound(name, get(name) or ""), **widget) or "").strip()
