"""What the rules cost, and which of them had to give way."""

import streamlit as st

from engine import Plan
from engine.analysis import rule_cost

from ..widgets import messages, text


def show(plan: Plan, currency: str) -> None:
    st.markdown(_rules(plan, currency) if plan.nights is None else _daily_card(plan, currency))
    for note in plan.notes:
        if note.kind == "rule":
            st.warning(text.md(messages.plain(note.text, plan.inputs.kind)), icon=":material/warning:")


def _rules(plan: Plan, currency: str) -> str:
    cost, free = rule_cost(plan.summary), plan.summary.unrestricted_margin
    money = text.money(abs(cost.amount), currency, 0 if abs(cost.amount) >= 1 else 2)
    amount = text.md(f"{'' if cost.proven else 'about '}{money}{text.share_in_brackets(cost.share)}")
    against = f"against {text.md(text.money(free, currency, 0))} with no rules and no rounding"
    if not cost.amount:
        return "**The rules in force cost no margin.**"
    if cost.amount > 0:
        return f"**The rules and rounding cost {amount}** of estimated margin, {against}."
    return (
        f"**The estimated margin is {amount} higher**, {against}. The rules take some "
        f"{plan.inputs.kind.words.rate}s past their usual bounds."
    )


def _daily_card(plan: Plan, currency: str) -> str:
    margin, held = plan.summary.margin, plan.summary.holding_cost or 0.0

    def amount(lost: float) -> str:
        return text.md(text.money(lost, currency, 0) + text.share_in_brackets(lost / margin if margin > 0 else None))

    words = f"**Holding rates steady costs {amount(held)}** of estimated margin."
    if held < 0.5:
        words = "**Holding rates steady costs nothing at present.**"
    if (by_stay := plan.summary.by_stay_margin) and by_stay - margin >= 0.5:
        words += f" A separate price for every stay would earn an estimated {amount(by_stay - margin)} more."
    return words
