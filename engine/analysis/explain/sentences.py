"""An explanation in plain words."""

from dataclasses import dataclass

import pandas as pd

from ...kinds import Words
from ...wording import counted, money, shortlist
from .ties import Tie, is_fixed

SIDE_LIMITS = "the cap on expirations or the make-ready weeks"
PUSHES = (
    "competitors",
    "sensitivity",
    "cost",
    "scarcity",
    "horizon",
    "cross",
)  # the causes of the ideal rate; the others hold it back


@dataclass(frozen=True, eq=False)
class Facts:
    words: Words
    currency: str
    product: pd.Series  # a row of Plan.products
    start: float  # the reference rate, before any move towards the competitors
    parts: pd.DataFrame
    scarce: tuple[str, ...]  # resources with a bid price, dearest first
    exhausted: tuple[str, ...]  # resources with nothing to sell, even by upgrade
    break_even: float  # the rate whose margin equals the hurdle
    rounded: bool
    tie: Tie | None = None

    @property
    def covers(self) -> bool:
        return bool(self.product["rate"] >= self.break_even - 1e-6 * self.product["reference_rate"])

    def money(self, amount: float) -> str:
        return money(amount, self.currency)


def rate_sentence(facts: Facts) -> str:
    product, word = facts.product, facts.words.rate
    rate, move = facts.money(product["rate"]), product["rate"] - facts.start
    if product["floor_from"] == product["ceiling_from"] == "contract":
        return f"The {word} is {rate} because it is a contract {word}, which can only be limited or closed."
    if is_fixed(product):
        return f"The {word} is {rate} because an override holds it there."
    if facts.tie:
        return f"The {word} is {rate} because it is {facts.tie.relation}, which {_set_by(facts, facts.tie.other)}."
    if abs(move) < 0.005:
        place = "the same as its reference"
    else:
        place = f"{facts.money(abs(move))} {'above' if move > 0 else 'below'} its reference"
    return f"The {word} is {rate}, {place}{_reason(facts, move)}."


def _set_by(facts: Facts, other: pd.Series) -> str:
    rate = facts.money(other["rate"])
    if not is_fixed(other):
        return f"is {rate}; the two are priced together"
    return f"{'a contract' if other['floor_from'] == 'contract' else 'an override'} fixes at {rate}"


def _reason(facts: Facts, move: float) -> str:
    """The largest cause that pushes the way the rate went, and what stopped it."""
    parts = facts.parts[facts.parts["cause"] != "rounding"]
    if parts.empty:
        return "" if facts.parts.empty else ", through rounding alone"
    last = parts.iloc[-1]
    stopped = last["cause"] not in PUSHES
    pushes = parts[parts["cause"].isin(PUSHES)].groupby("cause")["amount"].sum()
    pushes = pushes[(pushes * move > 0) & (abs(move) >= 0.005)]
    if pushes.empty or pushes.abs().sum() < abs(move) / 2:
        return f", because {_stop(last, 'puts it there')}" if stopped else ""
    reason = f", mainly because {_push(facts, str(pushes.abs().idxmax()), move > 0)}"
    return f"{reason}; {_stop(last, 'holds it there')}" if stopped else reason


def _push(facts: Facts, cause: str, up: bool) -> str:
    words = facts.words
    if cause == "sensitivity":
        how = "not very sensitive" if up else "sensitive"
        return f"its demand is {how} to price (elasticity {facts.product['elasticity']:.3g})"
    if cause == "competitors":
        return f"competitors are {'dearer' if up else 'cheaper'} than usual"
    if cause == "cost":
        return "of its cost and commission" if facts.product["commission"] else "of its cost"
    if cause == "cross":
        return f"of the demand that moves between it and other products as their {words.rate}s change"
    if cause == "horizon":
        return "of what its weeks after the last move-in would be worth to later leases"
    if facts.scarce[0] == SIDE_LIMITS:
        return f"of {SIDE_LIMITS}"
    if len(facts.scarce) == 1:
        return f"{words.unit}s are in short supply on {facts.scarce[0]}"
    nights = counted(sum(name != SIDE_LIMITS for name in facts.scarce), words.period or "resource")
    return f"{words.unit}s are in short supply on {nights}, most of all {facts.scarce[0]}"


def _stop(part: pd.Series, does: str) -> str:
    label = part["label"]
    if part["cause"] == "demand":
        return "its demand ends there"
    if part["cause"] == "rule":
        return f"a rule {does}: {label.removeprefix('Rule: ')}"
    article = "" if label.startswith("Its") else "an " if part["cause"] == "override" else "the "
    return f"{article}{label.lower()} {does}"


def availability_sentence(facts: Facts) -> str:
    product, words = facts.product, facts.words
    status, no_demand = product["status"], product["rate"] >= product["null_price"] * (1 - 1e-9)
    if product["closed_by_override"]:
        return "It is closed by an override, and opens only when that is removed."
    if facts.exhausted:
        lead = "It is closed" if status == "closed" else "It cannot be sold"
        why = f"nothing is left to sell on {shortlist(list(facts.exhausted))}"
        if facts.exhausted == (SIDE_LIMITS,):
            why = f"there is no room under {SIDE_LIMITS}"
        return f"{lead}: {why}, so no {words.rate} would open it."
    if status == "closed" and not facts.covers:
        return _priced_out(facts)
    if no_demand:
        return f"It sells nothing, because its demand ends at {facts.money(max(product['null_price'], 0))}."
    if status == "open":
        return ""
    lead = "It is closed"
    if status == "limited":
        sales, demand = f"{product['sales']:,.2f}", f"{product['demand']:,.2f}"
        share = "a sliver under" if sales == demand else f"{sales} of"
        lead = f"It is limited to {share} the {demand} {words.sale}s expected"
    return f"{lead}: {_squeezed(facts)}."


def _priced_out(facts: Facts) -> str:
    product, words = facts.product, facts.words
    if facts.scarce:
        margin = product["periods"] * (product["rate"] * (1 - product["commission"]) - product["cost"])
        why = (
            f"It is closed by {shortlist(facts.scarce, most=7)}: a {words.sale} would earn {facts.money(margin)}, "
            f"and its hurdle is {facts.money(product['hurdle'])}."
        )
    else:
        why = f"It is closed because the {words.rate} does not cover its cost and commission."
    obstacles = []
    if facts.break_even > product["ceiling"]:
        bound = f"contract {words.rate}" if product["ceiling_from"] == "contract" else "ceiling"
        obstacles.append(f"above its {bound} of {facts.money(product['ceiling'])}")
    if facts.break_even >= product["null_price"]:
        obstacles.append(f"beyond {facts.money(max(product['null_price'], 0))}, where its demand ends")
    but = f", but that is {' and '.join(obstacles)}" if obstacles else ""
    return f"{why} It would open at {facts.money(facts.break_even)}{but}."


def _squeezed(facts: Facts) -> str:
    """Why demand is refused although, by the bid prices, it is worth no less than what it displaces."""
    product, words = facts.product, facts.words
    where = f" on {shortlist(list(facts.scarce))}" if facts.scarce else ""
    if abs(product["rate"] - facts.break_even) <= 1e-5 * product["reference_rate"]:
        return f"it only just covers its hurdle, so it gets the {words.unit}s that better business leaves{where}"
    if not facts.covers:
        return f"it falls just short of its hurdle, and takes what the rounded {words.rate}s leave unsold{where}"
    if facts.rounded:
        return (
            f"it covers its hurdle, but the hurdles come from the {words.rate}s before rounding, and at the rounded "
            f"ones there is slightly more demand than {words.unit}s{where}"
        )
    return f"it covers its hurdle, but other business earns more from the same {words.unit}s{where}"
