"""The share of the deterministic bound that the resort earns: `python -m benchmarks.resolving [YEARS]`.

Each acceptance rule is simulated with no re-solve, and with 5 and 20. Re-solving is slow, so it gets few years. What
it adds in each is measured against the same shoppers without it, and added to the mean of many years without it.
Exits 1 unless the rate card's own controls reach the aim with 20 evenly spaced re-solves.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import engine
from engine.analysis.simulate.policies import card_controls, remaining
from engine.analysis.simulate.risk import most_demand
from engine.analysis.simulate.simulation import Controls, draw_shoppers, evenly, run, run_resolving
from engine.markets.market import Market
from engine.matching import positions
from engine.optimize.independent import separable
from engine.optimize.problem import Solution
from engine.plans.frames import product_frame, resource_frame
from engine.plans.protection import protection_limits

RESORT = Path(__file__).resolve().parents[2] / "shared/data/resort"
AIM, YEARS, PLAIN_YEARS, SEED = 0.96, 8, 400, 0
CELL = ["arrival", "segment", "room_type"]


def card(market: Market, solution: Solution) -> Controls:
    return card_controls(solution.prices, solution.sales, market.problem.demand(solution.prices))


def hurdles(market: Market, solution: Solution) -> Controls:
    problem = market.problem
    surplus = problem.unit_margin(solution.prices) - problem.hurdles(solution.bid_prices)
    return Controls(solution.prices, surplus >= -1e-6 * problem.money_scale)


def stay_limits(market: Market, solution: Solution) -> Controls:
    limits = sp.eye_array(market.problem.size, format="csr")
    return Controls(solution.prices, solution.sales > 0, limits, np.ceil(solution.sales - 1e-6))


def nested_limits(market: Market, solution: Solution) -> Controls:
    """The limits of protection.csv. Each counts its own segment's bookings and those of the segments below it."""
    problem = market.problem
    market = replace(
        market,
        products=market.products.assign(reference_demand=problem.forecast),
        resources=market.resources.assign(available=problem.capacity),
    )
    products = product_frame(market, solution, solution)
    surplus = problem.unit_margin(solution.prices) - products["hurdle"].to_numpy()
    cells = protection_limits(products, resource_frame(market, solution), surplus)
    own = cells["booking_limit"].to_numpy()[positions(products[CELL], cells)]
    nest = ["arrival", "room_type"]
    pairs = cells.reset_index(names="cell").merge(products[nest].assign(own=own).reset_index(names="product"), on=nest)
    pairs = pairs[pairs["own"] <= pairs["booking_limit"]]
    limits = sp.csr_array((np.ones(len(pairs)), (pairs["cell"], pairs["product"])), shape=(len(cells), problem.size))
    return Controls(solution.prices, own > 0, limits, np.ceil(cells["booking_limit"].to_numpy() - 1e-6))


def later(resolves: int) -> np.ndarray:
    """Closer together towards the end, when little is left to make up for a surprise."""
    return 1 - (1 - evenly(resolves)) ** 2


CASES = (
    ("hurdles, and limits on limited stays", card, evenly),
    ("the same, re-solving more often late", card, later),
    ("hurdles alone", hurdles, evenly),
    ("nested booking limits alone", nested_limits, evenly),
    ("a booking limit on every stay", stay_limits, evenly),
)


def shares(plan: engine.Plan, rule, schedule, years: int) -> list[tuple[float, float]]:
    """The share of the bound and its standard error, with 0, 5 and 20 re-solves."""
    market, first = plan.market, plan.optimum
    problem, opening, most = market.problem, rule(market, first), most_demand(market.problem)

    def replan(share: float, left: np.ndarray) -> Controls:
        rest = remaining(problem, share, left)
        return rule(replace(market, problem=rest), separable.solve(rest, start=first.bid_prices, least=False))

    batches = np.array_split(np.arange(max(PLAIN_YEARS, years)), 8)
    plain = np.concatenate([run(problem, opening, draw_shoppers(most, batch, SEED)).margin for batch in batches])
    results = [(plain.mean(), standard_error(plain))]
    for resolves in (5, 20):
        shoppers = (draw_shoppers(most, [year], SEED) for year in range(years))
        margins = [run_resolving(problem, opening, replan, schedule(resolves), one).margin[0] for one in shoppers]
        added = margins - plain[:years]
        results.append((plain.mean() + added.mean(), np.hypot(standard_error(plain), standard_error(added))))
    return [(mean / first.upper_bound, error / first.upper_bound) for mean, error in results]


def standard_error(values: np.ndarray) -> float:
    return values.std(ddof=1) / np.sqrt(len(values))


def main(years: int = YEARS) -> int:
    if not RESORT.is_dir():
        sys.exit("The resort is not in ../shared/data.")
    plan, reached = engine.solve(engine.load(RESORT)), []
    print(f"Bound {plan.summary.upper_bound:,.0f}; {PLAIN_YEARS} years without re-solving, and {years} with.")
    print(f"{'acceptance rule':40}{'no re-solve':>16}{'5 re-solves':>16}{'20 re-solves':>16}")
    for name, rule, schedule in CASES:
        row = shares(plan, rule, schedule, years)
        print(f"{name:40}" + "".join(f"{f'{share:.2%} ± {100 * error:.2f}':>16}" for share, error in row), flush=True)
        reached.append(row[-1][0])
    return int(reached[0] < AIM)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
