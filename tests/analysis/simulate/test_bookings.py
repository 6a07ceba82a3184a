import numpy as np
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

from engine.analysis.simulate.bookings import Stock, take_bookings
from engine.optimize.problem import house

YEARS, NIGHTS = 3, 3
CHAIN = np.array([2, 2, 3, -1])  # two types upgrade to a third, and that to a fourth


def first_come(stock, capacity, footprints):
    """Accept each request if the optimiser's own check finds room for it and for all before it."""
    load, accepted = np.zeros(len(capacity)), []
    for needs in stock.usage.toarray().T[footprints]:
        accepted.append(bool((house(load + needs, capacity, stock.upgrade_to) <= capacity + 1e-9).all()))
        load += needs * accepted[-1]
    return accepted, capacity - house(load, capacity, stock.upgrade_to)


def hotel(random):
    upgrade_to = np.concatenate([np.where(CHAIN < 0, -1, CHAIN + 4 * night) for night in range(NIGHTS)])
    stays = np.triu(np.ones((NIGHTS, NIGHTS)))
    usage = np.kron(np.hstack([stays, stays.T, np.eye(NIGHTS)]), np.eye(4))
    return Stock(sp.csc_array(usage), upgrade_to), random.integers(0, 5, len(usage)).astype(float)


def network(random):
    return Stock(sp.csc_array(random.choice([0, 0, 0.4, 1, 3], (4, 7))), np.full(4, -1)), random.uniform(0, 15, 4)


@given(st.integers(0, 10**6), st.sampled_from([hotel, network]), st.integers(1, 4))
def test_a_request_is_refused_exactly_when_it_would_oversell(seed, make, stretches):
    random = np.random.default_rng(seed)
    stock, capacity = make(random)
    count = random.integers(0, 90)
    year, footprint = np.sort(random.integers(YEARS, size=count)), random.integers(stock.usage.shape[1], size=count)
    stretch = random.integers(stretches, size=count)
    accepted, left = np.zeros(count, bool), stock.opening(capacity, YEARS)
    for now in (stretch == number for number in range(stretches)):
        accepted[now], left = take_bookings(stock, left, year[now], footprint[now])

    assert left.min() >= -1e-9
    in_order = np.argsort(stretch, kind="stable")
    for number in range(YEARS):
        requests = in_order[year[in_order] == number]
        expected, expected_left = first_come(stock, capacity, footprint[requests])
        assert accepted[requests].tolist() == expected
        np.testing.assert_allclose(left[:, number], expected_left, atol=1e-9)


def test_two_half_rooms_house_nobody():
    stock = Stock(sp.csc_array(np.eye(2)), np.array([1, -1]))
    accepted, _ = take_bookings(stock, stock.opening(np.array([1.5, 0.5]), 1), np.zeros(3, int), np.zeros(3, int))
    assert accepted.tolist() == [True, False, False]
