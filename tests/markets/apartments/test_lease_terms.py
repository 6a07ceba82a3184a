import subprocess
import sys

import pandas as pd
import pytest

import engine
from engine.cli import main
from engine.demos import DATA
from engine.plans.lease_terms import expiration_profile, lease_terms, terms_to_offer
from tests.markets.apartments.buildings import START, building, seasonal, week


@pytest.mark.parametrize("peak", [13, 26, 39])
def test_expirations_move_toward_the_weeks_of_high_demand(peak):
    plan = engine.solve(seasonal(peak=peak))
    profile = expiration_profile(plan)
    months_before_peak = (week(peak).month - profile["month"].dt.month) % 12
    # A unit is best handed back as demand rises to its peak: one that comes back later waits out the low season.
    high = months_before_peak <= 3

    def share(column):
        planned = profile[column] - profile["existing"]
        return planned[high].sum() / planned.sum()

    assert share("after") > share("before") + 0.03


def test_terms_that_end_before_the_peak_are_encouraged_over_those_that_end_after_it():
    terms = lease_terms(engine.solve(seasonal())).set_index(["move_in", "term"])
    from_february = terms.loc[week(6)]  # 9 months end in November, and 15 in May
    assert from_february.loc[15, "control"] == "encourage"
    assert from_february.loc[9, "control"] == "discourage"
    assert from_february.loc[15, "rent"] < from_february.loc[9, "rent"]


def test_under_constant_demand_bid_prices_are_level_and_no_term_is_favoured():
    # Each term signs one lease a week at 1,500, where marginal revenue is 1,000 a month, or 230 a week.
    terms = range(6, 16)
    ending = [(number, 1) for term in terms for number in range(round(term * 52 / 12))]
    leases = [(number, term, "New lease", 1, 1500) for number in range(52) for term in terms]
    plan = engine.solve(building(leases, {"units": len(ending)}, ending))
    assert plan.bid_prices["bid_price"].tolist() == pytest.approx([230] * 52, rel=0.25)
    assert set(lease_terms(plan)["control"]) == {"neutral"}


def test_the_cap_counts_existing_leases_and_binds():
    free, capped = (engine.solve(seasonal(max_expirations_per_month=cap)) for cap in (None, 11))
    assert expiration_profile(free)["after"].max() > 11.5
    assert expiration_profile(capped)["after"].max() == pytest.approx(11)
    assert len(capped.bid_prices) == 52


def test_a_month_already_over_the_cap_takes_no_more_and_says_so():
    leases = [(0, term, "New lease", 1, 1000) for term in (6, 7)]
    plan = engine.solve(building(leases, {"units": 200}, [(27, 9)], max_expirations_per_month=8))
    assert lease_terms(plan)["control"].tolist() == ["closed", "neutral"]
    assert terms_to_offer(plan)["closed"].tolist() == ["6"]
    assert any("Jul 2027 has 9" in warning for warning in plan.summary.warnings)


def test_before_is_first_come_first_served_as_calculated_by_hand():
    # Two units for four prospects, then none until those one-month leases end.
    leases = [(0, 1, "New lease", 3, 1000), (0, 6, "New lease", 1, 1000), (1, 6, "New lease", 5, 1000)]
    profile = expiration_profile(
        engine.solve(building([*leases, (5, 2, "New lease", 9, 1000)], {"units": 3}, [(20, 1)]))
    )
    assert profile["month"][0] == START.replace(day=1)
    assert profile["before"].tolist() == pytest.approx([0, 1.5, 0, 1.5, 1, 0, 0.5])


@pytest.mark.slow
def test_solve_writes_the_demos_lease_terms(tmp_path):
    assert main(["solve", str(DATA / "apartments"), "--out", str(tmp_path)]) == 0
    terms, rates = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("lease_terms", "rates"))
    assert terms["rent"].equals(rates["rate"])
    assert set(terms["control"]) == {"encourage", "neutral", "discourage", "closed"}
    assert main(["solve", str(DATA / "rental-cars"), "--out", str(tmp_path)]) == 0
    assert not (tmp_path / "lease_terms.csv").exists()


def test_the_demo_is_what_its_generator_writes(tmp_path):
    subprocess.run([sys.executable, DATA / "generate_apartments.py", tmp_path], check=True)
    for file in (DATA / "apartments").iterdir():
        assert (tmp_path / "apartments" / file.name).read_text() == file.read_text()
