"""The grid of cross effects, and what its rows mean."""

import pandas as pd
import streamlit as st

from engine.kinds import HOTEL, Kind
from engine.wording import counted

from ..inputs import editors
from ..shell.workspace import Workspace
from ..widgets import text

MOST_EXPLAINED = 5


def show(ws: Workspace) -> None:
    kind, words = ws.kind, ws.kind.words
    keys = ("segment", kind.category) if kind.dated else ("product",)
    st.markdown(
        f"When one {words.rate} rises, some {words.sale}s move to another product (a positive value), or are lost "
        f"along with it (a negative one). 0.2 means that 10% on the other's {words.rate} adds 2% to this one's "
        f"{words.sale}s. A row acts in one direction: add a second for the way back."
    )
    choices = {side + key: editors.names_in(ws.inputs, key) for key in keys for side in ("", "other_")}
    editors.whole_table(ws, "cross_effects", choices=choices)
    effects = ws.inputs.tables["cross_effects"]
    if effects.empty:
        st.caption(
            f"There are none yet, so each demand depends on its own {words.rate} alone. Click the empty row to add one."
        )
    if kind.dated:
        st.caption(f"Leave a pair of columns empty for the same segment, or the same {words.category}, on both sides.")
    lines = [
        f"- Row {number}: {text.md(meaning(row, kind))}"
        for number, row in editors.numbered(effects).head(MOST_EXPLAINED).iterrows()
    ]
    st.markdown("\n".join(lines))


def meaning(row: pd.Series, kind: Kind) -> str:
    words, change = kind.words, 10 * row["cross_elasticity"]
    keys = ["segment", kind.category] if kind.dated else ["product"]
    own, other = (", ".join(row[[side + key for key in keys]].dropna()) for side in ("", "other_"))
    own, other = f"“{own}”" if own else "each product", f"“{other}”" if other else "the same product"
    if kind.dated:
        later, longer = int(row[f"{kind.start}_shift"]), int(row[f"{kind.length}_shift"])
        if later:
            other += f" {counted(abs(later), 'day' if kind == HOTEL else 'week')} {'later' if later > 0 else 'earlier'}"
        if longer:
            other += f" {text.length(kind, abs(longer))} {'longer' if longer > 0 else 'shorter'}"
    effect = f"adds {change:.3g}% to" if change >= 0 else f"takes {-change:.3g}% off"
    return f"10% on the {words.rate} of {other} {effect} the {words.sale}s of {own}."
