import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

from engine.optimize.certificate import gap, violations
from engine.optimize.daily.pooling import Pools
from engine.optimize.daily.sales import best_by_stay
from engine.optimize.problem import Problem


def fixed_prices(prices, demand, usage, capacity, upgrade_to):
    prices, zeros = np.array(prices, float), np.zeros(len(prices))
    return Problem(
        reference=prices,
        forecast=np.array(demand, float),
        elasticity=zeros,
        net_periods=zeros + 1,
        cost=zeros,
        floor=prices,
        ceiling=prices,
        footprint=np.arange(len(prices)),
        usage=sp.csc_array(usage),
        capacity=np.array(capacity, float),
        upgrade_to=np.array(upgrade_to),
    )


@pytest.mark.parametrize(
    ("demand", "upgrade_to", "members"),
    [
        ([50, 5, 5], [1, 2, -1], [[1, 1, 1]]),
        ([50, 15, 5], [1, 2, -1], [[1, 1, 1]]),  # the middle type's guests fit, with the top one's spare rooms
        ([50, 16, 5], [1, 2, -1], [[1, 0, 0], [0, 1, 1]]),
        ([50, 5, 11], [1, 2, -1], [[1, 1, 0], [0, 0, 1]]),
        ([50, 50, 5], [2, 2, -1], [[1, 0, 0], [0, 1, 0], [0, 0, 1]]),  # neither may have the other's rooms
    ],
)
def test_types_are_pooled_where_the_better_ones_guests_always_fit(demand, upgrade_to, members):
    problem = fixed_prices([100, 120, 150], demand, np.eye(3), [10, 10, 10], upgrade_to)
    assert Pools.of(problem, problem.forecast).members.toarray().tolist() == members


@pytest.mark.parametrize("seed", range(12))
def test_pooled_sales_earn_what_the_simplex_method_finds_for_the_whole_house(seed):
    random, nights, types = np.random.default_rng(seed), 4, 5
    better = [random.choice([-1, kind + 1, min(kind + 2, types - 1)], p=[0.1, 0.7, 0.2]) for kind in range(types - 1)]
    upgrade_to = [night * types + to if to >= 0 else -1 for night in range(nights) for to in [*better, -1]]
    stays = [(first, last, kind) for last in range(1, nights + 1) for first in range(last) for kind in range(types)]
    usage = np.zeros((nights, types, len(stays)))
    for stay, (first, last, kind) in enumerate(stays):
        usage[first:last, kind, stay] = 1
    usage = usage.reshape(-1, len(stays))
    demand = random.uniform(0, 2, len(stays)) * np.tile(random.choice([0.3, 1, 5], types), len(stays) // types)
    prices = random.uniform(50, 150, len(stays)) * usage.sum(axis=0)
    problem = fixed_prices(prices, demand, usage, random.integers(0, 9, nights * types), upgrade_to)

    upgrades = problem.upgrades.toarray()
    bounds = [(0, most) for most in demand] + [(0, None)] * upgrades.shape[1]
    best = linprog(np.r_[-prices, 0 * upgrades[0]], np.c_[usage, upgrades], problem.capacity, bounds=bounds)
    solution = best_by_stay(problem)
    assert problem.margin(solution.prices, solution.sales) == pytest.approx(-best.fun)
    assert violations(problem, solution) == [] and gap(problem, solution) <= 1e-6
