import pandas as pd
import pytest

import engine
from engine.editing.forecast import adjust_demand
from engine.kinds import APARTMENTS
from engine.plans.comparison import changed_assumptions, compare, margin_at_saved_rates
from engine.scope import Scope
from engine.tables import from_frames, with_settings, with_tables
from engine.tables.schema.examples import example_frames
from tests.editing.inn import inn

# With rooms to spare and no cost, the best rate is 100 (1 + 1/e) / 2. Each segment has 280 nights of demand.
LESS_ELASTIC = pd.DataFrame({"segment": ["A", "B"], "elasticity": [0.8, 2.0]})


@pytest.fixture(scope="module")
def saved():
    return engine.solve(inn(rooms=1000))


def test_a_lower_elasticity_raises_its_own_segment_and_is_named_as_a_changed_assumption(saved):
    what_if = engine.solve(inn(1000, segments=LESS_ELASTIC))
    moves = compare(saved, what_if).by("segment")
    assert moves["before"].tolist() == pytest.approx([100, 75])
    assert moves["change"].tolist() == pytest.approx([0.125, 0], abs=1e-6)
    assert (moves["up"].tolist(), moves["down"].tolist()) == ([14, 0], [0, 0])
    assert changed_assumptions(saved, what_if) == ["elasticities"]


def test_the_saved_rates_are_valued_under_the_what_ifs_assumptions(saved):
    what_if = engine.solve(inn(1000, segments=pd.DataFrame({"segment": ["A", "B"], "elasticity": [1.0, 1.0]})))
    assert margin_at_saved_rates(saved, what_if) == pytest.approx(280 * 100 + 280 * 1.25 * 75)
    assert what_if.summary.margin == pytest.approx(560 * 100)


def test_a_rule_changes_no_assumption_even_when_it_adds_rates(saved):
    what_if = engine.solve(with_settings(saved.inputs, round_to=10, complete_nights=3))
    comparison = compare(saved, what_if)
    assert changed_assumptions(saved, what_if) == []
    assert (comparison.added, comparison.removed) == (14, 0)


def test_a_change_of_mix_is_not_a_move_in_rates(saved):
    what_if = engine.solve(adjust_demand(saved.inputs, Scope(names={"segment": ["B"]}), 200))
    assert compare(saved, what_if).by("arrival")["change"].tolist() == pytest.approx([0] * 7, abs=1e-6)
    assert changed_assumptions(saved, what_if) == ["demand"]


def test_products_are_paired_by_their_keys_whatever_their_order(saved):
    fewer = engine.solve(with_tables(saved.inputs, forecast=saved.inputs.tables["forecast"].iloc[:0:-1]))
    comparison = compare(saved, fewer)
    assert not (comparison.pairs["up"] | comparison.pairs["down"]).any()
    assert (comparison.added, comparison.removed, changed_assumptions(saved, fewer)) == (0, 1, ["demand"])


def test_more_units_change_the_worth_of_weeks_past_the_horizon_but_no_assumption():
    building = from_frames(example_frames(APARTMENTS))
    leases = building.tables["lease_forecast"]
    building = with_tables(building, lease_forecast=leases.assign(demand=leases["demand"] * 2))
    units = building.tables["units"]
    before, after = (
        engine.solve(building),
        engine.solve(with_tables(building, units=units.assign(units=units["units"] + 9))),
    )
    assert not before.products["horizon_charge"].equals(after.products["horizon_charge"])
    assert changed_assumptions(before, after) == []
