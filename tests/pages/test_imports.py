"""Pages reach the engine through a few modules, so that its insides can move."""

import ast
from importlib import import_module
from inspect import ismodule
from pathlib import Path

PAGES = Path(__file__).resolve().parents[2] / "pages"
PACKAGES = ("analysis", "editing", "exports", "forecasting", "history", "tables")
MODULES = ("access", "cache", "demos", "errors", "kinds", "roles", "wording")
ALLOWED = {"engine", *(f"engine.{name}" for name in PACKAGES + MODULES)}


def engine_modules(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.split(".")[0] == "engine")
        elif isinstance(node, ast.ImportFrom) and not node.level and node.module.split(".")[0] == "engine":
            yield node.module
            for alias in node.names:
                found = getattr(import_module(node.module), alias.name, None)
                if found is None or ismodule(found):
                    yield f"{node.module}.{alias.name}"


def test_pages_import_only_the_listed_modules():
    used = {(page.name, name) for page in PAGES.rglob("*.py") for name in engine_modules(page.read_text("utf-8"))}
    assert len(used) > 50
    assert [(page, name) for page, name in used if name not in ALLOWED] == []


def test_an_inner_module_is_noticed_however_it_is_imported():
    for line in ("import engine.markets", "from engine.plans.plan import Plan", "from engine.history import runs"):
        assert set(engine_modules(line)) - ALLOWED
