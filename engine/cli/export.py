"""`rackrate export`: write a run's approved rate card."""

import argparse
import sys
from pathlib import Path

from ..errors import UsageError
from .arguments import Commands, iso_date

FORMAT_NAMES = ("xlsx", "csv", "daily", "booking", "fplos")


def register(commands: Commands) -> None:
    parser = commands.add_parser("export", help="write a run's approved rate card")
    parser.add_argument("run", type=int, metavar="RUN", help="the run's number")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="the file to write")
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=FORMAT_NAMES,
        help="a workbook (the default), a flat CSV, a daily card's nights, Booking.com's CSV, or FPLOS patterns",
    )
    parser.add_argument("--from", dest="first", type=iso_date, metavar="DATE", help="the first night or arrival")
    parser.add_argument("--to", dest="last", type=iso_date, metavar="DATE", help="the last night or arrival")
    parser.add_argument("--changes-only", action="store_true", help="only what this run's approvals changed")
    parser.add_argument("--since", type=int, metavar="RUN", help="count changes from the start of this earlier run")
    parser.add_argument("--draft", action="store_true", help="include what is pending, marked DRAFT (xlsx and csv)")
    parser.set_defaults(handler=_export)


def _export(args: argparse.Namespace) -> None:
    from ..exports import FORMATS, open_release, save
    from ..wording import counted

    suffix = args.out.suffix.lower()
    if args.format is None and suffix == ".csv":
        raise UsageError(f"The default format is a workbook. Add --format csv, or name the file {args.out.stem}.xlsx.")
    release = open_release(
        args.run, draft=args.draft, changes_only=args.changes_only, since=args.since, first=args.first, last=args.last
    )
    file = FORMATS[args.format or "xlsx"].export(release)
    save(file.write(), args.out)
    for warning in file.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    rows = counted(len(file.rows), f"{release.approval} row")
    print(f"Run {args.run}, {release.run.property}: {rows} written to {args.out}")
