import pytest

from engine import history
from engine.exports import FORMATS, NothingApproved, open_release
from tests.exports.cases import BOSS, MONDAY, STAYS, export, inn, lines, records, repriced, run, words, workbook


def rates(number, **options):
    return [float(row["rate"]) for row in records(number, **options)]


def test_a_run_with_nothing_approved_is_refused_with_the_cure():
    number = run(inn(), approve=False)
    with pytest.raises(NothingApproved, match=f"rackrate approve {number} --all.*--draft"):
        open_release(number)


@pytest.mark.slow_cases
@pytest.mark.parametrize("name", [name for name in FORMATS if name != "daily"])
def test_a_pending_rate_is_in_no_format(name):
    run(inn())
    number = run(inn(repriced(777)), approve=False)
    file = export(number, name)
    assert "1 pending change" in file.warnings[0]
    if name == "xlsx":
        assert 777 not in {
            cell for sheet in workbook(number) if sheet.title != "Summary" for row in sheet.values for cell in row
        }
    else:
        assert "777" not in file.write().decode()
    assert rates(number)[0] == 100


@pytest.mark.slow
def test_a_draft_is_what_approval_would_publish_and_every_row_says_so():
    run(inn())
    number = run(inn(repriced(777)), approve=False)
    draft, changes = records(number, draft=True), records(number, draft=True, changes_only=True)
    history.approve(BOSS, number)
    assert {row["approval"] for row in draft} == {"DRAFT"}
    assert [row | {"approval": "approved"} for row in draft] == records(number)
    assert [(row["previous_rate"], row["rate"]) for row in changes] == [("100.0", "777.0")]


@pytest.mark.slow
def test_a_rejected_rate_is_not_even_in_a_draft():
    run(inn())
    number = run(inn(repriced(777)), approve=False)
    history.reject(BOSS, number)
    assert rates(number, draft=True)[0] == rates(number)[0] == 100


@pytest.mark.slow
def test_changes_can_be_counted_from_an_earlier_run():
    run(inn())
    missed, latest = run(inn(repriced(110))), run(inn(repriced(110)))
    assert lines(latest, "booking", changes_only=True) == []
    assert rates(latest, changes_only=True) == []
    assert rates(latest, changes_only=True, since=missed) == [110]
    assert "None" in words(workbook(latest, changes_only=True)["Changes"])


@pytest.mark.slow
def test_an_old_run_gives_its_own_card_and_says_that_it_is_old():
    old, new = run(inn()), run(inn(repriced(110)))
    assert rates(old)[0] == 100
    assert f"Run {new} has superseded" in export(old, "csv").warnings[0]


@pytest.mark.slow
def test_overrides_and_filled_cells_are_marked():
    first = run(inn(complete_nights=3))
    day = MONDAY.date()
    override = history.Override(until=day, rate=95, date_from=day, date_to=day, length=1)
    number = history.apply_override(BOSS, history.preview_override(history.open_review(first), [override])).run
    rows = records(number)
    assert [(row["nights"], row["rate"]) for row in rows if row["override"] == "True"] == [("1", "95.0")]
    assert [(row["arrival"], row["nights"]) for row in rows if row["filled"] == "True"] == [
        ("2031-03-03", "2"),
        ("2031-03-04", "3"),
    ]
    grid = workbook(number)["Direct, Double"]
    assert (grid["B6"].font.underline, grid["B6"].font.italic, grid["C6"].font.italic) == ("single", False, True)


@pytest.mark.slow
def test_a_partly_approved_card_that_oversells_says_so():
    run(inn([*STAYS[:2], (*STAYS[2][:2], 2, 120)]))
    number = run(inn(), approve=False)
    assert any("oversells" in warning for warning in export(number, "booking").warnings)


@pytest.mark.slow
def test_changes_that_a_rollback_cancelled_come_with_a_warning():
    run(inn())
    number = run(inn(repriced(110)))
    history.roll_back(BOSS, "Inn", history.list_decisions("Inn")["decision"][0])
    file = export(number, "csv", changes_only=True)
    assert file.rows.empty and "send the whole card" in file.warnings[-1]
