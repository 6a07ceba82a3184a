import pytest

import engine
from engine import tables
from engine.analysis.explain import guardrails
from tests.analysis.hotels import day, one_night, random_hotel, solved, stay

OVERRIDES = [
    {"segment": "Direct", "date_from": day(1), "date_to": day(1), "rate": 70},
    {"segment": "Contract", "nights": 1, "closed": True},
]


def margin_at(rate):
    return rate * (30 - rate / 5)


@pytest.mark.slow_cases
@pytest.mark.parametrize(
    ("tables_", "guardrail", "gain"),
    [
        ({"forecast": [stay(floor=90)]}, "Floor", margin_at(85) - margin_at(90)),
        ({"forecast": [stay(floor=77)]}, "Floor", margin_at(75) - margin_at(77)),
        (
            {"segments": [{"segment": "All", "elasticity": 2, "floor_pct": 0, "ceiling_pct": 60}]},
            "Ceiling",
            margin_at(65) - margin_at(60),
        ),
        ({"overrides": [{"rate": 120}]}, "Override: fixed at 120.00", margin_at(75) - margin_at(120)),
        ({"overrides": [{"closed": True}]}, "Override: closed", margin_at(75)),
        (
            {"settings": {"max_move_pct": 10}, "published": [{"arrival": day(0), "rate": 100}]},
            "Move limit",
            margin_at(85) - margin_at(90),
        ),
    ],
)
def test_a_gain_matches_the_hand_calculation(tables_, guardrail, gain):
    costs = engine.guardrail_costs(one_night(100, **tables_))
    assert costs[["guardrail", "held", "gain"]].to_numpy().tolist() == [[guardrail, 1, pytest.approx(gain, abs=1e-3)]]


def test_the_default_ceiling_is_relaxed_where_no_segment_sets_one():
    # Two rooms sell out at 130, and at 135.
    costs = engine.guardrail_costs(solved(forecast=[stay()], capacity=[{"rooms": 2}]))
    assert costs["gain"].tolist() == pytest.approx([10])


def test_a_network_ranks_each_product():
    plan = solved(
        products=[
            {"product": name, "demand": 10, "rate": 100, "elasticity": 2, "floor": floor}
            for name, floor in (("A", 90), ("B", 120))
        ],
        resources=[{"resource": "r", "capacity": 100}],
        usage=[{"product": name, "resource": "r"} for name in "AB"],
    )
    costs = engine.guardrail_costs(plan, by_pct=10).set_index("applies_to")["gain"]
    assert list(costs.items()) == [
        ("B", pytest.approx(margin_at(110) - margin_at(120))),
        ("A", pytest.approx(margin_at(80) - margin_at(90))),
    ]


def edited_by_hand(prop):
    """Every guardrail of the random hotel, relaxed as a user would, by what the ranking calls it."""
    segments, overrides = (
        prop.tables["segments"].fillna({"floor_pct": 70, "ceiling_pct": 130}),
        prop.tables["overrides"],
    )
    for name in ("Direct", "Agency"):
        for side, step in (("floor", -5), ("ceiling", 5)):
            pct = segments[f"{side}_pct"] + step * (segments["segment"] == name)
            yield (side.capitalize(), name), tables.with_tables(prop, segments=segments.assign(**{f"{side}_pct": pct}))
    yield ("Override: fixed at 70.00", "Direct, Tue 2 Mar 2027"), tables.with_tables(prop, overrides=overrides[1:])
    yield ("Override: closed", "Contract, 1 night"), tables.with_tables(prop, overrides=overrides[:1])


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "settings"), [(0, {}), (1, {"round_to": 5})])
def test_the_ranking_agrees_with_solving_edited_tables(seed, settings):
    costs = engine.guardrail_costs(engine.solve(random_hotel(seed, settings=settings, overrides=OVERRIDES)))
    assert costs["gain"].is_monotonic_decreasing
    gains = costs.set_index(["guardrail", "applies_to"])["gain"].to_dict()
    prop = random_hotel(seed, overrides=OVERRIDES)
    before = engine.solve(prop).summary.margin
    for name, edited in edited_by_hand(prop):
        assert gains.pop(name, 0) == pytest.approx(engine.solve(edited).summary.margin - before, abs=0.01), name
    assert not gains


def test_estimates_are_marked_and_never_below_the_gain(monkeypatch):
    plan = engine.solve(random_hotel(0, overrides=OVERRIDES))
    exact = engine.guardrail_costs(plan)
    monkeypatch.setattr(guardrails, "MOST_SOLVED", 1)
    both = engine.guardrail_costs(plan).merge(exact, on=["guardrail", "applies_to"], suffixes=("", "_exact"))
    assert both["solved"].sum() == 1 < len(both)
    assert (both["gain"] >= both["gain_exact"] - 0.01).all()


def test_nothing_is_ranked_when_no_guardrail_holds_a_rate():
    assert engine.guardrail_costs(one_night(10)).empty


@pytest.mark.parametrize("by_pct", [0, -5, 101, float("nan")])
def test_a_senseless_step_is_refused(by_pct):
    with pytest.raises(engine.RackrateError, match="more than 0%"):
        engine.guardrail_costs(one_night(10), by_pct)
