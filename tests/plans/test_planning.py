"""What a plan keeps, what it works out again once stored, and the check on its what-ifs."""

import pickle
from dataclasses import replace

import pytest

import engine
from engine import tables
from engine.history.store.frames import Packed
from engine.history.store.packing import pack_property, pack_results, unpack_plan
from engine.notes import Note
from engine.plans import planning
from tests.exports.cases import TUESDAY, inn


def stored(plan):
    return unpack_plan(pack_property(plan.inputs), pack_results(plan))


def elastic_inn():
    """One rate that wants to be 100, and is held at a ceiling of 90."""
    prop = inn([(TUESDAY, 1, 1, 100.0)])
    return tables.with_tables(prop, forecast=prop.tables["forecast"].assign(elasticity=float("nan"), ceiling=90))


def test_only_a_stored_or_pickled_plan_builds_its_market_again_and_only_once(monkeypatch):
    plan, built, build_market = engine.solve(inn()), [], planning.build_market
    monkeypatch.setattr(planning, "build_market", lambda prop: built.append(prop) or build_market(prop))
    assert plan.market.problem.margin(plan.optimum.prices, plan.optimum.sales) == pytest.approx(plan.summary.margin)
    assert not built
    for count, copy in enumerate((stored(plan), pickle.loads(pickle.dumps(plan))), 1):
        assert copy.market is copy.market
        assert copy.optimum.sales == pytest.approx(plan.optimum.sales)
        assert len(built) == count


@pytest.mark.parametrize(
    "ask",
    [engine.guardrail_costs, lambda plan: engine.quote_group(plan, engine.Group(TUESDAY.date(), 1, 2, "Double"))],
    ids=["guardrails", "group"],
)
def test_a_what_if_that_fails_the_check_is_refused(ask, monkeypatch):
    plan, solve_problem = engine.solve(elastic_inn()), planning.solve_problem

    def overselling(*arguments):
        solution = solve_problem(*arguments)
        return replace(solution, sales=solution.sales + 10)

    monkeypatch.setattr(planning, "solve_problem", overselling)
    with pytest.raises(engine.SolveError, match="capacity is exceeded"):
        ask(plan)


def test_notes_keep_their_kinds_in_the_store_and_are_strings_to_programs():
    read = Note("input", "forecast", "forecast: Skipped a title.")
    plan = engine.solve(replace(elastic_inn(), typed_notes=(read,)))
    assert [(note.kind, note.subject) for note in plan.notes] == [("input", "forecast"), ("assumption", "elasticity")]
    assert (stored(plan).notes, stored(plan).inputs.typed_notes) == (plan.notes, (read,))
    assert plan.summary.warnings[:1] == plan.inputs.notes == (read.text,)

    format_1 = [
        Packed({key: cell for key, cell in packed.header.items() if key != "note_kinds"}, packed.blobs)
        for packed in (pack_property(plan.inputs), pack_results(plan))
    ]
    old = unpack_plan(*format_1)
    assert [(note.kind, note.subject) for note in old.notes] == [("other", "forecast"), ("other", "")]
    assert old.summary.warnings == plan.summary.warnings
    assert tables.with_settings(old.inputs, currency="USD").notes == (read.text,)
