"""Why a night's rate is what it is, and a stay's as the sum of its nights."""

from datetime import date

import numpy as np
import pandas as pd

from ...plans.plan import Plan
from ...wording import counted, day_name, money, product_name, shortlist
from ..explain.parts import Explanation, as_parts
from .condition import STEPS, rate_steps
from .nights import events_on, lanes_of, night_row, nights_of, rows_at
from .reasons import main_push
from .restrictions import restriction_sentence

LABELS = {
    "competitors": "Competitors' rates",
    "sensitivity": "Response to price",
    "cost": "Cost and commission",
    "followers": "Rates that follow it",
    "cross": "Cross effects",
    "neighbours": "Neighbouring nights",
    "demand": "No demand above this",
    "order": "Order of room types",
    "rounding": "Rounding",
    "override": "Override",
    "held": "Held at the published rate",
}
BOUNDS = {
    "override": "Override's {side}",
    "money": "Your {most} rate",
    "segment": "Segment's {side}",
    "move limit": "Move limit",
    "room order": "Order of room types",
}
Amount = tuple[str, str, float]  # cause, label, and the step


def explain_night(plan: Plan, day: date, segment: str | None = None, room_type: str | None = None) -> Explanation:
    """By default, for the public rate. `status` is open, restricted or closed."""
    row = night_row(plan, day, segment, room_type)
    night, (start, amounts) = nights_of(plan).iloc[row], _amounts(plan, row)
    restricted = night["closed_to_arrival"] or night["min_nights"] > 1
    return Explanation(
        product=f"{night['segment']}, {night['room_type']}, {day_name(night['date'])}",
        reference_rate=start,
        rate=float(night["rate"]),
        parts=_parts(start, night["rate"], amounts),
        sentence=_sentence(plan, row) + _price_test(night, plan.inputs.settings.currency),
        status="closed" if night["closed"] else "restricted" if restricted else "open",
        availability=restriction_sentence(plan, row),
        closed_by=(day_name(night["date"]),) if night["closed"] else (),
        opens_at=None,
    )


def explain_stay(plan: Plan, stay: pd.Series) -> Explanation:
    """For a row of `plan.rates`. Like its rate, each step is the mean of its nights'."""
    count, currency = int(stay["nights"]), plan.inputs.settings.currency
    first = rows_at(plan, pd.Series([stay["arrival"]]), stay.to_frame().T)[0]
    rows = first + len(lanes_of(plan)) * np.arange(count)
    nights, (starts, amounts) = nights_of(plan).iloc[rows], zip(*(_amounts(plan, row) for row in rows), strict=True)
    steps = pd.DataFrame([amount for night in amounts for amount in night], columns=["cause", "label", "amount"])
    steps = steps.groupby(["cause", "label"], sort=False, as_index=False).sum()
    steps = steps.sort_values("cause", key=lambda causes: causes.map(_place), kind="stable")
    start = float(stay["reference_rate"] - steps["amount"][steps["cause"] == "competitors"].sum() / count)
    means = [("reference", "Its nights' reference rates", float(np.mean(starts)) - start)]
    means += [(cause, label, amount / count) for cause, label, amount in steps.itertuples(index=False)]

    sentence = _sentence(plan, first)
    if count > 1:
        dearest = rows[nights["rate"].argmax()]
        rates = " + ".join(f"{rate:,.2f}" for rate in nights["rate"]) if count <= 7 else counted(count, "nightly rate")
        sentence = (
            f"The stay costs {money(nights['rate'].sum(), currency)}, the sum of its nights ({rates}), which is "
            f"{money(stay['rate'], currency)} a night. On {day_name(nights.loc[dearest, 'date'])}, "
            f"t{_sentence(plan, dearest)[1:]}"
        )
    shut = nights["closed"].to_numpy().copy()
    shut[0] |= nights["closed_to_arrival"].iloc[0] or nights["min_nights"].iloc[0] > count
    closing = nights[shut].sort_values("hurdle", ascending=False, kind="stable")
    names = tuple(day_name(day) for day in closing["date"])
    availability = _rationed(stay, currency)
    if names:
        availability = f"It is closed by {shortlist(names, most=7)}. {restriction_sentence(plan, closing.index[0])}"
    return Explanation(
        product=product_name(plan.inputs.kind, stay),
        reference_rate=start,
        rate=float(stay["rate"]),
        parts=_parts(start, stay["rate"], means),
        sentence=sentence,
        status=stay["status"],
        availability=availability,
        closed_by=names,
        opens_at=None,
    )


def _price_test(night: pd.Series, currency: str) -> str:
    """A test is no part of the recommendation, so it has no step."""
    if abs((tested := night.get("tested_rate", night["rate"])) - night["rate"]) < 0.005:
        return ""
    return f" This week a price test sells it at {money(tested, currency)}, to measure how guests respond."


def _place(cause: str) -> int:
    return STEPS.index(cause) if cause in STEPS else len(STEPS)


def _parts(start: float, rate: float, amounts: list[Amount]) -> pd.DataFrame:
    levels = start + np.cumsum([amount for _, _, amount in amounts])
    return as_parts(start, rate, [(cause, label, to) for (cause, label, _), to in zip(amounts, levels, strict=True)])


def _rationed(stay: pd.Series, currency: str) -> str:
    if stay["sales"] >= stay["demand"] - 0.005:
        return ""
    short = f"rooms are short (its hurdle is {money(stay['hurdle'], currency)})" if stay["hurdle"] else ""
    return (
        f"It is open, but the plan takes {stay['sales']:,.2f} of the {stay['demand']:,.2f} bookings expected, because "
        f"{short or 'it earns too little'}. A restriction would shut out better stays too, or gain too little."
    )


def _given(plan: Plan, row: int) -> tuple[str, str] | None:
    """The cause and label of a rate that is not optimised."""
    nights = nights_of(plan)
    night = nights.iloc[row]
    if night["follows"] >= 0:
        base = nights.iloc[night["follows"]]
        if night["role"] != "derived":
            step = night["unrounded_rate"] - base["unrounded_rate"]
            return "supplement", f"{abs(step):,.2f} {'under' if step < 0 else 'over'} {base['room_type']}"
        off = round(100 * (1 - night["unrounded_rate"] / base["unrounded_rate"]), 2)
        share = f"{abs(off):g}% {'off' if off > 0 else 'above'}" if off else "The same as"
        return "derived", f"{share} {base['segment']}"
    if night["binds"] == "contract":
        return "contract", "Contract rate"
    fixed = night["role"] != "base" or night["at_floor"] == night["at_ceiling"] == "override"
    return ("override", "Override") if night["binds"] == "override" and fixed else None


def _amounts(plan: Plan, row: int) -> tuple[float, list[Amount]]:
    night, steps = nights_of(plan).iloc[row], rate_steps(plan).iloc[row]
    if given := _given(plan, row):
        return float(night["reference_rate"]), [(*given, night["rate"] - night["reference_rate"])]
    event = _event(plan, row)
    labels = {**LABELS, "scarcity": f"Rooms short on {day_name(night['date'])}" + f" ({event})" * bool(event)}
    for side, most in (("floor", "lowest"), ("ceiling", "highest")):
        labels[side] = BOUNDS.get(night[f"at_{side}"], "").format(side=side, most=most)
    return float(steps["start"]), [(cause, labels[cause], steps[cause]) for cause in STEPS]


def _event(plan: Plan, row: int) -> str:
    return str(events_on(plan, nights_of(plan).iloc[[row]])[0])


def _sentence(plan: Plan, row: int) -> str:
    nights, currency = nights_of(plan), plan.inputs.settings.currency
    night, steps = nights.iloc[row], rate_steps(plan).iloc[row]
    lead = f"The rate is {money(night['rate'], currency)}"
    if given := _given(plan, row):
        cause, label = given
        if cause in ("contract", "override"):
            return f"{lead} because {'it is a contract rate' if cause == 'contract' else 'an override fixes it'}."
        base = _sentence(plan, night["follows"]).removeprefix("The")
        return f"{lead} because it is {label[0].lower()}{label[1:]}. That{base}"

    move = night["rate"] - steps["start"]
    place = f"{money(abs(move), currency)} {'above' if move > 0 else 'below'}" if abs(move) >= 0.005 else "the same as"
    said = [f"{lead}, {place} its reference rate.", _push(plan, row)]
    labels = {cause: label for cause, label, amount in _amounts(plan, row)[1] if abs(amount) >= 0.005}
    for cause in ("floor", "ceiling", "order"):
        if stop := labels.get(cause):
            name = stop if stop.startswith("Your") else f"The {stop.lower()}"
            said.append(f"{name} keeps it from going {'lower' if steps[cause] > 0 else 'higher'}.")
    best = money(night["best_rate"], currency)
    afterwards = {
        "override": f"An override moves it from {money(night['unrounded_rate'], currency)}.",
        "held": f"It stays as published, because moving it to {best} would gain too little.",
    }
    return " ".join(filter(None, [*dict.fromkeys(said), *(afterwards.get(cause) for cause in labels)]))


def _push(plan: Plan, row: int) -> str:
    night, steps = nights_of(plan).iloc[row], rate_steps(plan).iloc[[row]]
    (cause,), (up,) = main_push(steps, np.array([night["rate"]]))
    event, elasticity = _event(plan, row), f"(elasticity {steps['elasticity'].iloc[0]:.2g})"
    way, hurdle = "up" if up else "down", money(night["hurdle"], plan.inputs.settings.currency)
    sentences = {
        "scarcity": f"Rooms are short{f' during {event}' * bool(event)}: the last one is worth {hurdle} (the hurdle).",
        "sensitivity": f"Guests are not very sensitive to price {elasticity}, so a higher rate earns more."
        if up
        else f"There are rooms to fill, and guests are sensitive to price {elasticity}, so a lower rate earns more.",
        "cost": f"After cost and commission, fewer guests at a higher rate earn more {elasticity}.",
        "competitors": f"Competitors are {'dearer' if up else 'cheaper'} than usual, and the rate follows them.",
        "followers": f"Guests on the rates that follow it usually pay {'more' if up else 'less'} on such a night than "
        f"its reference rate would give them, which pulls it {way}.",
        "cross": f"The demand that moves between it and other rates pushes it {way}.",
        "neighbours": f"Its guests also stay on the nights around it, which pull it {way}.",
    }
    said = [sentences.get(cause, "Nothing pushes it far from the usual rate for such a night.")]
    if steps["idle"].iloc[0]:
        said.insert(0, "The plan sells nothing at this rate, so it is set as for a single night.")
    if event and cause != "scarcity":
        said.append(f"Rooms are not expected to run short during {event}.")
    return " ".join(filter(None, said))
