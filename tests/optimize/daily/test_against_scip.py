import pandas as pd
import pytest

import engine
from tests.optimize.cases import build
from tests.optimize.daily.scip_card import best_margin, seeded_hotel

QUICK = (8, 17)
SLOW = (0, 2, 3, 5, 6, 7, 9, 11, 15, 18, 21)


@pytest.mark.parametrize("seed", [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in SLOW)])
def test_the_card_is_within_half_a_percent_of_scip_and_its_bound_is_true(seed):
    tables = seeded_hotel(seed)
    best, bound = best_margin(tables)
    summary = engine.solve(
        build({name: pd.DataFrame(rows) for name, rows in tables.items()}, rate_card="daily")
    ).summary
    assert 0.995 * best <= summary.margin <= bound * (1 + 1e-4)
    assert summary.upper_bound >= best * (1 - 1e-6)
