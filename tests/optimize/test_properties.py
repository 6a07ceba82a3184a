"""What must hold for any hotel with independent demand, on seeded cases."""

import numpy as np
import pandas as pd
import pytest

import engine
from tests.optimize.cases import build, hotel_frames, seeds
from tests.optimize.oracle import hotel_margin

KEYS = ["arrival", "nights", "segment", "room_type"]


def solved(frames, **options):
    return engine.solve(build(frames), **options)


def with_rooms(frames, row, extra):
    rooms = frames["capacity"]["rooms"].astype(float)
    rooms[row] += extra
    return {**frames, "capacity": frames["capacity"].assign(rooms=rooms)}


@seeds(quick=3, total=8)
def test_plans_are_feasible_and_deny_demand_only_at_the_ceiling(seed):
    frames = hotel_frames(seed, days=5, lengths=3)
    plan = solved(frames)
    rows = plan.rates.merge(frames["forecast"], on=KEYS, suffixes=("", "_given")).merge(
        frames["segments"], on="segment"
    )
    floor, ceiling = (
        rows.rate_given * np.where(rows.elasticity > 0, rows[pct] / 100, 1) for pct in ("floor_pct", "ceiling_pct")
    )
    demand = (rows.demand_given * (1 - rows.elasticity * (rows.rate / rows.rate_given - 1))).clip(lower=0)
    assert rows.rate.between(floor - 1e-9, ceiling + 1e-9).all()
    assert list(rows.demand) == pytest.approx(list(demand), abs=1e-9)
    assert rows.sales.between(0, rows.demand).all()
    denied = rows.sales < rows.demand
    assert list(rows.rate[denied]) == pytest.approx(list(ceiling[denied]), rel=1e-12)
    assert (rows.status[denied] != "open").all()
    for night, rooms in frames["capacity"].groupby("date")["rooms"]:
        staying = rows[(rows.arrival <= night) & (night < rows.arrival + pd.to_timedelta(rows.nights, "D"))]
        assert staying.sales.sum() <= rooms.sum() + 1e-6
        assert staying.sales[staying.room_type == "Suite"].sum() <= rooms.iloc[1] + 1e-6
    margin = (rows.nights * (rows.rate * (1 - rows.commission_pct / 100) - rows.cost) * rows.sales).sum()
    assert plan.summary.margin == pytest.approx(margin)
    assert plan.summary.status == "optimal"
    assert plan.summary.baseline_margin <= margin + 1e-6


@seeds(quick=3, total=8)
def test_no_rate_is_limited_by_noise(seed):
    limited = solved(hotel_frames(seed, days=5, lengths=3, whole=True)).rates.query("status == 'limited'")
    assert ((limited.sales > 1e-5) & (limited.demand - limited.sales > 1e-5)).all()


@seeds(quick=3, total=8)
def test_more_capacity_never_lowers_the_margin(seed):
    frames = hotel_frames(seed)
    assert solved(with_rooms(frames, seed % 6, 3)).summary.margin >= solved(frames).summary.margin - 1e-6


@pytest.mark.slow
@seeds(quick=1, total=4)
def test_bid_prices_lie_between_the_finite_differences(seed):
    frames, step = hotel_frames(seed), 1e-3
    plan = solved(frames)
    for row, bid_price in enumerate(plan.bid_prices["bid_price"]):
        gain = (solved(with_rooms(frames, row, step)).summary.margin - plan.summary.margin) / step
        assert bid_price >= gain - 1e-3
        if frames["capacity"]["rooms"][row] > 0:
            assert (
                bid_price <= (plan.summary.margin - solved(with_rooms(frames, row, -step)).summary.margin) / step + 1e-3
            )


@seeds(quick=3, total=8)
def test_with_one_night_stays_the_bid_price_is_the_worth_of_one_more_room(seed):
    frames, step = hotel_frames(seed, days=1, lengths=1, segments=("A", "B", "C"), whole=True), 1e-4
    plan = solved(frames)
    gains = [(solved(with_rooms(frames, row, step)).summary.margin - plan.summary.margin) / step for row in (0, 1)]
    assert list(plan.bid_prices["bid_price"]) == pytest.approx(gains, abs=0.05)


def assert_same_plan(one, other, scale=1.0):
    rates = [plan.rates.sort_values(KEYS, ignore_index=True) for plan in (one, other)]
    assert list(rates[0].status) == list(rates[1].status)
    assert list(rates[0].rate * scale) == pytest.approx(list(rates[1].rate), rel=1e-6)
    assert list(rates[0].sales) == pytest.approx(list(rates[1].sales), abs=1e-4)
    assert list(one.bid_prices.bid_price * scale) == pytest.approx(list(other.bid_prices.bid_price), abs=1e-4 * scale)
    assert list(one.protection.booking_limit) == pytest.approx(list(other.protection.booking_limit), abs=1e-3)
    assert one.summary.margin * scale == pytest.approx(other.summary.margin, rel=1e-9)


@pytest.mark.slow_cases
@seeds(quick=3, total=8)
@pytest.mark.parametrize("scale", [1000, 0.001])
def test_the_currencys_scale_changes_nothing_else(seed, scale):
    frames = hotel_frames(seed)
    scaled = {
        "forecast": frames["forecast"].assign(rate=frames["forecast"].rate * scale),
        "segments": frames["segments"].assign(cost=frames["segments"].cost * scale),
    }
    assert_same_plan(solved(frames), solved(frames | scaled), scale)


@seeds(quick=3, total=8)
def test_row_order_changes_nothing(seed):
    frames = hotel_frames(seed)
    assert_same_plan(
        solved(frames), solved({name: frame.sample(frac=1, random_state=seed) for name, frame in frames.items()})
    )


@seeds(quick=1, total=4)
def test_small_hotels_agree_with_scip_on_the_papers_model(seed):
    frames = hotel_frames(seed + 2, days=2, segments=("Direct",))  # the oracle needs over a minute for seeds 0 and 1
    assert solved(frames).summary.margin == pytest.approx(hotel_margin(frames), rel=1e-5, abs=1e-3)


@pytest.mark.slow
@seeds(quick=1, total=5)
def test_starting_from_an_earlier_plan_changes_no_figure(seed):
    frames = hotel_frames(seed, whole=False)
    earlier = solved(frames)
    for edit in ({"elasticity": 1.7}, {"cost": 33}, {"commission_pct": 22}):
        edited = frames | {"segments": frames["segments"].assign(**edit)}
        warm, cold = solved(edited, start=earlier), solved(edited)
        assert_same_plan(warm, cold)
        assert warm.summary.baseline_margin == pytest.approx(cold.summary.baseline_margin)
    for edited in (with_rooms(frames, 0, 4), frames | {"rooms": frames["rooms"].iloc[:0]}):
        assert solved(edited, start=earlier).summary.baseline_margin == pytest.approx(
            solved(edited).summary.baseline_margin
        )
