"""`rackrate serve`: start the dashboard."""

import argparse
import os
import socket
from contextlib import suppress
from pathlib import Path

from ..errors import RackrateError
from .arguments import Commands

APP = Path(__file__).resolve().parents[2] / "app.py"


def register(commands: Commands) -> None:
    parser = commands.add_parser("serve", help="start the dashboard")
    parser.add_argument("--port", type=_port, default=8501, metavar="N", help="default 8501")
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="ADDRESS", help="default 127.0.0.1; any other needs sign-in to be set up"
    )
    parser.set_defaults(handler=_serve)


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise argparse.ArgumentTypeError(f'"{text}" is not a port. Give a number from 1 to 65535.')
    return int(text)


def _serve(args: argparse.Namespace) -> None:
    from ..access import access_for

    access = access_for(args.host)
    _check_free(args.host, args.port)
    host = f"[{args.host}]" if ":" in args.host else args.host
    where = f"{access.origin}, with sign-in" if access else f"http://{host}:{args.port}"
    print(f"Rackrate is at {where}\nOpen that in your browser. Press Ctrl+C to stop.", flush=True)

    from click import Abort
    from streamlit.web import cli

    # Flags outrank the environment, so no setting meant for another Streamlit app can undo these.
    flags = [f"--server.address={args.host}", f"--server.port={args.port}", "--browser.gatherUsageStats=false"]
    with suppress(Abort):  # what click makes of Ctrl+C
        cli.main(["run", str(APP), *flags], standalone_mode=False)


def _check_free(host: str, port: int) -> None:
    with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
        if os.name == "posix":  # as the server does, so that a restart need not wait for old connections to lapse
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((host, port))
        except OSError as error:
            raise RackrateError(
                f"Cannot listen on {host}, port {port}: {error.strerror}. If Rackrate is already running, open that "
                "one. Otherwise choose another port, as in `rackrate serve --port 8502`."
            ) from None
