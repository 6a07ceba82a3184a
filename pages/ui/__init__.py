"""What the pages share.

A page is a script in `pages/`, listed in `navigation.PAGES`, that reads from top to bottom like its screen:

    import streamlit as st

    from pages.ui import filters, tables, text, workspace

    ws = workspace.current()
    st.title("Rates")
    plan = ws.plan()
    segment = filters.select("Segment", sorted(plan.products["segment"].unique()), "segment", everything="All")
    st.write(f"{text.md(ws.name)} earns {text.md(text.money(plan.summary.margin, ws.currency))}.")
    tables.show(plan.rates.head(100), ws.kind, ws.currency)

By then `main.py` has signed the user in, drawn the sidebar and shown the what-if banner. It solves nothing for a
property without a what-if, so a page that never asks for a plan works on inputs that cannot be solved.

    workspace    who is here, the property, its inputs, this browser's what-if, and their plans
    problems     errors as messages. Let them rise to `main.py`, or carry on after `with problems.explained():`
    filters      widgets whose values live in the address. Pages that use the same name share the value
    navigation   links that carry the filters. A bare `st.page_link` or `st.switch_page` would drop them
    text         `md` for any user's text in a label, alert or heading, `html` for Plotly; money, dates, counts
    tables       frames with human column labels; faults
    charts       colours, scales, and showing a figure
    heatmaps     the month-by-weekday calendar and the arrival-by-length grid, as pure functions
    memory       a cache with a bound, for results worked out from a plan

Act under `if st.button(...)` and then call `st.rerun()`. An error in a callback would leave the page undrawn.
Send the browser summaries, never a row for each product.
"""
