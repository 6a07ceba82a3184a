"""What holds for any mix of rules, overrides, derived and contract rates, rounding, move limits and complete cards."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import engine
from engine import history
from tests.exports.cases import MONDAY, export, run
from tests.optimize.cases import build

KEYS = ["arrival", "nights", "segment", "room_type"]
CELLS = pd.DataFrame(product(pd.date_range(MONDAY, periods=2), [1, 2], ["BAR", "Member", "Firm"], "AB"), columns=KEYS)
SEEDS = range(8)
NOISE = 1e-5


def hotel(seed):
    """Its tables and its settings. A is upgraded to B, and Firm has a contract."""
    random = np.random.default_rng(seed)

    def maybe(value, chance=0.5):
        return value if random.random() < chance else None

    def some_cells(share, spread):
        cells = CELLS[(random.random(len(CELLS)) < share) | (CELLS.index < 2)]
        level = np.where(cells["room_type"] == "A", 100, 130) * np.where(cells["segment"] == "BAR", 1, 0.9)
        return cells.assign(
            rate=(level * random.uniform(1 - spread, 1 + spread, len(cells))).round(random.choice([0, 2]))
        )

    forecast = some_cells(random.choice([0.5, 1]), random.choice([0.03, 0.2]))
    forecast = pd.concat([forecast, CELLS[2:6].assign(rate=[90, 117] * 2)]).drop_duplicates(KEYS)
    capacity = pd.DataFrame(product(pd.date_range(MONDAY, periods=3), "AB"), columns=["date", "room_type"])
    derived = {"based_on": "BAR", "discount_pct": 10}
    segments = [
        {"segment": "BAR", "elasticity": random.choice([0.5, 1.2, 4]), "cost": 10},
        {"segment": "Member", "elasticity": random.choice([0, 1, 3]), **(maybe(derived, 0.6) or {"elasticity": 2})},
        {"segment": "Firm", "elasticity": 0},
    ]
    overrides = [
        {
            "segment": maybe(random.choice(["BAR", "Member", "Firm"]), 0.8),
            "room_type": maybe(random.choice(["A", "B"]), 0.8),
            "nights": maybe(random.choice([1, 2])),
            **random.choice(
                [{"closed": True}, *({name: random.integers(85, 150)} for name in ("rate", "floor", "ceiling"))]
            ),
        }
        for _ in range(random.integers(3))
    ]
    frames = {
        "forecast": forecast.assign(demand=random.choice([0, 1, 3, 7.5], len(forecast))),
        "capacity": capacity.assign(rooms=12, booked=random.choice([0, 6, 12], len(capacity))),
        "segments": pd.DataFrame(segments),
        "rooms": pd.DataFrame([{"room_type": "A", "upgrade_to": "B", "min_gap": maybe(random.choice([10, 25]))}]),
        "overrides": pd.DataFrame(
            overrides, columns=["segment", "room_type", "nights", "rate", "floor", "ceiling", "closed"]
        ),
        "published": some_cells(0.8, random.choice([0.02, 0.15])),
    }
    settings = {
        "rate_card": maybe("nightly", 0.25),
        "longer_stay_costs_more": maybe("yes"),
        "complete_nights": maybe(2, 0.7),
        "max_move_pct": maybe(random.choice([3, 10, 25])),
        "rule_conflicts": maybe("widen", 0.8),
        **(maybe(random.choice([{"round_to": 1}, {"round_to": 5}, {"round_to": 10, "round_ending": 9}])) or {}),
    }
    settings = {name: value for name, value in settings.items() if value is not None}
    return frames, {"name": "Inn", "currency": "EUR", "time_limit_seconds": 0.01, **settings}


def solved(frames, settings):
    """None where the rules conflict, which is the only error that valid tables may bring."""
    prop = build(frames, **settings)
    try:
        return engine.solve(prop)
    except engine.InputError as error:
        assert "cannot hold together" in str(error)
        return None


def over_a_full_night(frames, rates):
    left = frames["capacity"].eval("left = rooms - booked").pivot(index="date", columns="room_type", values="left")
    left["A"] += left["B"]
    stays = zip(rates["arrival"], rates["nights"], rates["room_type"], strict=True)
    return np.array([left[room][day:].head(nights).min() <= 0 for day, nights, room in stays])


def assert_keeps_every_rule(frames, settings, rates, plan):
    """Worked out from the tables. Only which bounds were widened is taken from the plan, and must be warned of."""
    assert (rates.loc[over_a_full_night(frames, rates), "status"] == "closed").all()
    every = rates.set_index(KEYS)["rate"]
    cells = plan.products.set_index(KEYS).loc[every.index]
    low, high = np.zeros(len(rates)), np.full(len(rates), np.inf)
    for override in frames["overrides"].to_dict("records"):
        covered = np.ones(len(rates), bool)
        for key in KEYS[1:]:
            covered &= pd.isna(override[key]) | (rates[key] == override[key]).to_numpy()
        least, most = (np.fmax(override["rate"], override[side]) for side in ("floor", "ceiling"))
        low, high = (np.where(covered, np.fmin(np.fmax(bound, least), most), bound) for bound in (low, high))
    assert every.between(low - NOISE, high + NOISE).all()

    contract = (rates["segment"] == "Firm").to_numpy()
    assert every[contract].tolist() == pytest.approx(cells["reference_rate"].clip(low, high)[contract].tolist())
    card, warnings = every[~contract], " ".join(plan.summary.warnings)
    if pd.notna(gap := frames["rooms"]["min_gap"][0]):
        assert not (card.unstack("room_type").eval("B - A") < gap - NOISE).any()
    if derived := "based_on" in frames["segments"]:
        assert not (card.unstack("segment").eval("abs(Member - 0.9 * BAR)") > NOISE).any()
    one, two = card.unstack("nights").reindex(columns=[1, 2]).to_numpy().T
    if "rate_card" in settings:
        assert not (np.abs(one - two) > NOISE).any()
    elif "longer_stay_costs_more" in settings:
        assert not (2 * two < one - NOISE).any()

    if "max_move_pct" in settings:
        before = frames["published"].set_index(KEYS)["rate"].reindex(every.index)
        move = before * settings["max_move_pct"] / 100
        beyond = ((every - before).abs() > move + NOISE) & ~contract
        overridden = (low > before + move) | (high < before - move)
        excused = overridden | (cells[["floor_from", "ceiling_from"]] == "widened").any(axis=1) & (
            "widened" in warnings
        )
        assert not (beyond & ~excused).any() or "(max_move_pct) conflicts" in warnings
    if "round_to" in settings and "Not rounded" not in warnings:
        own = ~contract & (cells["floor"] < cells["ceiling"]) & ~(derived & (rates["segment"] == "Member").to_numpy())
        steps = (every[own] - settings.get("round_ending", 0)) / settings["round_to"]
        assert np.allclose(steps, steps.round())


@pytest.mark.slow_cases
@pytest.mark.parametrize("seed", SEEDS)
def test_valid_tables_give_a_card_that_keeps_every_rule_or_a_named_conflict(seed):
    frames, settings = hotel(seed)
    if plan := solved(frames, settings):
        assert_keeps_every_rule(frames, settings, plan.rates, plan)
        assert all(engine.explain(plan, row).sentence for row in range(seed % 6, len(plan.rates), 6))


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[:4])
def test_a_bound_that_every_rate_already_keeps_changes_nothing(seed):
    frames, settings = hotel(seed)
    if plan := solved(frames, settings):
        rates = plan.products[["rate", "unrounded_rate"]]
        kept = pd.DataFrame([{"floor": rates.min(axis=None) - 10}, {"ceiling": rates.max(axis=None) + 10}])
        bounded = solved(
            {**frames, "overrides": pd.concat([frames["overrides"], kept[kept > 0].dropna(how="all")])}, settings
        )
        assert bounded.summary.margin == pytest.approx(plan.summary.margin, rel=1e-5)
        assert bounded.rates["rate"].tolist() == pytest.approx(plan.rates["rate"].tolist(), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, 4])
def test_every_export_keeps_every_rule_and_sells_nothing_over_a_full_night(seed, monkeypatch):
    monkeypatch.setattr("engine.exports.channels.BOOKING_DAYS_AHEAD", (-36_500, 36_500))
    frames, settings = hotel(seed)
    del frames["published"]
    settings.pop("max_move_pct", None)
    if not solved(frames, settings):
        return
    # The first morning has rooms on every night, so the second must close what the first opened.
    run(build({**frames, "capacity": frames["capacity"].assign(booked=0)}, **settings))
    number = run(build(frames, **settings))
    card = history.published_card(number).rates
    for rates in (card, export(number, "csv").rows, export(number, "xlsx").rows):
        assert_keeps_every_rule(frames, settings, rates, history.open_run(number))
    assert history.implied_by_card(history.open_review(number)).warnings(history.run_info(number).kind) == []

    patterns = export(number, "fplos").rows.set_index(["arrival", "segment", "room_type"])["fplos"]
    totals = export(number, "booking").rows.set_index(["checkin", "rate_id", "room_id"])
    for day, nights, segment, room in card.loc[over_a_full_night(frames, card), KEYS].itertuples(index=False):
        assert (patterns[day, segment, room][nights - 1], totals[str(nights)][day, segment, room]) == ("N", 0)
