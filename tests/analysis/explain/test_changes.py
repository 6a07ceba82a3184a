import numpy as np
import pytest

import engine
from engine import tables
from engine.analysis.explain.mixed_inputs import CAUSES, mix_inputs
from engine.demos import load_demo
from tests.analysis.hotels import day, nightly, one_night, random_hotel, random_network, stay
from tests.markets.apartments.buildings import seasonal


def causes(before, after):
    return engine.explain_changes(before, after)[list(CAUSES)].iloc[0].to_dict()


def only(**moves):
    return pytest.approx(dict.fromkeys(CAUSES, 0) | moves, abs=1e-4)


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"forecast": [stay(demand=20)]}, only(forecast=25)),  # 10 rooms: 150 - 10 x 50 / demand
        ({"capacity": nightly(10, booked=4)}, only(on_the_books=20)),
        ({"forecast": [stay(demand=10, elasticity=0.5)]}, only(elasticities=50)),
        ({"forecast": [stay(ceiling=95)]}, only(rules=-5)),
        ({"forecast": [stay(cost=70)]}, only(rules=10)),
        ({"overrides": [{"rate": 130}]}, only(rules=30)),
        ({"settings": {"round_to": 10, "round_ending": 3}}, only(rules=3)),
        ({}, only()),
    ],
)
def test_a_single_change_gets_the_whole_move(change, expected):
    assert causes(one_night(10), one_night(10, **change)) == expected


def test_two_causes_share_their_interaction_equally():
    # From 100: more demand alone gives 125, fewer rooms alone 120, and both 135.
    after = one_night(10, forecast=[stay(demand=20)], capacity=nightly(10, booked=4))
    assert causes(one_night(10), after) == only(forecast=(25 + 15) / 2, on_the_books=(20 + 10) / 2)


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("near", "expected"), [({"elasticity": 1}, only(elasticities=25)), ({"floor_pct": 90}, only(rules=15))]
)
def test_entering_a_band_of_days_left_counts_as_the_term_that_differs(near, expected):
    far = {"segment": "All", "elasticity": 2}
    segments = [far, far | {"days_left_to": 5} | near]
    before, after = (one_night(100, {"as_of": day(-left).date()}, segments=segments) for left in (6, 5))
    assert causes(before, after) == expected


def revised(prop, seed):
    """A day later, with every group of inputs changed, some stays gone and the first night's capacity deleted."""
    random, (forecast, capacity, segments) = (
        np.random.default_rng(seed),
        (prop.tables[name] for name in ("forecast", "capacity", "segments")),
    )
    forecast = forecast[forecast["arrival"] > day(0)].sample(frac=0.8, random_state=seed)
    return tables.with_settings(
        tables.with_tables(
            prop,
            forecast=forecast.assign(demand=forecast["demand"] * random.uniform(0.5, 1.5, len(forecast))),
            capacity=capacity[capacity["date"] > day(0)].assign(booked=2),
            segments=segments.assign(elasticity=segments["elasticity"] * 1.2, ceiling_pct=125),
        ),
        as_of=day(1).date(),
        round_to=1,
        complete_nights=2,
    )


@pytest.mark.slow
def test_the_parts_sum_to_the_move_when_dates_and_products_differ():
    before, after = engine.solve(random_hotel(0)), engine.solve(revised(random_hotel(0), 0))
    split, back = engine.explain_changes(before, after), engine.explain_changes(after, before)
    keys = before.inputs.kind.product_keys
    both = after.rates.merge(before.rates, on=keys, suffixes=("", "_before"))
    assert split[keys].reset_index(drop=True).equals(both[keys])
    assert split[list(CAUSES)].sum(axis=1).to_numpy() == pytest.approx(both["rate"] - both["rate_before"], abs=1e-9)
    assert (split[list(CAUSES)].abs().max() > 0.1).all()
    mirrored = split.merge(back, on=keys)
    for cause in CAUSES:
        assert mirrored[f"{cause}_x"].to_numpy() == pytest.approx(-mirrored[f"{cause}_y"], abs=1e-3)


@pytest.mark.slow_cases
@pytest.mark.parametrize("make", [load_demo, lambda: random_network(0, 0.3), lambda: seasonal(weeks=12)])
def test_a_plan_blended_with_itself_has_its_own_rates(make):
    plan = engine.solve(make())
    again = engine.solve(mix_inputs(plan, plan, plan, plan))
    assert again.rates["rate"].to_numpy() == pytest.approx(plan.rates["rate"], rel=1e-6)


def test_a_network_may_lose_a_product():
    prop = random_network(1, 0.3)
    rows = {name: prop.tables[name] for name in ("products", "usage", "cross_effects")}
    fewer = tables.with_tables(prop, **{name: table[~table.isin(["Z"]).any(axis=1)] for name, table in rows.items()})
    split = engine.explain_changes(engine.solve(prop), engine.solve(fewer))
    assert split["product"].tolist() == list("VWXY")
    assert split[list(CAUSES)].sum(axis=1).to_numpy() == pytest.approx(split["after"] - split["before"])
    assert split[["on_the_books", "rules"]].to_numpy() == pytest.approx(0, abs=1e-4)


def test_more_existing_leases_count_as_on_the_books():
    prop = seasonal(weeks=12)
    later = prop.tables["expirations"].assign(date=lambda table: table["date"] + np.timedelta64(14, "D"))
    split = engine.explain_changes(engine.solve(prop), engine.solve(tables.with_tables(prop, expirations=later)))
    assert split["on_the_books"].abs().max() > 1
    assert split["on_the_books"].to_numpy() == pytest.approx(split["after"] - split["before"])


def test_plans_with_nothing_in_common_have_no_moves():
    assert engine.explain_changes(one_night(5), one_night(5, forecast=[stay(nights=2)])).empty


def test_plans_of_different_kinds_are_refused():
    with pytest.raises(engine.RackrateError, match="different kinds"):
        engine.explain_changes(one_night(5), engine.solve(random_network(0)))
