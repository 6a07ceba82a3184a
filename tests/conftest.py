import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["RACKRATE_SKIP_SEASIDE"] = "1"  # its two solves would slow every first start; its own tests set it up


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    seen = set()
    for item in items:
        if item.get_closest_marker("slow_cases"):
            if item.function in seen:
                item.add_marker(pytest.mark.slow)
            seen.add(item.function)


@pytest.fixture(scope="session")
def shared():
    """The folder of published reference cases that sits beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the reference cases are not in ../shared")
    return SHARED


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Each test has a history of its own, and never touches the user's."""
    folder = tmp_path / "rackrate-home"
    monkeypatch.setenv("RACKRATE_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def main_module():
    """Streamlit's AppTest leaves its page as `__main__`, which any process started later would then run."""
    main = sys.modules["__main__"]
    yield
    sys.modules["__main__"] = main
