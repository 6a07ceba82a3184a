import subprocess
import sys
from datetime import date, timedelta

import pandas as pd
import pytest

import engine
from engine import tables
from engine.demos import DATA, DEMOS, keep_current, load_demo
from engine.errors import UsageError

DAYS = [date(2026, 1, 1), *(date(2027, 1, day) for day in range(1, 9)), date(2028, 2, 29), date(2035, 7, 19)]


def starts(prop):
    return prop.tables[prop.kind.demand_table][prop.kind.start]


@pytest.mark.parametrize("name", [name for name in DEMOS if name != "rental-cars"])
def test_dated_demos_start_within_the_coming_week_on_their_own_weekdays(name):
    stored = tables.load(DEMOS[name].folder)
    for today in DAYS:
        moved = keep_current(stored, today)
        assert today <= starts(moved).min().date() <= today + timedelta(6)
        assert starts(moved).dt.day_of_week.equals(starts(stored).dt.day_of_week)
        assert keep_current(moved, today) is moved


def test_every_date_moves_together():
    override = pd.DataFrame({"date_from": ["2027-02-01"], "rate": [150]})
    stored = tables.with_settings(
        tables.with_tables(tables.load(DATA / "hotel"), overrides=override), as_of="2027-01-06"
    )
    moved = keep_current(stored, date(2027, 1, 18))
    assert moved.settings.as_of == date(2027, 1, 20)
    assert moved.tables["capacity"]["date"].min() == pd.Timestamp("2027-01-18")
    assert moved.tables["overrides"]["date_from"].tolist() == [pd.Timestamp("2027-02-15")]
    assert moved.tables["overrides"]["date_to"].isna().all()


def test_a_saved_demo_catches_up_with_a_fresh_one(tmp_path):
    tables.write_folder(load_demo("hotel", date(2027, 5, 5)), tmp_path / "saved")
    later = date(2035, 7, 19)
    assert keep_current(tables.load(tmp_path / "saved"), later).digest == load_demo("hotel", later).digest


def test_other_properties_keep_their_dates():
    own = tables.with_settings(tables.load(DATA / "hotel"), roll_dates=False)
    cars = tables.with_settings(load_demo("rental-cars"), roll_dates=True)
    assert keep_current(own, date(2035, 1, 1)) is own
    assert keep_current(cars, date(2035, 1, 1)) is cars


def test_an_unknown_demo_lists_the_known_ones():
    with pytest.raises(UsageError, match="rental-cars"):
        load_demo("castle")


@pytest.mark.slow
def test_the_demo_hotel_is_believable():
    plan = engine.solve(load_demo("hotel"))
    scarce = plan.resources.groupby("date")["bid_price"].max() > 0.01
    business = plan.products.query("segment == 'Business' and not filled")
    assert 0.1 < scarce.mean() < 0.3
    assert 1.01 < plan.summary.margin / plan.summary.baseline_margin < 1.1
    assert 0.02 < (business["rate"] > business["ceiling"] - 1).mean() < 0.5


def test_the_rental_cars_are_proven_optimal_with_some_classes_scarce():
    plan = engine.solve(tables.with_settings(load_demo("rental-cars"), round_to=None))
    assert plan.summary.status == "optimal"
    assert 0.1 < (plan.resources["bid_price"] > 0).mean() < 0.7


def test_the_generator_writes_the_files_that_ship(tmp_path):
    subprocess.run([sys.executable, DATA / "generate.py", tmp_path], check=True)
    written = sorted(tmp_path.glob("*/*.csv"))
    assert len(written) == 10
    for file in written:
        assert file.read_text() == (DATA / file.relative_to(tmp_path)).read_text()


@pytest.mark.slow
def test_the_seaside_generator_writes_the_files_that_ship(tmp_path):
    subprocess.run([sys.executable, DATA / "generate_seaside.py", tmp_path], check=True)
    assert tables.load(tmp_path / "seaside").digest == tables.load(DATA / "seaside").digest
