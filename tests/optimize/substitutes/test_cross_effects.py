from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import engine
from engine.markets import build_market
from engine.optimize.solve import solve_problem
from engine.optimize.substitutes import concave, pure_pricing
from engine.optimize.substitutes.concavity import concavity_shift, curvature
from tests.optimize.cases import build, network_frames, seeds, typed
from tests.optimize.oracle import network_margin

KINDS = {
    "substitutes": {},
    "lopsided": {"lopsided": True, "cross": (0.1, 0.3)},
    "complements": {"cross": (-0.5, -0.05)},
    "mixed": {"cross": (-0.4, 0.3)},
    "no ceilings": {"ceilings": False, "cross": (-0.1, 0.2), "size": 3},
}


@pytest.mark.slow_cases
@pytest.mark.parametrize("kind", KINDS)
@seeds(quick=1, total=5)
def test_small_cases_agree_with_scip_on_the_papers_model(kind, seed):
    frames = network_frames(seed, **KINDS[kind])
    summary = engine.solve(build(frames)).summary
    assert summary.margin == pytest.approx(network_margin(frames), rel=1e-5)
    assert summary.status == "optimal"


@pytest.mark.parametrize("kind", ["substitutes", "lopsided", "complements"])
@seeds(quick=1, total=6)
def test_pure_pricing_agrees_with_scip_or_is_infeasible_for_both(kind, seed):
    frames = network_frames(seed, **KINDS[kind])
    if (best := network_margin(frames, rationing=False)) is None:
        with pytest.raises(engine.InputError, match="Pure pricing is infeasible"):
            engine.solve(build(frames), rationing=False)
    else:
        plan = engine.solve(build(frames), rationing=False)
        assert plan.summary.margin == pytest.approx(best, rel=1e-5)
        assert list(plan.rates.sales) == pytest.approx(list(plan.rates.demand))


@pytest.mark.slow_cases
@pytest.mark.parametrize("kind", ["lopsided", "complements", "mixed"])
@seeds(quick=1, total=5)
def test_without_scip_the_bound_is_true_and_no_proof_is_claimed_falsely(kind, seed):
    frames = network_frames(seed, **KINDS[kind])
    problem, best = build_market(build(frames)).problem, network_margin(frames)
    solution = solve_problem(problem, time_limit=0)
    assert "SCIP" not in solution.solver
    assert 0.95 * best <= problem.margin(solution.prices, solution.sales) <= best * (1 + 1e-5)
    assert solution.upper_bound >= best * (1 - 1e-5)


@seeds(quick=4, total=8)
def test_substitutes_are_denied_only_at_the_ceiling(seed):
    """Proposition 1."""
    plan = engine.solve(build(network_frames(seed, size=6, cross=(0, 0.15))))
    denied = plan.products[plan.products.sales < plan.products.demand]
    assert list(denied.rate) == pytest.approx(list(denied.ceiling))
    assert "SCIP" not in plan.summary.solver


@pytest.mark.parametrize("cross", [(0, 0), (0, 0.2)])
@seeds(quick=2, total=8)
def test_with_no_ceiling_both_pure_pricing_models_equal_the_joint_model(seed, cross):
    """Propositions 2 to 4."""
    prop = build(network_frames(seed, cross=cross, ceilings=False))
    joint, problem = engine.solve(prop).rates, build_market(prop).problem
    assert list(joint.sales) == pytest.approx(list(joint.demand))
    for prices, sales in (pure_pricing.in_prices(problem), pure_pricing.in_quantities(problem)):
        assert list(prices) == pytest.approx(list(joint.rate), rel=1e-6)
        assert list(sales) == pytest.approx(list(joint.sales), abs=1e-5)


def base_and_add_ons(seed):
    """P0 and P1 are substitutes on one resource. P2 and P3 have one each, and complement one or both of them."""
    frames, random = network_frames(seed), np.random.default_rng(seed)
    frames["products"]["ceiling"] = frames["products"]["rate"] * random.choice([1.1, 3], 4)
    frames["usage"] = pd.DataFrame({"product": ["P0", "P1", "P2", "P3"], "resource": ["R0", "R0", "R1", "R2"]})
    frames["resources"] = pd.DataFrame(
        {"resource": ["R0", "R1", "R2"], "capacity": random.integers([30, 1, 1], [90, 9, 40])}
    )
    pairs = {("P0", "P1"): 0.2, ("P0", "P2"): -0.8, ("P1", "P2"): -0.5, ("P1", "P3"): -0.6}
    effects = [(*ends, most * random.uniform(0.3, 1)) for pair, most in pairs.items() for ends in (pair, pair[::-1])]
    frames["cross_effects"] = pd.DataFrame(effects, columns=["product", "other_product", "cross_elasticity"])
    return frames


@pytest.mark.slow
@pytest.mark.parametrize("cases", [1, pytest.param(12, marks=pytest.mark.slow)])
def test_below_its_ceiling_a_product_or_one_of_its_complements_sells_all_its_demand(cases):
    """Proposition 5."""
    rationed_below_ceiling = 0
    for seed in range(cases):
        frames = base_and_add_ons(seed)
        plan = engine.solve(build(frames))
        assert plan.summary.status == "optimal", seed
        rows, complements = plan.products.set_index("product"), frames["cross_effects"].query("cross_elasticity < 0")
        served = rows.sales >= rows.demand - 1e-6
        for name in rows.index[~served & (rows.rate < rows.ceiling - 1e-6)]:
            assert served[complements.other_product[complements["product"] == name]].any(), (seed, name)
            rationed_below_ceiling += 1
    assert rationed_below_ceiling >= cases / 2


@seeds(quick=1, total=4)
def test_rationing_complements_never_earns_less_than_pure_pricing(seed):
    prop = build(network_frames(seed, cross=(-1.0, -0.3), size=2, ceilings=False))
    assert engine.solve(prop).summary.margin >= engine.solve(prop, rationing=False).summary.margin * (1 - 1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_any_prices_and_duals_give_a_true_bound_for_substitutes(seed):
    problem, random = build_market(build(network_frames(seed))).problem, np.random.default_rng(seed)
    best = solve_problem(problem)
    for _ in range(50):
        prices, bid_prices = random.uniform(problem.floor, problem.ceiling), best.bid_prices * random.uniform(0.9, 1.1)
        shares = concave.upper_bound(problem, np.zeros(4), prices, bid_prices, random.uniform(0, 400, 4))
        assert shares.sum() + bid_prices @ problem.capacity >= problem.margin(best.prices, best.sales) - 1e-6


@pytest.mark.parametrize("lopsided", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_concavity_test_agrees_with_the_eigenvalues(seed, lopsided):
    problem = build_market(build(network_frames(seed, cross=(0, 0.7), size=5, lopsided=lopsided))).problem
    matrix, shift = curvature(problem).toarray(), concavity_shift(problem)
    assert shift.any() == (np.linalg.eigvalsh(matrix).min() < 0)
    assert np.linalg.eigvalsh(matrix + np.diag(shift)).min() > -1e-9


@pytest.mark.slow_cases
@pytest.mark.parametrize("kind", ["substitutes", "complements"])
@pytest.mark.parametrize("capacity", [0, 15])
def test_bid_prices_are_the_worth_of_one_more_unit(kind, capacity):
    problem = build_market(build(network_frames(3, **KINDS[kind]))).problem
    plans = [replace(problem, capacity=np.array([500, capacity + step])) for step in (0, 1e-3)]
    solutions = [solve_problem(plan) for plan in plans]
    before, after = (problem.margin(solution.prices, solution.sales) for solution in solutions)
    assert list(solutions[0].bid_prices) == pytest.approx([0, (after - before) / 1e-3], abs=0.05)


PAIR = {"resources": "resource,capacity; R,1000", "usage": "product,resource; A,R; B,R"}


def test_a_product_with_no_price_that_leaves_it_demand_is_withdrawn():
    prop = typed(
        products="product,demand,rate,elasticity,floor,ceiling; A,10,100,2,200,220; B,10,100,1,50,150",
        cross_effects="product,other_product,cross_elasticity; A,B,0.1; B,A,0.1",
        **PAIR,
    )
    plan = engine.solve(prop)
    # With A held at 200, B's demand is 10 (2.1 - p / 100), which earns most at 105.
    assert list(plan.rates.rate) == pytest.approx([200, 105])
    assert list(plan.rates.sales) == pytest.approx([0, 10.5])
    assert list(plan.rates.status) == ["closed", "open"]
    assert any("Withdrawn" in warning and "A" in warning for warning in plan.summary.warnings)


def test_cross_effects_that_let_prices_rise_for_ever_are_refused():
    prop = typed(
        products="product,demand,rate,elasticity; A,10,100,1; B,10,100,1",
        cross_effects="product,other_product,cross_elasticity; A,B,1.5; B,A,1.5",
        **PAIR,
    )
    with pytest.raises(engine.InputError, match=r"rise for ever: A; B.*ceiling"):
        engine.solve(prop)


def test_effects_reach_across_segments_types_lengths_and_days():
    prop = typed(
        forecast="arrival,nights,segment,room_type,demand,rate; 2027-03-01,1,A,S,10,100; 2027-03-02,2,B,T,10,100",
        capacity="room_type,rooms; S,99; T,99",
        segments="segment,elasticity,floor_pct,ceiling_pct; A,1,10,300; B,1,120,120",
        cross_effects="segment,other_segment,room_type,other_room_type,arrival_shift,nights_shift,cross_elasticity;"
        "A,B,S,T,1,1,0.5",
    )
    # B is 20% up, so A's demand is 10 (2.1 - p / 100). The row acts in one direction only.
    rates = engine.solve(prop).rates
    assert list(rates.rate) == pytest.approx([105, 120])
    assert list(rates.demand) == pytest.approx([10.5, 8])


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("demands", "rooms", "effect"),
    [((10, 0.1), 3, 0.2), ((10, 0.1), 3, 0.6), ((1, 40), 30, 0.2)],
)
def test_stays_that_cannot_be_housed_are_priced_and_valued_at_the_ceiling(demands, rooms, effect):
    prop = typed(
        forecast="arrival,nights,segment,demand,rate;"
        f"2027-03-01,1,A,{demands[0]},100; 2027-03-01,1,B,{demands[1]},100;"
        "2027-03-01,2,A,5,100; 2027-03-01,2,B,5,100; 2027-03-02,1,A,5,100",
        capacity=f"date,rooms; 2027-03-01,{rooms}; 2027-03-02,0",
        segments="segment,elasticity; A,0.5; B,0.5",
        cross_effects=f"segment,other_segment,cross_elasticity; A,B,{effect}; B,A,{effect}",
    )
    # Both nights turn guests away at the ceiling of 130, so that is what one more room would bring on either.
    plan = engine.solve(prop)
    assert list(plan.rates.rate) == pytest.approx([130] * 5)
    assert list(plan.bid_prices.bid_price) == pytest.approx([130, 130], abs=0.01)
