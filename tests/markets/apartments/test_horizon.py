import pandas as pd
import pytest

import engine
from engine import tables
from tests.markets.apartments.buildings import building, seasonal, week


def first_quarter(prop):
    rates = engine.solve(prop).rates
    return rates.loc[rates["move_in"] < rates["move_in"].min() + pd.Timedelta(weeks=13), "rate"].to_numpy()


def assert_alike(rents, others):
    """One rent may differ by a few per cent, because true days replace average months in the added weeks."""
    assert rents.mean() == pytest.approx(others.mean(), rel=0.01)
    assert rents == pytest.approx(others, rel=0.06)


@pytest.mark.slow_cases
@pytest.mark.parametrize(("weeks", "swing"), [(52, 0.6), (26, 0)])
def test_lengthening_the_horizon_barely_moves_the_first_quarters_rents(weeks, swing):
    short = first_quarter(seasonal(weeks, swing))
    for longer in (78, 156):
        assert_alike(first_quarter(seasonal(longer, swing)), short)


def test_a_steady_building_charges_each_later_week_its_worth_by_hand():
    # One unit in 52 falls free each week. Demand is 1 at 1,000 with an elasticity of 2, so one more week of a
    # unit is worth the marginal revenue, 12 x 500, over 52 weeks.
    leases = [(number, 12, "New lease", 1, 1000) for number in range(52)]
    segments = [{"segment": "New lease", "elasticity": 2}]
    products = engine.solve(building(leases, {"units": 52}, [(n, 1) for n in range(52)], segments)).products
    assert products["rate"].tolist() == pytest.approx([1000] * 52, rel=1e-3)
    assert (products["hurdle"] + products["horizon_charge"]).tolist() == pytest.approx([6000] * 52, rel=2e-3)
    assert products["horizon_charge"][0] < 6000 / 52  # only its last day lies after the forecast


def test_even_the_last_move_ins_are_priced_as_if_the_forecast_went_on():
    short, long = (engine.solve(seasonal(weeks)).rates["rate"].to_numpy() for weeks in (52, 104))
    assert_alike(short, long[: len(short)])


def test_weeks_before_as_of_still_tell_of_their_season():
    year, two_years = (first_quarter(seasonal(weeks, as_of=week(26).date())) for weeks in (52, 104))
    assert_alike(year, two_years)


def test_overrides_leave_the_charge_alone_so_that_their_cost_is_comparable():
    prop = seasonal(20)
    free = engine.solve(prop)
    closed = engine.solve(tables.with_tables(prop, overrides=pd.DataFrame([{"term": 12, "closed": True}])))
    assert closed.products["horizon_charge"].equals(free.products["horizon_charge"])
    assert closed.summary.margin < free.summary.margin
    assert any("net of a charge" in warning for warning in free.summary.warnings)


@pytest.mark.parametrize(("weeks", "warned"), [(26, True), (52, False)])
def test_a_forecast_too_short_to_value_the_later_weeks_is_warned_of(weeks, warned):
    warnings = " ".join(engine.solve(seasonal(weeks)).summary.warnings)
    assert (f"covers {weeks} weeks, less than a year" in warnings) == warned
