"""`rackrate run`: the daily batch."""

import argparse
import json
import sys
from contextlib import closing
from typing import TYPE_CHECKING

from ..errors import UsageError
from ..roles import Actor, local_actor
from .arguments import Commands, add_as_of, positive

if TYPE_CHECKING:
    from ..batch.coordinator import Outcome
    from ..history.batches import Batch


def register(commands: Commands) -> None:
    parser = commands.add_parser("run", help="solve properties, record the runs and queue their changes for review")
    parser.add_argument("properties", nargs="*", metavar="PROPERTY", help="a folder, a workbook, or a stored name")
    parser.add_argument("--all", action="store_true", help="every stored property, on its saved inputs")
    add_as_of(parser)
    parser.add_argument("--no-rationing", action="store_true", help="pure pricing: deny no demand")
    parser.add_argument("--json", action="store_true", help="print the runs as JSON")
    parser.add_argument("--resume", action="store_true", help="finish the last batch, or the last of these properties")
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=positive, metavar="N", help="processes to solve in; default: one for each core"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="solve on the Dask cluster with this scheduler")
    parser.set_defaults(handler=_run)


def _run(args: argparse.Namespace) -> int:
    from tqdm import tqdm

    from ..batch.cluster import Cluster
    from ..batch.coordinator import run_batch
    from ..batch.workers import local_workers
    from ..history.batches import recorded

    actor = local_actor()
    batch = _batch(actor, args)
    runs, errors, total = recorded(batch) if args.resume else {}, [], len(batch.sources)
    if runs:
        print(f"Resuming: {len(runs):,} of {total:,} were already recorded.", file=sys.stderr)
    with (
        closing(
            Cluster(args.scheduler) if args.scheduler else local_workers(total - len(runs), args.workers)
        ) as workers,
        closing(run_batch(actor, batch, dict(runs), workers)) as outcomes,
        tqdm(total=total, initial=len(runs), unit="property", disable=True if total == 1 else None) as bar,
    ):
        for outcome in outcomes:
            if outcome.run:
                runs[outcome.item] = outcome.run
            else:
                errors.append(outcome.error)
            with bar.external_write_mode():
                _report(outcome, args.json)
            bar.update()

    if args.json:
        fields = ("run", "property", "changes", "pending", "dates")
        print(json.dumps([{name: getattr(runs[item], name) for name in fields} for item in sorted(runs)], indent=2))
    if errors and total > 1:
        print(
            f"rackrate: {len(errors):,} of {total:,} failed. Mend them, then `rackrate run --resume`.", file=sys.stderr
        )
    return 0 if not errors else 2 if all(isinstance(error, UsageError) for error in errors) else 1


def _batch(actor: Actor, args: argparse.Namespace) -> "Batch":
    from ..batch.coordinator import find_sources
    from ..history import batches

    if not (args.properties or args.all or args.resume):
        raise UsageError("Name the properties to run, or give --all for the stored ones.")
    sources = find_sources(args.properties, args.all)
    if args.all and not sources:
        raise UsageError("No property is stored yet. Run one from its files, or add it in the dashboard.")
    if args.resume and (batch := batches.latest(sources)):
        if args.as_of not in (None, batch.as_of) or (args.no_rationing and batch.rationing):
            raise UsageError("That batch began with other options. Leave them out to resume it, or drop --resume.")
        return batch
    if not sources:
        raise UsageError("There is no batch to resume.")
    return batches.begin(actor, sources, args.as_of, not args.no_rationing)


def _report(outcome: "Outcome", quiet: bool) -> None:
    if (run := outcome.run) is None:
        print(f"rackrate: {outcome.source.text}: {outcome.error}", file=sys.stderr)
        return
    for warning in outcome.warnings:
        print(f"Warning: {run.property}: {warning}", file=sys.stderr)
    if not quiet:
        margin = f"{run.margin:,.2f} {run.currency}".rstrip()
        counts = f"changes {run.changes:,}, pending {run.pending:,}"
        counts += f" on {run.dates:,} date{'s' * (run.dates != 1)}" if run.dates else ""
        print(f"Run {run.run}, {run.property}: margin {margin} ({run.status}), {counts}", flush=True)
