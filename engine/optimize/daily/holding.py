"""Which published rates are worth changing.

A rate is either held or set to its best, which does not depend on what is published. Nights change one after another
until no change is worth making, and holding makes no jump in the rate that earns most. Both tests look only at the
card in hand, so publishing the result and solving again gives the same card.
"""

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, Mask, any_by, sum_by
from ..problem import Problem
from .card import Card, best_apart
from .surplus import Surplus

# Both were chosen on the replay in benchmarks/, for few changes and few reversals at a small cost.
WORTH = 2  # a night changes when that gains this many times what a rate that is off by `hold` loses
MISFIT = 0.2  # of the bid price of the rooms that a held rate leaves empty or oversells
JUMP = 0.25  # from one night to the next: guests take a larger step for a mistake


def hold_rates(problem: Problem, card: Card, best: Floats, share: Floats, bid_prices: Floats) -> Floats:
    """`share` is how much of each stay's demand the optimum accepts."""
    if not card.hold or np.isnan(card.published).all():
        return best
    rates = _changed(card, card.published, best, ~_may_stay(card, best))
    prices, nights, by_rate = card.prices(best), card.stays.nights, card.spread.tocsc()
    surplus = Surplus.of(problem, bid_prices, prices)
    by_night = sp.csr_array((np.ones(len(best)), (np.arange(len(best)), card.night)), shape=(len(best), nights))

    # At an elasticity of 1, a rate that is off by a fraction h loses h squared of the revenue. A night with little
    # left to sell is measured partly against the average night, because a change is as much work there.
    earning = (problem.net_periods * problem.demand(prices)) @ card.spread * best
    revenue, lane = earning @ by_night, card.own_cell % card.stays.lanes
    main = lane == sum_by(lane, earning, card.stays.lanes).argmax()
    charge = WORTH * card.hold**2 * (revenue + revenue.mean()) / 2
    limited = (card.limited[0] & (best <= card.singles.floor)) | (card.limited[1] & (best >= card.singles.ceiling))
    misfit = MISFIT * problem.hurdles(bid_prices) * problem.slope

    def gained(stays: Ints, now: Floats, then: Floats) -> Floats:
        """Over the hurdle. On a full night a wrong rate also leaves rooms empty or turns guests away."""
        own, loss, right = surplus[stays], misfit[stays], prices[stays]
        before, after = (
            own.net * (at - own.break_even) * own.demand(at) - loss * abs(at - right) for at in (now, then)
        )
        return share[stays] * (after - before) + own.sent * (then - now)

    while True:
        far = (np.abs(best - rates) >= card.hold * rates * (1 - 1e-9)) | limited
        proposed = _changed(card, rates, best, far)
        moves = (by_rate @ (sp.diags_array(proposed - rates) @ by_night).tocsc()).tocoo()
        now = card.prices(rates)[moves.row]
        gain = sum_by(moves.col, gained(moves.row, now, now + moves.data), nights)
        uneven = any_by(card.night, main & far & _making_jumps(card, rates, best), nights)
        gain = np.where(uneven, problem.money_scale, gain - charge - 1e-9 * problem.money_scale)
        changing = best_apart(gain, moves.row, moves.col)
        if not changing.any():
            return rates
        rates = np.where(changing[card.night], proposed, rates)


def _making_jumps(card: Card, rates: Floats, best: Floats) -> Mask:
    """Held rates on either side of a jump that the best rates do not have, as when only a neighbour has changed."""
    first, second = card.smoothed
    now, at_best = (np.abs(each[second] / each[first] - 1) > JUMP for each in (rates, best))
    return any_by(np.r_[first, second], np.tile(now & ~at_best, 2), len(rates)) & (rates != best)


def _may_stay(card: Card, best: Floats) -> Mask:
    published = card.published
    low, high = np.where(card.adjusted, card.firm, card.tolerated)
    allowed = (published >= low) & (published <= high) & (np.abs(card.grid.nearest(published) - published) < 1e-7)
    # A rate with a change on it stays only if it is nearer to the best with the change than to the best without.
    leeway = np.minimum(card.hold * published * (1 - 1e-8), np.abs(best - (best - card.amount) / card.factor) / 2)
    return allowed & (~card.adjusted | (np.abs(published - best) < leeway))


def _changed(card: Card, rates: Floats, best: Floats, changing: Mask) -> Floats:
    """With these rates at their best, and any others that the room order then needs."""
    order = card.order
    while True:
        rates = np.where(changing, best, rates)
        broken = order.order @ rates < order.gap - 1e-7
        more = any_by(np.r_[order.lower, order.upper], np.tile(broken, 2), len(rates)) & ~changing
        if not more.any():
            return rates
        changing = changing | more
