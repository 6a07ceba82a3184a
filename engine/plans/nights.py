"""A solved daily card as the frame `Plan.nights`."""

import numpy as np
import pandas as pd

from ..markets.daily.nights import DailyMarket
from ..optimize.arrays import Floats, Mask, any_by
from ..optimize.daily.card import CENT
from ..optimize.daily.solve import CardSolution


def night_frame(daily: DailyMarket, solved: CardSolution) -> pd.DataFrame:
    card, cells, ties, solution = daily.card, daily.cells, daily.ties, solved.solution
    rates, best = card.cell_rates(solved.rates), card.cell_rates(solved.best_rates)
    free, follows = ties.free_rate, ties.parent != np.arange(cells.size)

    def of_cells(values: np.ndarray, fixed: object) -> np.ndarray:
        """From the free rate that each cell follows."""
        return np.append(values, [fixed])[free]

    fixed_by = np.where(daily.overrides.fixed | (daily.role != "contract"), "override", "contract")[ties.root]
    sources = [np.where(free >= 0, of_cells(_sources(daily, solved, side), ""), fixed_by) for side in (0, 1)]
    adjusted = (daily.overrides.factor != 1) | (daily.overrides.amount != 0)
    binds = np.select(
        [follows, free < 0, adjusted | daily.overrides.fixed, rates != best],
        [np.where(daily.role == "derived", "derived", "supplement"), fixed_by, "override", "held"],
        of_cells(_binding(daily, solved), ""),
    )
    stops = [of_cells(_stops(daily, solved, side), "") for side in (0, 1)]
    chosen = solved.restrictions.restricted
    restricted_by = np.select(
        [daily.sold_out, daily.overrides.restrictions.restricted, chosen], ["sold out", "override", "hurdle"], ""
    )
    demand = cells.products["reference_demand"].to_numpy()
    return cells.frame.assign(
        rate=rates,
        **vars(solved.restrictions),
        role=pd.Categorical(daily.role, ["base", "derived", "contract"]),
        follows=np.where(follows, ties.parent, -1),
        leader=ties.root,
        reference_rate=daily.reference,
        floor=card.cell_rates(solved.bounds[0]),
        ceiling=card.cell_rates(solved.bounds[1]),
        floor_from=pd.Categorical(sources[0]),
        ceiling_from=pd.Categorical(sources[1]),
        published_rate=daily.published,
        best_rate=best,
        unrounded_rate=card.ties @ solved.unrounded_rates + card.offset,
        # What stops the optimum: the source of the bound that it is at, or "", and whether the room order is tight.
        at_floor=pd.Categorical(stops[0]),
        at_ceiling=pd.Categorical(stops[1]),
        in_order=of_cells(_in_order(daily, solved), False),
        binds=pd.Categorical(binds),
        restricted_by=pd.Categorical(restricted_by),
        hurdle=np.append(solution.bid_prices, 0.0)[card.resource],
        reference_demand=card.stays.by_cell(demand),
        sales=card.stays.by_cell(solution.sales),
    )


def _asking(daily: DailyMarket, in_force: tuple[Floats, Floats], side: int) -> np.ndarray:
    """For each free rate, the strongest rule that asks for its floor (side 0) or its ceiling (1)."""
    bounds, bound = daily.bounds, in_force[side]
    snaps = bounds.grid.up, bounds.grid.down

    def asks(wanted: tuple[Floats, Floats]) -> Mask:
        passed = in_force[0] == in_force[1]  # as a floor that is above the usual ceiling is both
        same, other = (np.abs(snaps[end](wanted[end]) - bound) < CENT / 2 for end in (side, 1 - side))
        return same | (other & passed)

    return np.select([asks(wanted) for wanted in bounds.sources.values()], list(bounds.sources), "room order")


def _sources(daily: DailyMarket, solved: CardSolution, side: int) -> np.ndarray:
    held = (solved.bounds[side] != daily.bounds.allowed[side]) & (solved.rates != solved.best_rates)
    return np.select([daily.card.adjusted, held], ["override", "held"], _asking(daily, solved.bounds, side))


def _stops(daily: DailyMarket, solved: CardSolution, side: int) -> np.ndarray:
    allowed = daily.bounds.allowed
    return np.where(np.abs(solved.unrounded_rates - allowed[side]) <= CENT, _asking(daily, allowed, side), "")


def _in_order(daily: DailyMarket, solved: CardSolution) -> Mask:
    order, rates = daily.card.order, solved.unrounded_rates
    tight = order.order @ rates <= order.gap + CENT
    return any_by(np.r_[order.lower, order.upper], np.tile(tight, 2), len(rates))


def _binding(daily: DailyMarket, solved: CardSolution) -> np.ndarray:
    at = [solved.rates >= solved.bounds[1], solved.rates <= solved.bounds[0], _in_order(daily, solved)]
    return np.select(at, ["ceiling", "floor", "room order"], "")
