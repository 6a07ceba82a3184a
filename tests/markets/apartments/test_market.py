from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import engine
from engine import tables
from engine.markets.apartments.weeks import lease_ends
from tests.markets.apartments.buildings import START, building, seasonal, week

FIXED = [{"segment": "New lease", "elasticity": 0}, {"segment": "Renewal", "elasticity": 0}]


@pytest.mark.parametrize(
    ("move_in", "term", "last_day"),
    [("2027-01-04", 12, "2028-01-03"), ("2027-02-01", 1, "2027-02-28"), ("2027-01-31", 1, "2027-02-28")],
)
def test_a_lease_ends_on_the_day_before_its_anniversary(move_in, term, last_day):
    assert lease_ends(pd.DataFrame({"move_in": [pd.Timestamp(move_in)], "term": [term]}))[0] == pd.Timestamp(last_day)


def test_existing_leases_free_their_units_week_by_week():
    leases = [(number, 12, "New lease", 0, 1000) for number in range(5)]
    plan = engine.solve(building(leases, {"units": 10}, [(1, 2), (3, 3), (60, 4)]))
    assert plan.resources["available"].tolist() == [1, 3, 3, 6, 6]
    assert plan.resources["week"].tolist() == [week(number) for number in range(5)]


def test_turnover_and_vacancy_enter_the_rent_as_calculated_by_hand():
    # The null rent is 1,500. A new lease costs (1,200 - 365 x 4.8) / 12 = -46 a month, and a renewal -146.
    units = {"units": 1000, "make_ready_cost": 1200, "vacancy_cost": 7 * 4.8}
    segments = [{"segment": name, "elasticity": 2, "floor_pct": 10} for name in ("New lease", "Renewal")]
    prop = building([(0, 12, "New lease", 1, 1000), (0, 12, "Renewal", 1, 1000)], units, [(0, 5)], segments)
    plan = engine.solve(prop)
    assert plan.products["rate"].tolist() == pytest.approx([727, 677])
    assert plan.summary.revenue == pytest.approx(12 * (727 * 1.546 + 677 * 1.646))
    assert plan.summary.margin == pytest.approx(12 * (773 * 1.546 + 823 * 1.646), rel=1e-6)


@pytest.mark.slow_cases
@pytest.mark.parametrize("freed", [0, 3])
def test_a_new_resident_waits_for_make_ready_and_a_renewing_one_does_not(freed):
    units = {"units": 1, "make_ready_weeks": 2}
    for segment, first in (("New lease", freed + 2), ("Renewal", freed)):
        for number in (first - 1, first):
            leases = [(other, 12, segment, float(other == number), 1000) for other in range(8)]
            if number >= 0:
                sold = engine.solve(building(leases, units, [(freed, 1)], FIXED)).products["sales"].sum()
                assert sold == pytest.approx(float(number == first), abs=1e-6)


def test_the_renewal_column_beats_the_name():
    segments = [{"segment": "Staying", "renewal": "yes"}, {"segment": "Renewed flats", "renewal": "no"}]
    leases = [(0, 10, row["segment"], 1, 1000) for row in segments]
    plan = engine.solve(building(leases, {"units": 999, "make_ready_cost": 500}, [(0, 5)], segments))
    assert plan.products["cost"].tolist() == pytest.approx([0, 50], abs=1e-3)


def test_monthly_leases_follow_each_other_without_a_gap_or_an_overlap():
    forecast = pd.DataFrame({"move_in": pd.date_range("2027-01-01", periods=12, freq="MS")})
    forecast = forecast.assign(term=1, demand=5, rent=1000, elasticity=0)
    plan = engine.solve(tables.from_frames({"lease_forecast": forecast, "units": pd.DataFrame({"units": [3]})}))
    assert plan.products["sales"].tolist() == pytest.approx([3] * 12)


def most_held_on_one_day(plan, existing):
    products = plan.products
    days = pd.date_range(products["move_in"].min(), products["expires"].max()).to_numpy()[:, None]
    held = (products["move_in"].to_numpy() <= days) & (days <= products["expires"].to_numpy())
    return (held @ products["sales"].to_numpy() + (days <= existing.to_numpy()).sum(axis=1)).max()


def test_ten_units_sell_no_more_than_120_one_month_leases_in_a_year():
    leases = [(number, 1, "New lease", 100, 1000) for number in range(52)]
    plan = engine.solve(building(leases, {"units": 10}, segments=FIXED[:1]))
    # From Monday to Monday, a month takes five weeks, or four in February: 11 leases start in 52 weeks.
    assert 100 - 1e-6 <= plan.products["sales"].sum() <= 110 + 1e-6
    assert most_held_on_one_day(plan, pd.DatetimeIndex([])) == pytest.approx(10)


@pytest.mark.parametrize("step", ["3D", "7D", "10D", "SMS", "MS"])
def test_no_unit_holds_two_leases_on_one_day(step):
    random = np.random.default_rng(0)
    forecast = pd.DataFrame({"move_in": pd.date_range(START, periods=24, freq=step)}).merge(
        pd.DataFrame({"term": [1, 2, 3]}), how="cross"
    )
    existing = START + pd.to_timedelta(random.integers(0, 90, 8), "D")
    frames = {
        "lease_forecast": forecast.assign(demand=9, rent=random.uniform(900, 1100, len(forecast))),
        "units": pd.DataFrame({"units": [10]}),
        "expirations": pd.DataFrame({"date": existing}),
    }
    assert most_held_on_one_day(engine.solve(tables.from_frames(frames)), existing) == pytest.approx(10)


@pytest.mark.slow_cases
@pytest.mark.parametrize("seed", range(4))
def test_fixed_rents_earn_what_an_independent_linear_programme_finds(seed):
    random = np.random.default_rng(seed)
    leases = [
        (number, term, segment, random.uniform(0, 1), random.uniform(900, 1300))
        for number in range(30)
        for term in (2, 3, 7)
        for segment in ("New lease", "Renewal")
    ]
    ending = [(int(number), 1) for number in random.integers(0, 40, 18)]
    plan = engine.solve(
        building(leases, {"units": 20, "make_ready_weeks": 2}, ending, FIXED, max_expirations_per_month=5)
    )

    ends = [week(number) + pd.DateOffset(months=term) for number, term, *_ in leases]
    spans = [
        (7 * row[0] - 14 * (row[2] == "New lease"), (end - START).days) for row, end in zip(leases, ends, strict=True)
    ]
    rows = [[first <= number < last for first, last in spans] for number in range(-14, 490)]
    room = [20 - sum(7 * gone > number for gone, _ in ending) for number in range(-14, 490)]
    months = [(end - pd.Timedelta(days=1)).to_period("M") for end in ends]
    for month in set(months):
        rows.append([other == month for other in months])
        room.append(max(5 - sum((week(gone) - pd.Timedelta(days=1)).to_period("M") == month for gone, _ in ending), 0))
    gain = np.array([term * rent for _, term, _, _, rent in leases]) - plan.products["horizon_charge"].to_numpy()
    best = linprog(-gain, np.array(rows, float), room, bounds=[(0, row[3]) for row in leases])
    assert plan.summary.margin == pytest.approx(-best.fun, rel=1e-6)


def test_a_later_as_of_keeps_the_weeks():
    plan = engine.solve(seasonal(12, as_of=date(2027, 1, 13)))
    assert plan.resources["week"].iloc[0] == week(2)
    assert plan.resources["available"].iloc[0] == 6


def test_doubtful_rent_rolls_are_reported():
    def warnings(*args):
        return " ".join(engine.solve(building(*args)).summary.warnings)

    assert "every unit is taken as vacant" in warnings([(0, 12, "New lease", 1, 1000)], {"units": 9})
    assert "3 leases that ended before" in warnings([(0, 12, "New lease", 1, 1000)], {"units": 9}, [(-4, 3)])
    assert "5.0 against 2" in warnings([(0, 12, "Renewal", 5, 1000)], {"units": 9}, [(0, 2)])


def test_rounding_the_move_limit_and_overrides_hold():
    prop = seasonal(20, round_to=5, max_move_pct=2)
    published = prop.tables["lease_forecast"][prop.kind.product_keys].assign(rate=1500)
    overrides = pd.DataFrame([{"term": 6, "closed": True}, {"term": 9, "date_to": week(3), "rate": 1333}])
    rates = engine.solve(tables.with_tables(prop, published=published, overrides=overrides)).rates
    fixed = (rates["term"] == 9) & (rates["move_in"] <= week(3))
    assert rates.loc[fixed, "rate"].tolist() == [1333] * 4
    assert rates.loc[~fixed, "rate"].between(1470, 1530).all()
    assert (rates.loc[~fixed, "rate"] % 5 == 0).all()
    assert set(rates.loc[rates["term"] == 6, "status"]) == {"closed"}


def test_renewal_rents_can_follow_the_new_lease_rent():
    leases = [(number, 12, segment, 1, 1000) for number in range(8) for segment in ("New lease", "Renewal")]
    segments = [
        {"segment": "New lease", "elasticity": 3},
        {"segment": "Renewal", "elasticity": 2, "based_on": "New lease", "discount_pct": 4},
    ]
    plan = engine.solve(building(leases, {"units": 80}, [(number, 2) for number in range(38)], segments))
    rents = plan.rates.pivot(index="move_in", columns="segment", values="rate")
    assert rents["Renewal"].tolist() == pytest.approx((0.96 * rents["New lease"]).tolist())


def test_a_dearer_term_sends_demand_to_the_next_and_to_the_next_week():
    leases = [(number, term, "New lease", 1, 1000) for number in range(2) for term in (12, 13)]
    effects = pd.DataFrame({"term_shift": [1, 0], "move_in_shift": [0, 1], "cross_elasticity": [0.5, 0.25]})
    prop = tables.with_tables(building(leases, {"units": 150}, [(0, 3)]), cross_effects=effects)
    plan = engine.solve(prop)
    move = plan.products["rate"].to_numpy() / 1000 - 1
    assert plan.products["demand"][0] == pytest.approx(1 - 3 * move[0] + 0.5 * move[1] + 0.25 * move[2])
    assert plan.summary.status == "optimal"
