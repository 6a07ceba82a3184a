"""`rackrate serve`: start the dashboard."""

import argparse
from pathlib import Path

from .arguments import Commands

APP = Path(__file__).resolve().parents[2] / "app.py"


def register(commands: Commands) -> None:
    parser = commands.add_parser("serve", help="start the dashboard")
    parser.add_argument("--port", type=int, default=8501, metavar="N", help="default 8501")
    parser.set_defaults(handler=_serve)


def _serve(args: argparse.Namespace) -> None:
    from streamlit.web import cli

    cli.main(["run", str(APP), "--server.address=127.0.0.1", f"--server.port={args.port}"], standalone_mode=False)
