"""Programs that some tests need, and that a contributor may not have."""

import os

import pytest


def require(path, name):
    """Skip if the program was not found. CI sets RACKRATE_REQUIRE_BROWSER=1, which makes that a failure."""
    if path is None:
        stop = pytest.fail if os.environ.get("RACKRATE_REQUIRE_BROWSER") == "1" else pytest.skip
        stop(f"{name} is not on PATH")
