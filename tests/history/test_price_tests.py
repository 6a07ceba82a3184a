import io

import pandas as pd
import pytest

import engine
from engine import history, tables
from engine.cli import main
from engine.history.price_tests import rates_under_test, set_price_tests
from engine.roles import Actor, PermissionDenied, Role
from tests.tables.books.inn import csv, day, export, hotel

BOSS, ANALYST = Actor("Boss", Role.APPROVER), Actor("Ann", Role.ANALYST)
CELL = ["date", "segment", "room_type"]


def morning(later):
    return history.run_export(ANALYST, "Inn", {"today.csv": csv(export(later))}, as_of=day(later))


def exported(run, tmp_path, *flags):
    assert main(["export", str(run.run), "--format", "daily", "--out", str(tmp_path / "card.csv"), *flags]) == 0
    return pd.read_csv(io.BytesIO((tmp_path / "card.csv").read_bytes()), parse_dates=["date"]).set_index(CELL)["rate"]


def test_only_an_approver_turns_tests_on():
    history.create_property(ANALYST, hotel())
    with pytest.raises(PermissionDenied):
        set_price_tests(ANALYST, "Inn", True)
    with pytest.raises(PermissionDenied):
        history.save_property(ANALYST, "Inn", tables.with_settings(hotel(), price_tests=True), 1)


@pytest.mark.slow
def test_tests_go_on_and_off_the_card_without_review_and_are_recorded(tmp_path):
    history.create_property(BOSS, hotel())
    first = history.run_now(BOSS, "Inn")
    assert main(["approve", str(first.run), "--all"]) == 0
    approved = exported(first, tmp_path)

    run = set_price_tests(BOSS, "Inn", True)
    tested = exported(run, tmp_path)
    steps = (tested / approved - 1).unstack("segment")
    assert run.changes == 0 and (steps["Corporate"] == 0).all()
    assert steps["Direct"].abs().max() <= 0.05 + 1e-9 and steps["Direct"].min() < -0.03 < 0.03 < steps["Direct"].max()
    assert steps["Wholesale"].to_numpy() == pytest.approx(steps["Direct"].to_numpy(), abs=1e-3)
    moved = tested[tested != approved]
    assert exported(run, tmp_path, "--changes-only").sort_index().equals(moved.sort_index())
    assert rates_under_test(run.run).set_index(CELL)["tested_rate"].sort_index().equals(moved.sort_index())

    # Nobody approves the next morning's run, and its rates on sale keep the week's test.
    later = morning(1)
    assert exported(later, tmp_path)[tested.index[-60:-30]].equals(tested[-60:-30])
    record = history.effective_inputs("Inn").tables["rates_on_sale"].dropna(subset="rate").set_index(CELL)
    assert set(record["since"].dt.date) == {day()}
    assert (record["rate"] * (1 + record["step"])).to_numpy() == pytest.approx(
        tested[record.index].to_numpy(), abs=0.01
    )
    plan = history.open_review(later.run).plan
    assert engine.solve(plan.inputs).nights["tested_rate"].equals(plan.nights["tested_rate"])

    off = set_price_tests(BOSS, "Inn", False)
    assert rates_under_test(off.run).empty
    restored = exported(off, tmp_path, "--changes-only")
    assert len(restored) > 0 and restored.equals(approved[restored.index])
