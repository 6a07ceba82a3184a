from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from engine.forecasting.elasticity import design
from engine.forecasting.elasticity.likelihood import ELASTICITIES
from engine.forecasting.elasticity.measurement import measure
from engine.forecasting.elasticity.posterior import GUESS_RANGE, posterior

MONDAY = date(2027, 3, 1)
NIGHTS = pd.date_range(MONDAY, periods=400)
FIRST = MONDAY + timedelta(7 * (design.week_of(MONDAY) % 2))  # the first week of a pair


def test_a_week_keeps_its_signs_and_the_next_one_swaps_them():
    nights = pd.date_range(FIRST, periods=400)
    signs = design.signs("Inn", FIRST, nights)
    assert np.array_equal(design.signs("Inn", FIRST + timedelta(6), nights), signs)
    assert np.array_equal(design.signs("Inn", FIRST + timedelta(7), nights), -signs)
    runs = signs[:168].reshape(6, 2, 14)
    assert (np.abs(runs.sum(axis=2)) == 14).all() and (runs[:, 0] == -runs[:, 1]).all()
    assert not signs[182:].any()


def test_the_coin_is_fair_and_each_hotel_has_its_own():
    first = np.array([design.signs(f"Inn {n}", FIRST, NIGHTS[[20, 60]]) for n in range(400)])
    assert np.abs(first.mean(axis=0)).max() < 0.15 and abs(np.corrcoef(first.T)[0, 1]) < 0.15


def test_with_no_evidence_the_estimate_is_the_starting_value():
    found = posterior(np.array([1.0, 1.5]), np.zeros((2, len(ELASTICITIES))))
    assert found == pytest.approx(np.outer([1.0, 1.5], [1, *GUESS_RANGE]), rel=0.01)


def test_a_thin_segment_follows_the_others_part_of_the_way():
    sharp = -(((ELASTICITIES - 3) / 0.05) ** 2) / 2
    known, thin = posterior(np.ones(2), np.array([sharp, 0 * sharp]))[:, 0]
    # Normal theory in logs: a share of 0.55^2 / (0.55^2 + 0.25^2) of the surprise carries over.
    centre, carried = -0.365 / 2, 0.3025 / 0.365
    expected = np.exp(centre + carried * (np.log(3) - centre) + 0.365 * (1 - carried**2) / 2)
    assert (known, thin) == pytest.approx((3, expected), rel=0.01)


def trial(seed, truth, weeks=24):
    """Bookings by arrival week and booking week. Dates, weeks and single cells all have luck, and segments share it."""
    rng = np.random.default_rng(seed)
    period, lead = np.indices((weeks + 4, 12)).reshape(2, -1)
    week = period + lead
    mondays = pd.date_range(FIRST, periods=weeks + 16, freq="7D")
    signs = [design.signs(str(seed), mondays[each].date(), mondays[each : each + 12]) for each in range(weeks + 4)]
    step, exposure = 0.05 * np.concatenate(signs) * (period >= 4), 50 * np.exp(-lead / 4)
    luck = rng.lognormal(0, 0.25, weeks + 16)[week] * rng.lognormal(0, 0.2, weeks + 4)[period]
    mean = exposure * luck * rng.lognormal(0, 0.1, len(week))
    cells = pd.DataFrame(
        {"week": week + design.week_of(FIRST), "period": 7 * (period - weeks - 4), "exposure": exposure, "step": step}
    )
    parts = [
        cells.assign(segment=name, level=1.0, bookings=rng.poisson(mean * (1 - each * step)))
        for name, each in truth.items()
    ]
    return measure(pd.concat(parts), pd.Series(1.3, truth.index), MONDAY).segments


@pytest.mark.slow
def test_the_90_percent_interval_covers_the_truth_85_to_95_percent_of_the_time():
    rng, covered = np.random.default_rng(0), []
    for seed in range(150):
        truth = pd.Series(rng.uniform(0.5, 2.5) * rng.uniform(0.7, 1.3, 2), ["Direct", "Agency"])
        found = trial(seed, truth)
        covered += list((found["low"] <= truth.to_numpy()) & (truth.to_numpy() <= found["high"]))
    assert 0.85 <= np.mean(covered) <= 0.95
