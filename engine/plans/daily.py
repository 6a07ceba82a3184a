"""From a hotel's market to a checked daily card."""

import time
from dataclasses import replace

import numpy as np
import pandas as pd

from ..errors import Fault, InputError, SolveError
from ..markets.daily.nights import DailyMarket
from ..markets.daily.ties import out_of_order
from ..markets.market import Market
from ..notes import Note, texts
from ..optimize.certificate import OPTIMAL_GAP, gap
from ..optimize.daily.check import card_violations
from ..optimize.daily.sales import first_come_sales
from ..optimize.daily.solve import CardSolution, solve_card
from ..tables import Property
from ..wording import product_names
from .frames import product_frame, resource_frame
from .nights import night_frame
from .plan import Plan, Summary
from .preview import Preview
from .price_tests import tested_columns
from .protection import protection_limits
from .stays import STATUSES

NOTABLE_LOSS = 0.02  # of the margin


def daily_preview(prop: Property, market: Market, daily: DailyMarket, notes: tuple[Note, ...], began: float) -> Preview:
    """`began` is when planning did."""
    problem, card = market.problem, daily.card
    if not problem.rationing:
        message = "The daily card closes stays when rooms are short, so it cannot do without rationing."
        raise InputError([Fault("without rationing", message, "Allow rationing, or set rate_card to by_stay.")])
    solved = solve_card(problem, card)
    solution, rates = solved.solution, card.cell_rates(solved.rates)
    if faults := card_violations(problem, card, rates, solved.restrictions, solved.bounds, solved.is_open, solution):
        raise SolveError(f"The plan failed its check, and is not shown: {', '.join(faults)}.")

    products = _products(market, daily, solved)
    resources = resource_frame(market, solution)
    surplus = problem.unit_margin(solution.prices) - products["hurdle"].to_numpy()
    nights = night_frame(daily, solved).assign(**tested_columns(prop, daily, solved.rates))

    margin, shortfall = problem.margin(solution.prices, solution.sales), max(gap(problem, solution), 0.0)
    first_come = first_come_sales(problem, problem.demand(solution.prices) * solved.is_open)
    first_come_margin = min(problem.margin(solution.prices, first_come), margin)
    by_stay = problem.margin(solved.by_stay.prices, solved.by_stay.sales)
    notes += (
        *out_of_order(daily.cells, daily.above, rates, daily.role == "contract"),
        *_cautions(prop, market, products, margin, first_come_margin),
    )
    summary = Summary(
        status="optimal" if shortfall <= OPTIMAL_GAP else "feasible",
        revenue=float(products["revenue"].sum()),
        margin=margin,
        upper_bound=solution.upper_bound if shortfall else margin,
        gap=shortfall,
        baseline_margin=np.nan,
        solver=solution.solver,
        warnings=texts(notes),
        baseline_revenue=np.nan,
        unrestricted_margin=by_stay,
        unrestricted_status="optimal" if gap(problem, solved.by_stay) <= OPTIMAL_GAP else "feasible",
        rationing=True,
        by_stay_margin=by_stay,
        first_come_margin=first_come_margin,
        reserved_room_nights=float(card.reserved(problem.capacity) @ (solution.bid_prices > 0)),
        solve_seconds=0.0,
    )
    protection = protection_limits(products, resources, surplus)
    summary = replace(summary, solve_seconds=time.perf_counter() - began)
    plan = Plan(prop, products, resources, protection, summary, notes, nights)
    vars(plan)["market"] = market  # fills the cached property
    return Preview(plan, solved.holding_cost)


def _products(market: Market, daily: DailyMarket, solved: CardSolution) -> pd.DataFrame:
    card = daily.card
    floor, ceiling = (card.stays.means @ card.cell_rates(side) for side in solved.bounds)
    market = replace(
        market,
        products=market.products.assign(floor=floor, ceiling=ceiling),
        problem=replace(market.problem, floor=floor, ceiling=ceiling),
    )
    unrounded = replace(solved.solution, prices=card.prices(solved.unrounded_rates))
    products = product_frame(market, solved.solution, unrounded)
    return products.assign(status=STATUSES.take(1 - solved.is_open))


def _cautions(prop: Property, market: Market, products: pd.DataFrame, margin: float, first_come: float) -> list[Note]:
    notes, problem = [], market.problem
    if margin > 0 and first_come < (1 - NOTABLE_LOSS) * margin:
        text = (
            "Some open stays have more demand than the plan accepts. Left as it is, and sold first come, first "
            f"served, this card would earn about {1 - first_come / margin:.0%} less. Solve again as bookings come in, "
            "or enter the booking limits."
        )
        notes.append(Note("rate", "restrictions", text))
    if problem.cross is not None:
        sending = problem.cross.maximum(0).T @ problem.forecast > 0
        past = sending & (problem.forecast > 0) & (problem.relative_demand(products["rate"].to_numpy()) < -0.01)
        if past.any():
            text = (
                "Priced above the rate at which their demand ends, so the demand that they send to others is "
                f"overstated; lower their ceilings: {product_names(prop.kind, products[past])}."
            )
            notes.append(Note("rate", "cross_effects", text))
    return notes
