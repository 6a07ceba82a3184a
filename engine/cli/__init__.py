"""The `rackrate` command. Each module in `COMMANDS` has a `register` function that adds its subcommands."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from ..errors import RackrateError, UsageError

COMMANDS = ("serve", "solve", "forecast", "run", "history", "export")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0 when done, 2 for bad input or usage, and 1 otherwise."""
    parser = argparse.ArgumentParser(prog="rackrate", description="Proven, explained rates from a demand forecast.")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        importlib.import_module(f".{name}", __name__).register(commands)
    args = parser.parse_args(list(sys.argv[1:] if argv is None else argv) or ["serve"])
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
        return _fail(f"Unexpected {type(error).__name__}: {error}\nSet RACKRATE_DEBUG=1 to see where.", 1)


def _fail(message: str, status: int) -> int:
    print(f"rackrate: {message}", file=sys.stderr)
    return status
