from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from engine.optimize.certificate import gap, violations
from engine.optimize.independent import lumping, separable
from engine.optimize.independent.tranches import solve_tranches, split_sales
from engine.optimize.solvers.backend import PIQP
from tests.optimize.daily.test_pooling import fixed_prices


def crowded(seed, size):
    """Stays of 1 to 3 nights over 8, at many prices, with room for about half. Also the most that they can earn."""
    random, night = np.random.default_rng(seed), np.arange(8)[:, None]
    arrival, nights = np.tile(np.arange(8), 3), np.repeat([1, 2, 3], 8)
    usage, stay = 1.0 * ((arrival <= night) & (night < arrival + nights)), random.integers(0, 24, size)
    prices, demand = nights[stay] * random.uniform(50, 200, size).round(), random.gamma(1, 1, size)
    capacity = usage[:, stay] @ demand * random.uniform(0.2, 1.1, 8)
    best = linprog(-prices, usage[:, stay], capacity, bounds=np.c_[0 * demand, demand])
    return replace(fixed_prices(prices, demand, usage, capacity, [-1] * 8), footprint=stay), -best.fun


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("start", [None, np.zeros(8), np.full(8, 150.0)])
def test_lumps_give_the_full_lps_optimum_however_poor_the_start(seed, start):
    problem, best = crowded(seed, 600)
    tranches = split_sales(problem)[0]
    sales = lumping.lump(
        problem, tranches, lambda some, _: solve_tranches(problem, some, problem.capacity, PIQP), start
    )[0]
    assert tranches.gain @ sales == pytest.approx(best, rel=1e-9)
    assert np.all(problem.load(sales) <= problem.capacity + 1e-7)


def test_a_large_crowded_lp_is_proven_optimal_through_small_ones(monkeypatch):
    (problem, best), sizes = crowded(0, 6000), []

    def counted(problem, tranches, *rest):
        sizes.append(len(tranches))
        return solve_tranches(problem, tranches, *rest)

    monkeypatch.setattr(separable, "solve_tranches", counted)
    solution = separable.solve(problem)
    assert problem.margin(solution.prices, solution.sales) == pytest.approx(best, rel=1e-9)
    assert not violations(problem, solution) and gap(problem, solution) < 1e-9 and max(sizes) < 3000
