import pytest

from engine import history
from engine.history import batches
from engine.roles import PermissionDenied
from tests.history.cases import ANALYST, APPROVER, LATER, VIEWER, inn, override, publish, run

ANALYSTS_MAY = {
    "create": lambda actor, info: history.create_property(actor, inn(name="Other")),
    "save": lambda actor, info: history.save_property(actor, "Inn", inn(demand=3), info.version),
    "run": lambda actor, info: history.run_now(actor, "Inn"),
    "run files": lambda actor, info: run(inn(), actor),
    "batch": lambda actor, info: batches.begin(actor, [batches.Source("Inn", True)], None, True),
}
APPROVERS_MAY = {
    "approve": lambda actor, info: history.approve(actor, info.run),
    "reject": lambda actor, info: history.reject(actor, info.run),
    "override": lambda actor, info: override(info, actor, floor=150, until=LATER),
    "end override": lambda actor, info: history.end_override(actor, "Inn", 1),
    "roll back": lambda actor, info: history.roll_back(actor, "Inn", 2),
    "automatic on": lambda actor, info: history.save_property(actor, "Inn", inn(auto_approve="yes"), info.version),
    "automatic limit": lambda actor, info: history.save_property(actor, "Inn", inn(auto_approve_pct=50), info.version),
    "automatic new": lambda actor, info: history.create_property(actor, inn(name="Other", auto_approve="yes")),
    "automatic files": lambda actor, info: run(inn(auto_approve="yes"), actor),
    "archive": lambda actor, info: history.archive_property(actor, "Inn"),
    "prune": lambda actor, info: history.prune(actor),
    "restore": lambda actor, info: history.restore(actor, history.back_up(APPROVER)),
}


@pytest.mark.slow
def test_each_action_is_refused_below_its_role_and_changes_nothing():
    override(publish(inn()), ceiling=290)
    info = run(inn([110, 220, 330]))
    before = history.property_info("Inn"), len(history.audit_trail())
    for actor, actions in ((VIEWER, ANALYSTS_MAY | APPROVERS_MAY), (ANALYST, APPROVERS_MAY)):
        for action in actions.values():
            with pytest.raises(PermissionDenied, match=actor.name):
                action(actor, info)
    assert (history.property_info("Inn"), len(history.audit_trail())) == before


def test_an_analyst_saves_and_runs_under_an_approvers_automatic_approval():
    info = publish(inn(auto_approve="yes"))
    history.save_property(ANALYST, "Inn", inn([102, 200, 300], auto_approve="yes"), info.version)
    made = history.run_now(ANALYST, "Inn")
    assert (made.actor, made.changes, made.pending) == ("Ana", 1, 0)
