"""`rackrate solve`: price one property and write the result files."""

import argparse
import json
import sys
from pathlib import Path

from .. import load, solve, write_results
from ..plans.results import check_folder
from .arguments import Commands, add_as_of


def register(commands: Commands) -> None:
    parser = commands.add_parser("solve", help="price a property and write the results; keeps no history")
    parser.add_argument("property", type=Path, metavar="PROPERTY", help="a folder of tables, or a workbook")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the result files")
    add_as_of(parser)
    parser.add_argument("--no-rationing", action="store_true", help="pure pricing: deny no demand")
    parser.set_defaults(handler=_solve)


def _solve(args: argparse.Namespace) -> None:
    check_folder(args.out)
    plan = solve(load(args.property, as_of=args.as_of), rationing=not args.no_rationing)
    write_results(plan, args.out)
    summary, settings = plan.summary, plan.inputs.settings
    for warning in summary.warnings:
        print(f"Warning: {warning}", file=sys.stderr)

    def money(amount: float) -> str:
        return f"{amount:,.2f} {settings.currency}".rstrip()

    proof = (
        "proven optimal" if summary.status == "optimal" else f"feasible, within {summary.gap:.4%} of the best possible"
    )
    rates = f"{len(plan.products):,} rates" if plan.nights is None else f"{len(plan.nights):,} nightly rates"
    print(f"{settings.name}: {rates} written to {args.out}")
    print(f"Margin {money(summary.margin)}: {proof}.")
    print(
        f"The reference rates could earn {money(summary.baseline_margin)}. Both are estimates under your elasticities."
    )
    written = json.loads((args.out / "summary.json").read_bytes())  # the range takes two solves, so it is found once
    basis = (
        "It rests on a guess at the elasticities"
        if written["uplift_rests_on_guess"]
        else "The elasticities are measured"
    )
    print(f"Estimated uplift: {money(written['uplift_low'])} to {money(written['uplift_high'])}. {basis}.")
    if plan.nights is not None:
        print("That is a strict comparison: each stay keeps its own reference rate, which no daily card can.")
    if (cost := summary.unrestricted_margin - summary.margin) >= 0.005:
        print(f"Rate rules and rounding cost {money(cost)}.")
