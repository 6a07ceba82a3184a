"""The grid of elasticities, bounds and costs, with the curve beside it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import pandas as pd
import streamlit as st

from engine import Property, RackrateError
from engine.editing import (
    OWN_TERMS,
    default_terms,
    not_inherited,
    own_terms,
    products_of_row,
    segments_grid,
    set_by_ceiling,
    typical,
    with_cells,
    with_inherited,
    without_own_terms,
)
from engine.forecasting import illustrative
from engine.kinds import APARTMENTS
from engine.tables import tables_of, with_settings
from engine.wording import counted

from ..inputs import editors, wording
from ..shell import navigation, workspace
from ..shell.workspace import Workspace
from ..widgets import filters, text
from . import curve

MOST_NAMED = 4


def show(ws: Workspace) -> None:
    top = st.container()
    wide = ws.inputs.needs_forecast  # its grid has a column for the defaults
    left, right = st.columns([1.6, 1] if wide else [3.25, 1] if ws.kind.dated else [2.25, 1])
    with top if wide else left:
        rows = _segments(ws) if ws.kind.dated else _products(ws)
    with right:
        _curve(ws, rows)
    with left:
        _hints(ws)
        with suppress(RackrateError):  # the comparison below says why there is no plan
            _ceilings(ws)


def _segments(ws: Workspace) -> pd.DataFrame:
    kind, prop = ws.kind, editors.effective(ws)
    rows = segments_grid(prop)
    headings = {
        "segment": ("Segment", 110),
        kind.category: (text.sentence(kind.words.unit), 72),
        "days_left_from": ("Days from", 97),
        "days_left_to": ("Days to", 81),
        "elasticity": ("Elasticity", 90),
        "floor_pct": ("Floor %", 82),
        "ceiling_pct": ("Ceiling %", 92),
        "cost": ("Cost", 66),
        **({"renewal": ("Renewal", 88)} if "renewal" in rows else {}),
        "commission_pct": ("Comm. %", 92),
    }
    choices = {name: editors.names_in(ws.inputs, name) for name in ("segment", kind.category)}
    defaults = ("Defaults in the empty cells", default_terms(prop)) if prop.needs_forecast else None
    empty = "elasticity 1, floor 70, ceiling 130, and no cost or commission"
    editors.segments(ws, choices, headings, defaults, on_edit=lambda row: filters.put(row=row))
    words = kind.words
    st.caption(
        f"Type in a cell to try it as a what-if. Add a row for one {words.category}, or a range of days left before "
        f"{words.start}: the most specific row applies. Floor and ceiling are % of the reference {words.rate}, and "
        f"cost is {text.md(ws.currency)} per {words.billing_period}. "
        + ("Only a rate that follows no other uses its floor and ceiling. " if prop.rate_card == "daily" else "")
        + ("Empty a cell to go back to its default." if defaults else f"Empty cells mean {empty}.")
    )
    return rows


def _products(ws: Workspace) -> pd.DataFrame:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rows = editors.search(ws.inputs.tables["products"], ["product"], "products")
        elasticity = st.number_input("Elasticity for all of these", 0.0, 1000.0, None, 0.1, width=190)
        pressed = st.button(f"Set for {counted(len(rows), 'product')}", disabled=rows.empty)
    if pressed and elasticity is None:
        st.info("Type an elasticity first.")
    elif pressed:
        ws.try_what_if(with_cells(ws.inputs, "products", rows[[]].assign(elasticity=elasticity)))
        st.rerun()
    shown = rows[["product", "rate", *OWN_TERMS]]
    editors.some_cells(ws, "products", shown, ["product", "rate"], height=275, on_edit=lambda row: filters.put(row=row))
    st.caption(
        "Type in a cell to try it as a what-if. Empty cells mean elasticity 1, no floor, no ceiling and no cost."
    )
    return rows.head(editors.MOST_ROWS)


def _curve(ws: Workspace, rows: pd.DataFrame) -> None:
    if rows.empty:
        st.info("No product has that in its name. Clear the search.")
        return
    names = [wording.row_name(row, ws.kind) for _, row in rows.iterrows()]
    positions = range(len(rows))
    position = filters.select("Row to explain", positions, "row", show=names.__getitem__, label_visibility="collapsed")
    products = products_of_row(editors.effective(ws), rows, position)
    if products.empty:
        st.info("This row applies to nothing in the forecast: no date or name matches, or narrower rows cover it all.")
        return
    curve.show(typical(products), ws.kind, ws.currency)
    if ws.kind.dated:
        costs = ", before make-ready and vacancy costs" if ws.kind == APARTMENTS else ""
        st.caption(f"The average of {counted(len(products), 'forecast row')}{costs}.")


def _hints(ws: Workspace) -> None:
    """Where the grid does not act as it appears to, each with the edit that would make it."""
    inputs = ws.inputs
    if not ws.kind.dated:
        return
    if len(lost := not_inherited(inputs)):
        rows = (
            f"“{wording.row_name(row, ws.kind)}”" for _, row in inputs.tables["segments"].loc[lost.index].iterrows()
        )
        columns = (tables_of(ws.kind)["segments"].column(name).label for name in lost)
        message = (
            f"A narrower row takes nothing from its segment's general row. So the defaults apply to the empty "
            f"{wording.listed(columns)} of {wording.listed(rows, MOST_NAMED)}."
        )
        _hint(ws, message, "Copy from the general row", partial(with_inherited, inputs))
    for term, segments in own_terms(inputs).items():
        message = (
            f"The forecast sets its own {term} in {counted(sum(segments.values()), 'row')} "
            f"({wording.listed(segments)}), and there it overrides this grid."
        )
        _hint(ws, message, f"Use the grid's {term}", partial(without_own_terms, inputs, term))
    if inputs.needs_forecast:
        st.markdown(
            "Elasticity is the % of bookings lost for each 1% on the rate. Price tests measure it, and the default "
            "follows them. A value that you type is kept, with the measurement beside it."
        )
        navigation.link("elasticities", "See price tests, and where each value comes from", terms="tests")
    elif illustrative(inputs):
        message = (
            "Some elasticities are still illustrative starting values, and were not measured from your history. "
            "Enter your own, with costs and commissions."
        )
        _hint(ws, message, "Accept them as mine", partial(with_settings, inputs, illustrative_elasticities=False))


def _hint(ws: Workspace, message: str, action: str, edit: Callable[[], Property]) -> None:
    line = st.container(horizontal=True, vertical_alignment="center")
    line.info(text.md(message), icon=":material/info:")
    if line.button(action, help="As a what-if."):
        with wording.refusals(ws.kind):
            ws.try_what_if(edit())
            st.rerun()


def _ceilings(ws: Workspace) -> None:
    found = workspace.derived(ws.preview(ws.inputs), set_by_ceiling)
    if found.empty:
        return
    rate, total = ws.kind.words.rate, found["rates"].sum()
    names = []
    for row in found.to_dict("records"):
        facts = [f"{row['share']:.0%} of its {rate}s"] if ws.kind.dated else []
        facts += [f"elasticity {row['elasticity']:g}"] if pd.notna(row["elasticity"]) else []
        names.append(f"{row['name']} ({', '.join(facts)})")
    st.warning(
        f"**{counted(total, rate)} {'is' if total == 1 else 'are'} set by the ceiling alone:** "
        f"{text.md(wording.listed(names, MOST_NAMED))}. Demand there is inelastic enough that each rise to the ceiling "
        f"earns more than it loses, even with {ws.kind.words.unit}s to spare. Make sure that you would charge the "
        "ceiling, or raise the elasticity.",
        icon=":material/warning:",
    )
