import calendar
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import engine
from engine.demos import load_demo
from pages.ui.charts import figures, heatmaps
from pages.ui.overview import verdict
from pages.ui.widgets import text


def test_every_date_sits_where_a_wall_calendar_has_it():
    days = pd.date_range("2027-12-15", "2029-01-10")
    chart = heatmaps.calendar(pd.Series(np.arange(len(days), dtype=float), days), "Rate")
    cells, targets = chart.data[1].z, chart.data[-1]
    for number, (day, x, top) in enumerate(zip(days, targets.x, targets.base, strict=True)):
        y = round(top + 0.5)
        assert calendar.monthcalendar(day.year, day.month)[y % 8 - 2][x % 8] == day.day
        assert (cells[y][x], targets.customdata[number]) == (number, f"{day:%Y-%m-%d}")


@pytest.mark.parametrize("days", [30, 365])
def test_one_extreme_night_does_not_stretch_a_scale(days):
    values = np.r_[np.linspace(100, 200, days - 1), 5000]
    for scale in (figures.LEVEL, figures.AMOUNT, figures.CHANGE):
        assert 190 < scale.limits(values)[1] <= 200


def test_changes_diverge_around_zero():
    assert figures.CHANGE.limits([0.01, 0.2, -0.05, np.nan]) == (-0.2, 0.2)


@pytest.mark.parametrize("values", [[], [np.nan], [0, 0], [7] * 40])
def test_a_scale_always_has_a_width(values):
    for scale in (figures.LEVEL, figures.AMOUNT, figures.CHANGE):
        low, high = scale.limits(values)
        assert low < high


def test_numbers_never_show_a_negative_zero_or_nan():
    assert text.money(-0.001, "EUR", signed=True) == "0.00 EUR"
    assert text.money(-1234.5678, "") == "−1,235"
    assert text.percent(np.nan) == text.money(np.inf, "EUR") == "–"


def test_only_a_proven_plan_is_called_optimal():
    plan = engine.solve(load_demo("rental-cars"))

    def worded(status, unrestricted_status, upper_bound=10_400.0):
        amounts = {"margin": 9900.0, "unrestricted_margin": 10_000.0, "upper_bound": upper_bound}
        summary = replace(plan.summary, status=status, unrestricted_status=unrestricted_status, **amounts)
        return " / ".join(verdict.proof(replace(plan, summary=summary)))

    assert worded("optimal", "optimal").startswith("Proven optimal /")
    assert worded("feasible", "optimal").startswith("Proven optimal before rules and rounding")
    assert "cost 100.00 EUR (1.00%)" in worded("feasible", "optimal")
    assert "won back" not in worded("feasible", "optimal", upper_bound=10_000.0)
    assert "at most 40.00 EUR of that can be won back" in worded("feasible", "optimal", upper_bound=9940.0)
    assert worded("feasible", "feasible").startswith("Checked, but not proven optimal")
    assert "at most 500.00 EUR more" in worded("feasible", "feasible")
