"""The `rackrate` command. Each module in `COMMANDS` has a `register` function that adds its subcommands."""

import argparse
import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence

from .. import logs
from ..errors import RackrateError, UsageError
from ..version import VERSION, code_version

COMMANDS = ("serve", "solve", "forecast", "run", "history", "export")

log = logging.getLogger(__name__)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0 when done, 2 for bad input or usage, and 1 otherwise."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # redirected on Windows, its code page lacks most of Unicode
            stream.reconfigure(errors="backslashreplace")
    arguments = list(sys.argv[1:] if argv is None else argv)
    args = _parser().parse_args(["serve", *arguments] if set(arguments) <= {"--verbose"} else arguments)
    logs.set_verbose(args.verbose)
    if args.verbose:
        log.debug("Rackrate %s, Python %s", code_version(), sys.version.split()[0])
    try:
        return args.handler(args) or 0
    except UsageError as error:
        return _fail(str(error), 2)
    except (RackrateError, OSError) as error:
        return _fail(str(error), 1)
    except KeyboardInterrupt:
        return _fail("Interrupted.", 1)
    except Exception as error:
        if os.environ.get("RACKRATE_DEBUG"):
            raise
        log.debug("Where it failed:", exc_info=True)
        return _fail(f"Unexpected {type(error).__name__}: {error}\nAdd --verbose to see where.", 1)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="rackrate", description="Proven, explained rates from a demand forecast.")
    parser.add_argument("--version", action="version", version=f"rackrate {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        importlib.import_module(f".{name}", __name__).register(commands)
    explanation = "log details to standard error, such as why a solver fell back"
    parser.add_argument("--verbose", action="store_true", help=explanation)
    for command in commands.choices.values():  # with no default, which would undo a flag given before the command
        command.add_argument("--verbose", action="store_true", default=argparse.SUPPRESS, help=explanation)
    return parser


def _fail(message: str, status: int) -> int:
    print(f"rackrate: {message}", file=sys.stderr)
    return status
