"""Choosing between the round figures below and above each rate.

The nearest is not always the better. On a full night, rounding down turns guests away and earns less from the rest, so
rounding up can win from much further off. Choosing exactly is an integer program, so this is a greedy search on an
estimate: the margin of all accepted demand, less a charge for each unit by which it overloads a resource.
"""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from .arrays import Floats, Ints, Mask, sum_by
from .links import SLACK, Links
from .noise import NOISE, spare
from .problem import Problem, Solution

MOST_PASSES, MOST_MOVES_PER_PASS = 10, 2000


def better_neighbours(problem: Problem, plan: Solution, down: Floats, up: Floats) -> list[Mask]:
    """The rates to move to `down`, and those to move to `up`. Both keep the links, and the plan's rates lie between.

    The plan's sales and bid prices must be the best at its fixed prices.
    """
    links = problem.rate_links
    count, block = _blocks(links, down, up)
    hurdles = problem.hurdles(plan.bid_prices)
    accepted = problem.unit_margin(plan.prices) >= np.maximum(hurdles, 0) - 1e-6 * problem.money_scale
    # A unit that is freed on one resource does not let in a denied sale that needs several.
    several = np.diff(problem.usage.indptr)[problem.footprint] > 1
    limited = several & (plan.sales < problem.demand(plan.prices))
    most = np.where(accepted & ~limited, np.inf, plan.sales)
    demand = np.minimum(problem.demand(plan.prices), most)

    pools = _pools(problem, plan)
    moves = [_moves(problem, plan.prices, links.prices(end), most, block[links.group], count) for end in (down, up)]
    gain, change = np.concatenate([move[0] for move in moves]), sp.hstack([move[1] for move in moves])
    by_footprint = _membership(problem.footprint, problem.usage.shape[1]) @ change
    load = sp.csc_array(_membership(pools, len(pools)) @ problem.usage @ by_footprint)

    denied = np.where(plan.bid_prices > 1e-6 * problem.money_scale, problem.load(demand - plan.sales), 0)
    overload = sum_by(pools, denied - spare(problem, plan.sales), len(pools))
    surplus = np.maximum(problem.unit_margin(links.prices(down)) - hurdles, 0)
    charge = plan.bid_prices + _mean_per_unit(problem, surplus, demand, pools)

    chosen = _greedy(gain, load, overload, charge, NOISE * problem.money_scale).reshape(2, count)
    return list(chosen[:, block])


def _blocks(links: Links, down: Floats, up: Floats) -> tuple[int, Ints]:
    """Rates move together where moving one alone could break their order."""
    tight = links.ratio * up[links.lower] + links.gap > down[links.upper] * (1 + SLACK)
    edges = sp.coo_array((np.ones(tight.sum()), (links.lower[tight], links.upper[tight])), (links.count, links.count))
    return connected_components(edges, directed=False)


def _pools(problem: Problem, plan: Solution) -> Ints:
    """For each resource, the one that takes its next sale: a full one passes it on to an upgrade of the same worth."""
    dearer = plan.bid_prices[problem.upgrade_to] > plan.bid_prices + 1e-6 * problem.money_scale
    passes = (problem.upgrade_to >= 0) & (spare(problem, plan.sales) == 0) & ~dearer
    pools = np.where(passes, problem.upgrade_to, np.arange(len(passes)))
    while (pools[pools] != pools).any():
        pools = pools[pools]
    return pools


def _membership(group: Ints, count: int, values: Floats | None = None) -> sp.csr_array:
    """A row for each group, with its members' values: 1 unless given."""
    values = np.ones(len(group)) if values is None else values
    members = np.flatnonzero(values)
    return sp.csr_array((values[members], (group[members], members)), shape=(count, len(group)))


def _moves(
    problem: Problem, prices: Floats, moved: Floats, most: Floats, block: Ints, count: int
) -> tuple[Floats, sp.csr_array]:
    """If each block alone took its `moved` prices, the change in margin and in each product's demand up to `most`."""
    step, share = (moved - prices) / problem.reference, problem.relative_demand(prices)
    before, after = (np.clip(problem.forecast * s, 0, most) for s in (share, share - problem.elasticity * step))
    gain = sum_by(block, problem.unit_margin(moved) * after - problem.unit_margin(prices) * before, count)
    change = _membership(block, count, after - before).T
    if problem.cross is not None:
        cross = (
            sp.diags_array(problem.forecast * ((before > 0) & (before < most)))
            @ problem.cross
            @ _membership(block, count, step).T
        )
        gain, change = gain + cross.T @ problem.unit_margin(prices), change + cross
    return gain, change


def _mean_per_unit(problem: Problem, surplus: Floats, sales: Floats, pools: Ints) -> Floats:
    """For each pool, the mean surplus of a unit sold: what turning one away loses, over its bid price."""
    units = problem.usage.sum(axis=0)[problem.footprint].clip(1e-12)
    earned, sold = (sum_by(pools, problem.load(amount), len(pools)) for amount in (sales * surplus / units, sales))
    return earned / sold.clip(1e-12)


def _greedy(gain: Floats, load: sp.csc_array, overload: Floats, charge: Floats, least_gain: float) -> Mask:
    """The moves to make, best first. They are every block's move down and then every block's move up: one at most."""
    count, overload = len(gain) // 2, overload.copy()
    chosen, settled = np.zeros(len(gain), bool), np.zeros(count, bool)
    move_of = np.repeat(np.arange(len(gain)), np.diff(load.indptr))

    def extra_charge(entries: slice) -> Floats:
        pools = load.indices[entries]
        return charge[pools] * (np.maximum(overload[pools] + load.data[entries], 0) - np.maximum(overload[pools], 0))

    for _ in range(MOST_PASSES):
        # Rounded, so that solver noise does not decide between equal moves.
        net = np.round((gain - sum_by(move_of, extra_charge(slice(None)), len(gain))) / least_gain, -1)
        candidates = np.flatnonzero((net > 0) & ~np.tile(settled, 2))
        if not len(candidates):
            break
        for move in candidates[np.argsort(-net[candidates], kind="stable")[:MOST_MOVES_PER_PASS]]:
            entries = slice(load.indptr[move], load.indptr[move + 1])
            if not settled[move % count] and gain[move] - extra_charge(entries).sum() > least_gain:
                chosen[move] = settled[move % count] = True
                overload[load.indices[entries]] += load.data[entries]
    return chosen
