from dataclasses import replace

import numpy as np
import pytest

from engine.markets import build_market
from engine.optimize.daily.check import card_violations
from engine.optimize.daily.solve import solve_card
from engine.optimize.daily.surplus import Surplus
from tests.markets.daily.inn import TWO_TYPES, inn

# The cells are Direct, Firm and Member, each in Standard and Suite.
FAULTS = {
    "not the sum of its nights": ("prices", 0, 101),
    "derived rate, supplement or contract": ("rates", 2, 81),
    "outside its bounds": ("rates", 0, 60),
    "not rounded": ("rates", 0, 100.5),
    "out of order": ("rates", 1, 110),
    "no rate": ("rates", 4, np.nan),
    "what its restrictions say": ("min_nights", 0, 2),
    "closed stay has sales": ("closed", 0, True),
    "restriction by hand": ("closed_to_arrival", 5, False),
    "exceed demand": ("sales", 0, 11),
    "capacity is exceeded": ("sales", 1, 200),
}


@pytest.fixture(scope="module")
def case():
    prop = inn(
        {"round_to": 1},
        forecast="arrival,segment,room_type,demand,rate; 2027-03-01,Direct,Standard,10,100; "
        "2027-03-01,Direct,Suite,10,130; 2027-03-01,Firm,Standard,5,80; 2027-03-01,Member,Standard,5,90",
        capacity=TWO_TYPES,
        segments="segment,based_on,discount_pct,contract_rate; Direct,,,; Firm,,,80; Member,Direct,10,",
        rooms="room_type,upgrade_to,min_gap; Standard,Suite,20",
        overrides="segment,room_type,closed_to_arrival; Member,Suite,yes",
    )
    market = build_market(prop)
    return market.problem, market.daily.card, solve_card(market.problem, market.daily.card)


@pytest.mark.slow_cases
@pytest.mark.parametrize("fault", [None, *FAULTS])
def test_the_check_finds_each_fault_in_a_card(case, fault):
    problem, card, solved = case
    arrays = {"rates": card.cell_rates(solved.rates), "prices": solved.solution.prices, "sales": solved.solution.sales}
    arrays = {name: values.copy() for name, values in (arrays | vars(solved.restrictions)).items()}
    if fault:
        name, position, value = FAULTS[fault]
        arrays[name][position] = value
    solution = replace(solved.solution, prices=arrays.pop("prices"), sales=arrays.pop("sales"))
    rates, restrictions = arrays.pop("rates"), replace(solved.restrictions, **arrays)
    found = card_violations(problem, card, rates, restrictions, solved.bounds, solved.is_open, solution)
    assert fault in ", ".join(found) if fault else not found


def test_the_closed_form_behind_the_bound_is_the_most_on_a_fine_grid():
    draw = np.random.default_rng(0).uniform
    surplus = Surplus(
        draw(1, 3, 500), draw(0, 200, 500), draw(0, 30, 500), draw(-0.05, 0.3, 500).clip(0), np.zeros(500)
    )
    low, high, charge = draw(40, 100, 500), draw(100, 200, 500), draw(-20, 20, 500)
    on_grid = np.max([surplus.own(price) - charge * price for price in np.linspace(low, high, 2000)], axis=0)
    assert surplus.most(charge, low, high) == pytest.approx(on_grid, abs=1e-2)
