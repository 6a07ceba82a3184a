import numpy as np
import pandas as pd
import pytest

import engine
from engine.editing.response import own_terms, set_by_ceiling, terms_by_product, typical, without_own_terms
from engine.tables import with_settings, with_tables
from tests.editing.inn import inn


def segments(a, b, **more):
    return pd.DataFrame({"segment": ["A", "B"], "elasticity": [a, b], **more})


def test_the_curve_loses_14_percent_for_10_on_the_rate_and_nets_off_costs():
    products = terms_by_product(inn(segments=segments(1.4, 1, cost=20, commission_pct=10)))
    curve = typical(products[products["segment_row"] == 0])
    assert curve.demand(np.array([100, 110, 200])) == pytest.approx([1, 0.86, 0])
    assert curve.margin(np.array([110])) == pytest.approx([0.86 * (99 - 20)])
    assert (curve.floor, curve.ceiling) == pytest.approx((70, 130))


@pytest.mark.parametrize("rounding", [None, 7])
def test_inelastic_demand_is_set_by_its_ceiling_alone(rounding):
    # With rooms to spare the best rate is 100 (1 + 1/e) / 2: 150 at 0.5, and 112.5 at 0.8, against a ceiling of 130.
    plan = engine.solve(with_settings(inn(segments=segments(0.5, 0.8)), round_to=rounding))
    assert set_by_ceiling(plan)[["name", "rates", "share", "elasticity"]].to_numpy().tolist() == [["A", 14, 1, 0.5]]


def test_a_ceiling_reached_because_the_hotel_is_full_or_by_contract_is_not_reported():
    plan = engine.solve(inn(rooms=1, segments=segments(0.8, 0)))
    assert plan.rates["rate"].max() == pytest.approx(130)
    assert set_by_ceiling(plan).empty


def test_forecast_rows_with_their_own_elasticity_are_counted_and_can_be_handed_back_to_the_grid():
    prop = inn()
    rows = prop.tables["forecast"]
    own = with_tables(prop, forecast=rows.assign(elasticity=np.where(rows["segment"] == "B", 3.0, np.nan)))
    assert own_terms(own) == {"elasticity": {"B": 14}}
    assert without_own_terms(own, "elasticity").digest == prop.digest
    assert own_terms(prop) == {}
