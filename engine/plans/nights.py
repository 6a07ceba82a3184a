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
        binds=pd.Categorical(binds),
        restricted_by=pd.Categorical(restricted_by),
        hurdle=np.append(solution.bid_prices, 0.0)[daily.resource],
        reference_demand=card.stays.by_cell(demand),
        sales=card.stays.by_cell(solution.sales),
    )


def _sources(daily: DailyMarket, solved: CardSolution, side: int) -> np.ndarray:
    """For each free rate, the strongest rule that asks for its floor (side 0) or its ceiling (1)."""
    bounds, bound = daily.bounds, solved.bounds[side]
    snaps = bounds.grid.up, bounds.grid.down

    def asks(wanted: tuple[Floats, Floats]) -> Mask:
        passed = solved.bounds[0] == solved.bounds[1]  # as a floor that is above the usual ceiling is both
        same, other = (np.abs(snaps[end](wanted[end]) - bound) < CENT / 2 for end in (side, 1 - side))
        return same | (other & passed)

    moved = bound != bounds.allowed[side]
    reasons = {"held": moved & (solved.rates != solved.best_rates)}
    reasons |= {name: asks(wanted) for name, wanted in bounds.sources.items()}
    return np.where(daily.card.adjusted, "override", np.select(list(reasons.values()), list(reasons), "room order"))


def _binding(daily: DailyMarket, solved: CardSolution) -> np.ndarray:
    order, rates, (low, high) = daily.card.order, solved.unrounded_rates, solved.bounds
    tight = order.order @ rates <= order.gap + CENT
    ordered = any_by(np.r_[order.lower, order.upper], np.tile(tight, 2), len(rates))
    return np.select([solved.rates >= high, solved.rates <= low, ordered], ["ceiling", "floor", "room order"], "")
