"""Quoting a group: take its rooms away, solve again, and see what the rest of the hotel loses.

Bid prices value only the first room. Each further one displaces better business, so they understate a large block.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from ..errors import UsageError
from ..kinds import HOTEL
from ..matching import positions
from ..optimize.arrays import Floats
from ..optimize.certificate import OPTIMAL_GAP, gap
from ..optimize.failures import Oversold
from ..optimize.problem import Problem, Solution, house
from ..plans.plan import Plan
from ..plans.planning import solve_what_if
from ..tables.schema.tables import LONGEST_STAY
from ..wording import counted, day_name, shortlist
from .progress import Progress
from .simulate.bookings import Stock

LEAST_ROOM_NIGHTS = 0.005  # a segment that loses fewer is not listed, unless its margin moves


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
    warnings: tuple[str, ...]

    def gain(self, rate: float) -> float:
        """The margin that the hotel gains, or loses, by taking the group at this rate per room night."""
        group = self.group
        revenue = rate * group.room_nights * (1 - group.commission_pct / 100)
        return revenue - _to_recover(group, self.displaced_margin)


def quote_group(plan: Plan, group: Group) -> Quote:
    """What the block displaces, and the rate at which taking it breaks even."""
    group = _checked(plan, group)
    problem, before = plan.market.problem, plan.optimum
    dates = pd.DataFrame({"date": pd.date_range(group.arrival, periods=group.nights, unit="us")})
    rows = positions(dates.assign(room_type=group.room_type), plan.resources)
    if (rows < 0).any():
        missing = shortlist([day_name(day) for day in dates["date"][rows < 0]])
        raise DoesNotFit(f"The plan has no {group.room_type} rooms on {missing}. Choose other dates, or add capacity.")
    reach = Stock(problem.usage, problem.upgrade_to).within_reach(problem.capacity)[rows]
    if (short := reach < group.rooms - 1e-9).any():
        nights = [f"{day_name(day)} has {n:g}" for day, n in zip(dates["date"][short], reach[short], strict=True)]
        raise DoesNotFit(
            f"A block of {counted(group.rooms, 'room')} does not fit, even with upgrades and no other sales: "
            f"{shortlist(nights)}. Ask for {math.floor(reach.min() + 1e-9)} or fewer, or try other dates."
        )

    block = np.zeros(len(problem.capacity))
    block[rows] = group.rooms
    taken = house(block, problem.capacity, problem.upgrade_to)
    smaller = replace(problem, capacity=np.maximum(problem.capacity - taken, 0))
    after = _solve_without(plan, smaller, before)
    lost = _margins(problem, before) - _margins(problem, after)
    displaced, bid_prices = max(float(lost.sum()), 0.0), plan.resources["bid_price"].to_numpy()
    keep = group.room_nights * (1 - group.commission_pct / 100)
    return Quote(
        group=group,
        displaced_margin=displaced,
        bid_price_estimate=float(group.rooms * bid_prices[rows].sum()),
        break_even_rate=max(_to_recover(group, displaced) / keep, 0.0),
        displaced=_who(plan, before.sales - after.sales, lost),
        nights=dates.assign(
            available=reach,
            upgraded=group.rooms - taken[rows],
            bid_price=bid_prices[rows],
            bid_price_after=after.bid_prices[rows],
        ),
        warnings=_warnings(plan, dates["date"], max(gap(problem, before), gap(smaller, after))),
    )


def nearby_dates(plan: Plan, group: Group, days: int = 3, progress: Progress | None = None) -> pd.DataFrame:
    """The same block, arriving up to `days` earlier or later, cheapest first. Dates that cannot take it are left out.

    So are other dates that run past the last forecast arrival, where the rooms would only look free.
    """
    group = _checked(plan, group)
    last_night, rows = plan.products["arrival"].max(), []
    for done, shift in enumerate(shifts := sorted(range(-days, days + 1), key=abs), 1):
        arrival = pd.Timestamp(group.arrival) + pd.Timedelta(days=shift)
        if not shift or arrival + pd.Timedelta(days=group.nights - 1) <= last_night:
            with suppress(DoesNotFit):
                quote = quote_group(plan, replace(group, arrival=arrival.date()))
                rows.append((arrival, shift, quote.displaced_margin, quote.break_even_rate))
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
        **{f"{name} must be 0 or more": 0 <= amount < math.inf for name, amount in amounts.items()},
    }
    if unmet := [need for need, met in needs.items() if not met]:
        raise UsageError(" ".join(f"The group's {need}." for need in unmet))
    cost = usual_cost(plan, group.room_type) if group.cost is None else group.cost
    return replace(group, arrival=pd.Timestamp(group.arrival).date(), nights=int(group.nights), cost=cost)


def _to_recover(group: Group, displaced_margin: float) -> float:
    """What the rooms must bring in, after commission, for the hotel to be no worse off."""
    return displaced_margin + (group.cost or 0) * group.room_nights - group.other_spend * group.other_margin_pct / 100


def _solve_without(plan: Plan, smaller: Problem, before: Solution) -> Solution:
    if (smaller.sold(before.sales) <= smaller.capacity + 1e-9).all():
        return before  # the block fits in rooms that the plan leaves empty
    try:
        return solve_what_if(plan, smaller)
    except Oversold:
        raise DoesNotFit("The block fits only if other demand is refused. Solve with rationing to quote it.") from None


def _margins(problem: Problem, solution: Solution) -> Floats:
    return problem.unit_margin(solution.prices) * solution.sales


def _who(plan: Plan, bookings: Floats, margin: Floats) -> pd.DataFrame:
    lost = plan.products[["segment"]].assign(
        bookings=bookings, room_nights=bookings * plan.products["nights"], margin=margin
    )
    lost = lost.groupby("segment", as_index=False).sum()
    moved = (lost["room_nights"].abs() >= LEAST_ROOM_NIGHTS) | (lost["margin"].abs() >= 0.005)
    return lost[moved].sort_values("margin", ascending=False, ignore_index=True)


def _warnings(plan: Plan, nights: pd.Series, worst_gap: float) -> tuple[str, ...]:
    warnings = []
    if nights.max() > (last := plan.products["arrival"].max()):
        warnings.append(
            f"The forecast has no arrivals after {day_name(last)}, so later nights look emptier than they will be."
        )
    if worst_gap > OPTIMAL_GAP:
        warnings.append(
            "The plans with and without the group are not both proven optimal, so the displaced margin is an "
            f"estimate. Each could be short by up to {worst_gap * abs(plan.summary.upper_bound):,.0f}."
        )
    return tuple(warnings)
