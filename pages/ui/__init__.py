"""What the pages share.

A page is a script in `pages/`, listed in `navigation.PAGES`, that reads from top to bottom like its screen:

    import streamlit as st

    from pages.ui.shell import workspace
    from pages.ui.widgets import filters, tables, text

    ws = workspace.current()
    st.title("Rates")
    plan = ws.plan()
    segment = filters.select("Segment", sorted(plan.products["segment"].unique()), "segment", everything="All")
    st.write(f"{text.md(ws.name)} earns {text.md(text.money(plan.summary.margin, ws.currency))}.")
    tables.show(plan.rates.head(100), ws.kind, ws.currency)

By then `main.py` has signed the user in, drawn the sidebar and shown the what-if banner. It solves nothing for a
property without a what-if, so a page that never asks for a plan works on inputs that cannot be solved. What is drawn
after each edit should ask for `ws.preview`, which is quicker than `ws.plan`.

    shell.workspace    who is here, the property, its inputs, this browser's what-if, and their plans
    shell.latest       the latest run's review, and its plan while that is current: neither solves
    shell.problems     errors as messages. Let them rise to `main.py`, or carry on after `with problems.explained():`
    shell.navigation   links that carry the filters. A bare `st.page_link` or `st.switch_page` would drop them
    widgets.filters    widgets whose values live in the address. Pages that use the same name share the value
    widgets.text       `md` for any user's text in a label, alert or heading, `html` for Plotly; money and percentages
    widgets.tables     frames with human column labels; faults
    charts.figures     colours, scales, and showing a figure
    charts.heatmaps    the month-by-weekday calendar and the arrival-by-length grid, as pure functions

The other folders hold the parts of one or two pages each. Pages calculate nothing. They import from `engine`, from its
packages' `__init__`, and from a few small modules such as `engine.wording`: tests/pages/test_imports.py has the list.

Act under `if st.button(...)` and then call `st.rerun()`. An error in a callback would leave the page undrawn.
Send the browser summaries, never a row for each product.
"""
