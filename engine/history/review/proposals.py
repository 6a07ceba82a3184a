"""The proposal of either kind of card, from a fresh plan or a stored one."""

import json
from typing import TypeAlias

from ...plans.plan import Plan
from .. import runs
from ..store import frames
from ..store.database import transaction
from ..store.frames import Packed
from ..store.packing import NIGHT_FRAMES, pack_results, unpack_nights, unpack_plan, unpack_settings
from .cards import Span
from .changes import Proposal
from .linked import Linkage
from .nights import DailyProposal

AnyProposal: TypeAlias = Proposal | DailyProposal


def proposed(plan: Plan) -> tuple[Packed, AnyProposal]:
    """A fresh plan's results, packed with what its proposal needs, and that proposal."""
    results = pack_results(plan)
    if plan.nights is not None:
        span = Span(f"{plan.products['arrival'].max():%Y-%m-%d}", plan.inputs.complete_nights or 1)
        proposal = DailyProposal.of(plan.nights, plan.inputs.settings, span)
        return Packed({**results.header, "span": span}, results.blobs), proposal
    linkage = Linkage.of(plan.market.problem.links, len(plan.products))
    return Packed(results.header, {**results.blobs, **linkage.blobs()}), Proposal.of(plan, linkage)


def stored_proposal(plan: Plan, results: Packed) -> AnyProposal:
    if plan.nights is not None:
        return DailyProposal.of(plan.nights, plan.inputs.settings, Span(*results.header["span"]))
    return Proposal.of(plan, Linkage.unpack(results, len(plan.products)))


def open_proposal(run: int) -> AnyProposal:
    """Of a daily run it reads the nights alone, so that a decision is quick."""
    with transaction() as db:
        stored = runs.manifests(db, runs.numbered(db, run))
        (results,) = frames.get_many(db, [stored["results"]], only=NIGHT_FRAMES)
    if results.blobs:
        settings = unpack_settings(Packed(json.loads(stored["inputs"]), {}))
        return DailyProposal.of(unpack_nights(results), settings, Span(*results.header["span"]))
    inputs, results = runs.packed_run(run)
    return stored_proposal(unpack_plan(inputs, results), results)
