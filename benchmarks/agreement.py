"""How often the Newton solver hands over to PIQP, and how far their margins differ: python -m benchmarks.agreement"""

import argparse

import numpy as np
import scipy.sparse as sp

from engine.optimize.independent import separable
from engine.optimize.problem import Problem
from engine.optimize.solvers.backend import LIBRARY_SOLVERS


def random_problem(seed: int) -> Problem:
    """A small hotel with ties, fixed rates, sold-out nights, upgrades, and rates anywhere from 1 to 10 million."""
    random = np.random.default_rng(seed)
    days, types, size = random.integers(2, 15), random.integers(1, 4), random.integers(5, 400)
    arrival, nights, room_type = (
        random.integers(0, days, size),
        random.integers(1, 5, size),
        random.integers(0, types, size),
    )
    footprint = np.arange(size)
    if seed % 3 == 0:  # many products on few stays, which are sifted
        stays = size // 20 + 1
        arrival, nights, room_type, footprint = arrival[:stays], nights[:stays], room_type[:stays], footprint % stays
    night = np.arange(days)[:, None]
    staying = (arrival <= night) & (night < arrival + nights)
    usage = np.vstack([staying & (room_type == kind) for kind in range(types)]).astype(float)

    whole, wide = random.random() < 0.5, random.random() < 0.25
    level = 10 ** (random.uniform(0, 6.6, size) if wide else random.uniform(0, 6.6))
    rate = level * (random.choice([1, 1.5, 2], size) if whole else random.uniform(1, 2.5, size))
    forecast = 1.0 * random.integers(0, 5, size) if whole else random.gamma(1, 2, size)
    elasticity = random.choice([0, 0.5, 1, 2, 4], size)
    capacity = np.round(usage[:, footprint] @ forecast * random.uniform(0.2, 1.3, len(usage))) * (
        random.random(len(usage)) > 0.1
    )
    upgrade_to = np.arange(len(usage)) + days
    return Problem(
        reference=rate,
        forecast=forecast,
        elasticity=elasticity,
        net_periods=nights[footprint] * random.choice([1, 0.85], size),
        cost=nights[footprint] * level * random.choice([0, 0.25], size),
        floor=rate * np.where(elasticity > 0, 0.7, 1),
        ceiling=rate * np.where(elasticity > 0, random.choice([1.3, 2]), 1),
        footprint=footprint,
        usage=sp.csc_array(usage),
        capacity=capacity,
        upgrade_to=np.where(upgrade_to < len(usage), upgrade_to, -1),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000)
    fallbacks, worst = [], 0.0
    for seed in range(cases := parser.parse_args().cases):
        problem = random_problem(seed)
        ours = separable.solve(problem, solvers=(separable.NEWTON, *LIBRARY_SOLVERS), least=False)
        theirs = separable.solve(problem, solvers=LIBRARY_SOLVERS, least=False)
        margins = [problem.margin(solution.prices, solution.sales) for solution in (ours, theirs)]
        worst = max(worst, abs(margins[0] - margins[1]) / max(margins[1], 1))
        if ours.solver != "Newton":
            fallbacks.append(seed)
    print(f"{len(fallbacks)} of {cases} cases fell back (seeds {fallbacks}). Margins differ by at most {worst:.1e}.")


if __name__ == "__main__":
    main()
