"""`rackrate runs`, `approve`, `backup`, `restore` and `prune`."""

import argparse
import json
import sys
from pathlib import Path

from ..errors import UsageError
from ..roles import local_actor
from .arguments import Commands, positive

LISTED = ["run", "property", "made_at", "actor", "as_of", "status", "margin", "currency", "changes", "pending"]
OUTDATED = "Inputs were saved, or an override ended, after this run. Run it again to take that in."


def register(commands: Commands) -> None:
    parser = commands.add_parser("runs", help="list the recorded runs, oldest first")
    parser.add_argument("--json", action="store_true", help="print them as JSON")
    parser.set_defaults(handler=_runs)

    parser = commands.add_parser("approve", help="publish a run's pending changes")
    parser.add_argument("run", type=int, metavar="RUN", help="the run's number")
    parser.add_argument("--all", action="store_true", required=True, help="every pending change")
    parser.add_argument("--note", default="", metavar="TEXT", help="a note for the audit trail")
    parser.set_defaults(handler=_approve)

    parser = commands.add_parser("backup", help="copy the history to one file")
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="default: under backups/, beside the history"
    )
    parser.set_defaults(handler=_backup)

    parser = commands.add_parser("restore", help="replace the history with a backup, keeping a copy of it")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.set_defaults(handler=_restore)

    parser = commands.add_parser("prune", help="delete old runs; published rates and the audit trail stay")
    parser.add_argument("--keep", type=positive, metavar="N", help="keep each property's latest N runs")
    parser.add_argument("--older-than", type=positive, metavar="DAYS", help="delete only runs older than this")
    parser.set_defaults(handler=_prune)


def _runs(args: argparse.Namespace) -> None:
    from ..history import list_runs

    runs = list_runs()[LISTED]
    runs["made_at"] = runs["made_at"].dt.strftime("%Y-%m-%dT%H:%M:%SZ")
    runs["as_of"] = runs["as_of"].dt.strftime("%Y-%m-%d")
    if args.json:
        print(json.dumps(runs.to_dict("records"), indent=2))
    elif runs.empty:
        print("No runs yet. Make one with `rackrate run PROPERTY`.")
    else:
        print(runs.to_string(index=False, float_format="{:,.2f}".format))


def _approve(args: argparse.Namespace) -> None:
    from .. import history

    count = history.approve(local_actor(), args.run, note=args.note)
    review = history.open_review(args.run)
    run = review.run
    print(f"Run {run.run}, {run.property}: " + (f"approved {count:,}." if count else "nothing was pending."))
    # Rejections, and moves below the thresholds, leave a card that is not quite the plan.
    for warning in [OUTDATED] * review.outdated + history.implied_by_card(review).warnings(run.kind):
        print(f"Warning: {warning}", file=sys.stderr)


def _backup(args: argparse.Namespace) -> None:
    from ..history import back_up

    print(f"Backed up to {back_up(local_actor(), args.file)}")


def _restore(args: argparse.Namespace) -> None:
    from ..history import restore

    replaced = restore(local_actor(), args.file)
    print(f"Restored {args.file}." + (f" The history that it replaced is in {replaced}" if replaced else ""))
    print("Channels may hold rates that were approved after this backup. Export each card again.", file=sys.stderr)


def _prune(args: argparse.Namespace) -> None:
    from ..history import prune

    if args.keep is None and args.older_than is None:
        raise UsageError("Say which runs to delete: --older-than DAYS, --keep N, or both.")
    pruned = prune(local_actor(), args.keep or 1, args.older_than or 0)
    print(f"Runs deleted: {pruned.runs:,}. Freed {pruned.bytes_freed / 1e6:,.1f} MB.")
    if pruned.warning:
        print(f"Warning: {pruned.warning}", file=sys.stderr)
