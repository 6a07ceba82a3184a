import pandas as pd
import pytest

import engine
from engine.analysis import like_for_like
from engine.forecasting.elasticity.posterior import GUESS_RANGE
from engine.tables import from_frames, with_settings


def plan(rates, **terms):
    """Ten stays at each usual rate: of one night, then of two, from the same arrival. Rooms are plenty."""
    forecast = {"arrival": "2030-06-03", "nights": range(1, len(rates) + 1), "segment": "Direct", "demand": 10}
    frames = {
        "forecast": pd.DataFrame(forecast).assign(rate=rates, room_type="Twin"),
        "capacity": pd.DataFrame({"room_type": ["Twin"], "rooms": [100]}),
        "segments": pd.DataFrame([{"segment": "Direct", "elasticity": 2, **terms}]),
    }
    return engine.solve(with_settings(from_frames(frames), rate_card="daily"))


def test_the_range_is_that_of_the_same_rates_under_other_elasticities():
    # The best rate is 75, which sells 10 x (1 + 0.25 e) rooms, against 10 at 100.
    gain = like_for_like(plan([100]))
    assert (gain.expected, gain.base) == pytest.approx((125, 1000), abs=0.1) and gain.guessed
    assert [gain.low, gain.high] == pytest.approx([750 * (1 + 0.5 * f) - 1000 for f in GUESS_RANGE], abs=0.5)


def test_a_card_of_the_usual_rates_adds_nothing_although_its_stays_had_rates_of_their_own():
    same = plan([80, 120], floor_pct=100, ceiling_pct=100)
    assert same.summary.baseline_margin == 800 + 2400 and abs(same.summary.margin - 3200) > 10
    assert like_for_like(same).expected == pytest.approx(0, abs=0.5)
