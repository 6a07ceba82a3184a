"""A history from any released version opens, and carries on. `golden.py` says what is in each."""

import gzip

import pytest

import engine
from engine import history, tables
from engine.cli import main
from engine.exports import FORMATS, open_release
from engine.history import drafts
from engine.history.store import files
from tests.history.cases import APPROVER, LATER, day, override, published
from tests.history.store.golden import STORES
from tests.tables.books import inn as books

FILES = sorted(STORES.iterdir())


@pytest.fixture(params=FILES, ids=lambda file: file.name, autouse=True)
def released(request, home):
    home.mkdir()
    (home / files.FILE_NAME).write_bytes(gzip.decompress(request.param.read_bytes()))


def test_its_runs_have_every_column_of_todays_plans_and_solve_to_their_margins():
    assert {info.kind.name for info in history.list_properties()} == {"hotel", "apartments", "network"}
    for info in history.list_properties():
        stored = history.open_run(info.run)
        fresh = engine.solve(stored.inputs)
        # If this fails, give the new column its value for old runs in engine/history/store/packing.py.
        assert set(fresh.products) <= set(stored.products) and set(fresh.resources) <= set(stored.resources)
        assert stored.resources.notna().all(axis=None)
        if info.name != "Flats":
            assert fresh.summary.margin == pytest.approx(stored.summary.margin)


def test_an_apartment_run_keeps_its_own_horizon_charge_which_is_no_part_of_an_overrides_cost():
    """Format 1 rounded each lease to whole weeks, so its charge, and the margin net of it, are not today's."""
    review = history.open_review(history.property_info("Flats").run)
    leases = review.plan.products
    assert review.plan.summary.margin == pytest.approx(leases.eval("sales * (term * rate - horizon_charge)").sum())
    assert leases["rate"][1] == 1300
    unchanged = history.Override(until=LATER, length=12, rate=1300)
    assert history.preview_override(review, [unchanged]).cost == pytest.approx(0, abs=0.01)


def test_its_cards_and_decisions_stand_and_the_cycle_goes_on(monkeypatch):
    assert (published(), published("Ferry", "status")) == ([100, 240, 300], ["limited", "open"])
    review = history.open_review(history.property_info("Inn").run)
    assert review.pending["rate"].tolist() == pytest.approx([330])
    assert history.run_now(APPROVER, "Inn").changes == 2
    club = history.open_review(history.property_info("Club").run)
    assert history.approve(APPROVER, club.run.run, club.pending[:1]) == 2
    monkeypatch.setattr(drafts, "now", lambda: review.run.made_at)
    assert history.load_draft("token", "Inn").version == 3
    assert main(["run", "--resume"]) == 0
    assert history.list_runs("Ferry")["changes"].tolist() == [2, 0]


@pytest.mark.slow
def test_its_runs_export_and_a_hotel_is_overridden_and_moved_to_the_daily_card():
    for name in ("Inn", "Ferry", "Flats"):
        release = open_release(history.property_info(name).run)
        assert all(FORMATS[kind].export(release).write() for kind in ("xlsx", "csv"))
    stored = history.open_review(history.property_info("Inn").run).run
    override(stored, date_from=day(0), date_to=day(0), rate=105)
    assert published() == [105, 240, 300]

    info = history.property_info("Inn")
    daily = tables.with_settings(history.load_property("Inn"), rate_card="daily", complete_nights=1, round_to=1)
    history.save_property(APPROVER, "Inn", daily, info.version)
    history.approve(APPROVER, number := history.run_now(APPROVER, "Inn").run)
    assert FORMATS["daily"].export(open_release(number)).rows["rate"].tolist() == [105, 240, 330]


@pytest.mark.slow
@pytest.mark.parametrize("released", [file for file in FILES if file.name != "version-1.duckdb.gz"], indirect=True)
def test_a_hotels_books_and_daily_card_stand_and_take_the_next_export():
    stored = history.open_review(history.property_info("Lodge").run)
    assert stored.plan.pace["on_the_books"].tolist() == books.count(books.export(2), books.day(2))
    assert len(stored.pending) and len(history.rates_under_test(stored.run.run))
    run = history.run_export(APPROVER, "Lodge", {"export.csv": books.csv(books.export(3))})
    history.approve(APPROVER, run.run)
    saved = history.load_property("Lodge")
    assert [books.held(saved, books.day(n)) for n in range(4)] == [books.count(books.export(n)) for n in range(4)]
    card = FORMATS["daily"].export(open_release(run.run)).rows.set_index(["date", "segment", "room_type"])
    assert card["rate"][str(books.day(5)), "Direct", "Twin"].item() == 111


def test_it_can_be_restored_as_a_backup_over_a_history_of_its_own_format(home, tmp_path):
    (backup := tmp_path / "old.duckdb").write_bytes((home / files.FILE_NAME).read_bytes())
    history.restore(APPROVER, backup)
    assert published() == [100, 240, 300]
