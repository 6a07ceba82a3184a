"""Quoting a group: take its rooms away, solve again, and see what the rest of the hotel loses.

Bid prices value only the first room. Each further one displaces better business, so they understate a large block.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from ...errors import UsageError
from ...kinds import HOTEL
from ...matching import positions
from ...notes import Note, texts
from ...optimize.arrays import Floats, Ints
from ...optimize.certificate import OPTIMAL_GAP, gap
from ...optimize.failures import Oversold
from ...optimize.problem import Problem, Solution, house
from ...plans.plan import Plan
from ...tables.schema.tables import LONGEST_STAY
from ...wording import counted, day_name, shortlist
from ..progress import Progress
from ..simulate.bookings import Stock
from .displacement import Business
from .rate import Asking


class DoesNotFit(UsageError):
    """The hotel cannot house the block, even if it sells nothing else."""


@dataclass(frozen=True)
class Group:
    """A block of rooms. `cost` is per room night; `other_spend` is the whole group's, for the whole stay."""

    arrival: date
    nights: int
    rooms: int
    room_type: str = "Room"
    cost: float | None = None  # None: the average of the forecast's, for this room type
    commission_pct: float = 0.0
    other_spend: float = 0.0
    other_margin_pct: float = 100.0  # the share of the other spend that is margin
    discount_pct: float | None = None  # off the public rate. None: that of the hotel's group segment

    @property
    def room_nights(self) -> int:
        return self.rooms * self.nights


@dataclass(frozen=True, eq=False)
class Quote:
    group: Group  # with its cost filled in
    displaced_margin: float
    bid_price_estimate: float  # what the bid prices alone would call the displaced margin
    break_even_rate: float  # per room night; 0 when the other spend pays for everything
    displaced: pd.DataFrame  # segment, and the bookings, room_nights and margin that each loses
    nights: pd.DataFrame  # date, available (with upgrades), upgraded, bid_price, bid_price_after
    recommended_rate: float
    reason: str  # for the recommended rate
    public_rate: float  # the mean over the block's nights
    notes: tuple[Note, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.notes)

    def gain(self, rate: float) -> float:
        """The margin that the hotel gains, or loses, by taking the group at this rate per room night."""
        group = self.group
        revenue = rate * group.room_nights * (1 - group.commission_pct / 100)
        return revenue - _to_recover(group, self.displaced_margin)


def quote_group(plan: Plan, group: Group) -> Quote:
    """What the block displaces, the rate at which taking it breaks even, and the rate to ask."""
    unset, group = group.cost is None, _checked(plan, group)
    dates, rows, reach, taken = _block(plan, group)
    business = Business.around(plan, dates.iloc[0], dates.iloc[-1])
    smaller, after = _without(business, taken)
    (displaced, who), bid_prices = business.losses(taken, after), plan.resources["bid_price"].to_numpy()[rows]
    break_even, asking = _break_even(group, displaced), Asking.of(plan, dates, group.room_type, group.discount_pct)
    rate, reason = asking.recommend(plan, break_even)
    # A daily card's bound is too loose to say anything about the difference between two optima.
    unproven = max(gap(business.problem, business.before), gap(smaller, after)) if plan.nights is None else 0.0
    nights = {"available": reach, "upgraded": group.rooms - taken[rows], "bid_price": bid_prices}
    return Quote(
        group=group,
        displaced_margin=displaced,
        bid_price_estimate=float(group.rooms * bid_prices.sum()),
        break_even_rate=break_even,
        displaced=who,
        nights=pd.DataFrame({"date": dates, **nights, "bid_price_after": after.bid_prices[rows]}),
        recommended_rate=rate,
        reason=reason,
        public_rate=asking.public_rate,
        notes=_notes(plan, dates, unset and not group.cost, rate > asking.public_rate, unproven),
    )


def nearby_dates(plan: Plan, group: Group, days: int = 3, progress: Progress | None = None) -> pd.DataFrame:
    """The same block, arriving up to `days` earlier or later, cheapest first. Dates that cannot take it are left out.

    So are other dates that run past the last forecast arrival, where the rooms would only look free.
    """
    group = _checked(plan, group)
    last_night, rows = plan.products["arrival"].max(), []
    first = pd.Timestamp(group.arrival)
    business = Business.around(plan, first, first + pd.Timedelta(days=group.nights - 1), days)
    for done, shift in enumerate(shifts := sorted(range(-days, days + 1), key=abs), 1):
        arrival = pd.Timestamp(group.arrival) + pd.Timedelta(days=shift)
        if not shift or arrival + pd.Timedelta(days=group.nights - 1) <= last_night:
            with suppress(DoesNotFit):
                taken = _block(plan, replace(group, arrival=arrival.date()))[-1]
                displaced = business.losses(taken, _without(business, taken)[1])[0]
                rows.append((arrival, shift, displaced, _break_even(group, displaced)))
        if progress:
            progress(done / len(shifts))
    dates = pd.DataFrame(rows, columns=["arrival", "shift", "displaced_margin", "break_even_rate"])
    return dates.sort_values("displaced_margin", key=lambda cost: cost.round(2), kind="stable", ignore_index=True)


def usual_cost(plan: Plan, room_type: str) -> float:
    """The cost of a room night, averaged over the forecast for this room type, or else over the whole forecast."""
    stays = plan.products[plan.products["room_type"] == room_type]
    stays = stays if len(stays) else plan.products
    return float(np.average(stays["cost"], weights=stays["reference_demand"] * stays["nights"] + 1e-12))


def _checked(plan: Plan, group: Group) -> Group:
    if plan.inputs.kind != HOTEL:
        raise UsageError("Group quotes are for hotels. For other properties, lower the capacity and compare the plans.")
    types = list(plan.resources["room_type"].unique())
    amounts = {"cost": group.cost or 0, "other_spend": group.other_spend}
    needs = {
        f"arrival must be a date, such as date(2027, 3, 5), and not {group.arrival!r}": isinstance(group.arrival, date),
        f"nights must be a whole number from 1 to {LONGEST_STAY}": group.nights in range(1, LONGEST_STAY + 1),
        "rooms must be a whole number, 1 or more": group.rooms >= 1 and group.rooms % 1 == 0,
        f"room_type must be one of: {shortlist(types, most=20)}": group.room_type in types,
        "commission_pct must be at least 0 and below 100": 0 <= group.commission_pct < 100,
        "other_margin_pct must be from 0 to 100": 0 <= group.other_margin_pct <= 100,
        "discount_pct must be at least 0 and below 100": 0 <= (group.discount_pct or 0) < 100,
        **{f"{name} must be 0 or more": 0 <= amount < math.inf for name, amount in amounts.items()},
    }
    if unmet := [need for need, met in needs.items() if not met]:
        raise UsageError(" ".join(f"The group's {need}." for need in unmet))
    cost = usual_cost(plan, group.room_type) if group.cost is None else group.cost
    return replace(group, arrival=pd.Timestamp(group.arrival).date(), nights=int(group.nights), cost=cost)


def _to_recover(group: Group, displaced_margin: float) -> float:
    """What the rooms must bring in, after commission, for the hotel to be no worse off."""
    return displaced_margin + (group.cost or 0) * group.room_nights - group.other_spend * group.other_margin_pct / 100


def _break_even(group: Group, displaced_margin: float) -> float:
    return max(_to_recover(group, displaced_margin) / (group.room_nights * (1 - group.commission_pct / 100)), 0.0)


def _block(plan: Plan, group: Group) -> tuple[pd.Series, Ints, Floats, Floats]:
    """Its nights, their rows in the resources, the rooms within reach on each, and what it takes of every resource."""
    problem = plan.market.problem
    dates = pd.Series(pd.date_range(group.arrival, periods=group.nights, unit="us"))
    rows = positions(pd.DataFrame({"date": dates, "room_type": group.room_type}), plan.resources)
    if (rows < 0).any():
        missing = shortlist([day_name(day) for day in dates[rows < 0]])
        raise DoesNotFit(f"The plan has no {group.room_type} rooms on {missing}. Choose other dates, or add capacity.")
    reach = Stock(problem.usage, problem.upgrade_to).within_reach(problem.capacity)[rows]
    if (short := reach < group.rooms - 1e-9).any():
        whole = np.floor(reach + 1e-9)
        nights = [f"{day_name(day)} has {n:g}" for day, n in zip(dates[short], whole[short], strict=True)]
        raise DoesNotFit(
            f"A block of {counted(group.rooms, 'room')} does not fit, even with upgrades and no other sales: "
            f"{shortlist(nights)}. Ask for {whole.min():g} or fewer, or try other dates."
        )
    block = np.zeros(len(problem.capacity))
    block[rows] = group.rooms
    return dates, rows, reach, house(block, problem.capacity, problem.upgrade_to)


def _without(business: Business, taken: Floats) -> tuple[Problem, Solution]:
    try:
        return business.without(taken)
    except Oversold:
        raise DoesNotFit("The block fits only if other demand is refused. Solve with rationing to quote it.") from None


def _notes(plan: Plan, nights: pd.Series, no_cost: bool, above_public: bool, worst_gap: float) -> tuple[Note, ...]:
    notes = []
    if nights.max() > (last := plan.products["arrival"].max()):
        text = f"The forecast has no arrivals after {day_name(last)}, so later nights look emptier than they will be."
        notes.append(Note("input", "forecast", text))
    if worst_gap > OPTIMAL_GAP:
        text = (
            "The plans with and without the group are not both proven optimal, so the displaced margin is an "
            f"estimate. Each could be short by up to {worst_gap * abs(plan.summary.upper_bound):,.0f}."
        )
        notes.append(Note("rate", "displaced_margin", text))
    if no_cost:
        text = (
            "No cost is set for a room night, so the break-even rate leaves out cleaning, laundry and breakfast, and "
            "is too low. Enter the cost."
        )
        notes.append(Note("assumption", "cost", text))
    if above_public:
        text = "The group must pay more than the public rate to be worth taking. Offer other dates, or fewer rooms."
        notes.append(Note("rate", "break_even_rate", text))
    return tuple(notes)
