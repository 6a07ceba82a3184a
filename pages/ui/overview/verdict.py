"""How far a plan can be trusted: its proof, its warnings, and what rationing is worth."""

import math

import streamlit as st

from engine import InputError, Plan
from engine.analysis import rationing_worth, rule_cost
from engine.wording import counted

from ..shell import plans, problems
from ..widgets import messages, tables, text


def proof(plan: Plan) -> tuple[str, str]:
    """A headline, and the sentences under it."""
    summary, settings = plan.summary, plan.inputs.settings
    rates = f"{plan.inputs.kind.words.rate}s"

    def money(amount: float) -> str:
        return text.money(amount, settings.currency)

    margin = f"the whole plan's margin of {money(summary.margin)}"
    cost = rule_cost(summary)
    restrictions = "Rules and rounding" if settings.round_to else "Rules"
    costs = f" {restrictions} cost {money(cost.amount)}{text.share_in_brackets(cost.share)}." if cost.amount > 0 else ""
    if plan.nights is not None:
        costs = ""  # what the card's form costs is said apart, and is not the rules' doing
    if summary.status == "optimal":
        return "Proven optimal", f"No other {rates} within your bounds and rules can beat {margin}.{costs}"
    if plan.nights is None and settings.round_to and summary.unrestricted_status == "optimal":
        # Linked rates are found by a search, so part of what the rules seem to cost may be the search's shortfall.
        if cost.recoverable is not None:
            costs += f" Within the rules, at most {money(cost.recoverable)} of that can be won back."
        return (
            "Proven optimal before rules and rounding",
            f"Without them, the whole plan's best margin is {money(summary.unrestricted_margin)}.{costs} "
            f"The rounded {rates} were checked against every capacity and bound.",
        )
    reach = "Nothing is proven about how much more could be earned."
    if math.isfinite(summary.upper_bound):
        best = "plan" if plan.nights is None else "card of nightly rates"
        reach = f"The best {best} could earn at most {money(summary.upper_bound - summary.margin)} more than {margin}."
    return "Checked, but not proven optimal", f"The {rates} keep every capacity and bound. {reach}{costs}"


def badge(plan: Plan) -> None:
    """It opens on the proof, and on every warning and assumption."""
    headline, detail = proof(plan)
    summary, label = plan.summary, "Checked"
    if summary.status == "optimal":
        label = "Proven optimal"
    elif math.isfinite(summary.upper_bound) and summary.margin > 0:
        gap = math.ceil(1000 * (summary.upper_bound / summary.margin - 1)) / 1000  # up, so that it stays true
        label = f"Within {text.percent(max(gap, 0.001))} of optimal"
    label += f" · {counted(len(summary.warnings), 'note')}" if summary.warnings else ""
    with st.popover(label, icon=":material/verified:", key="proof"):
        st.markdown(f"**{headline}.** {text.md(' '.join([detail, *_daily_card(plan)]))}")
        if summary.warnings:
            st.markdown(f"**Warnings and assumptions**\n{messages.bullets(summary.warnings, plan.inputs.kind)}")
        else:
            st.caption("There are no warnings, and nothing had to be assumed.")


def _daily_card(plan: Plan) -> list[str]:
    summary, currency = plan.summary, plan.inputs.settings.currency
    amounts = {
        "Pricing each stay on its own could earn {} more.": (summary.by_stay_margin or summary.margin) - summary.margin,
        "Keeping the rates on sale where a change would gain little costs {}.": summary.holding_cost or 0,
    }
    lines = [words.format(text.money(amount, currency, 0)) for words, amount in amounts.items() if amount >= 1]
    if reserved := round(summary.reserved_room_nights or 0):
        lines.append(
            f"Some of the gap is by choice. The best card assumes that demand comes exactly as forecast. This one "
            f"allows for chance, and is priced as if the nights that may fill had {counted(reserved, 'room night')} "
            "fewer in all. Every room stays on sale. You can turn this off under Rate rules."
        )
    return lines


def rationing(plan: Plan) -> None:
    words, currency = plan.inputs.kind.words, plan.inputs.settings.currency
    st.write(
        f"The plan may turn {words.sale}s away when a {words.rate} can go no higher. That is rationing. "
        f"Compare it with a plan that accepts every {words.sale} and relies on price alone."
    )
    asked = st.session_state.get("rationing-asked") == plan.inputs.digest
    if not (asked or st.button("Compare with pricing alone")):
        return
    st.session_state["rationing-asked"] = plan.inputs.digest
    with problems.explained():
        try:
            pure = plans.solve(plan.inputs, rationing=False, doing="Solving without rationing…")
        except InputError as error:
            st.info(f"**Price alone cannot do it.** Within your bounds, some {words.sale}s have to be turned away.")
            tables.faults([messages.plain_fault(fault, plan.inputs.kind) for fault in error.faults])
            return
        best, priced = plan.summary.unrestricted_margin, pure.summary.unrestricted_margin
        worth = rationing_worth(plan.summary, pure.summary)
        proven = plan.summary.unrestricted_status == pure.summary.unrestricted_status == "optimal"
        detail = (
            f"Before rules and rounding, the margin is {text.money(best, currency)} with it and "
            f"{text.money(priced, currency)} without."
        ) + ("" if proven else " Not both are proven optimal, so the difference is approximate.")
        amount = text.money(worth, currency) if worth else "nothing here"
        st.info(f"**Rationing is worth {text.md(amount)}.** {text.md(detail)}")
