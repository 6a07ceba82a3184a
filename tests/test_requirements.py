"""Whatever the product imports is declared, and does not merely arrive with something else."""

import ast
import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROVIDED_BY = {"distributed": "dask", "dateutil": "python_dateutil"}


def imports(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_direct_import_is_declared():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    lines = [
        *(ROOT / "requirements.txt").read_text().splitlines(),
        *(line for extra in extras.values() for line in extra),
    ]
    declared = {re.match(r"[\w-]*", line)[0].lower().replace("-", "_") for line in lines}
    files = [ROOT / "app.py", *ROOT.glob("engine/**/*.py"), *ROOT.glob("pages/**/*.py")]
    imported = {PROVIDED_BY.get(name, name) for file in files for name in imports(file)}
    assert "cvxpy" in imported
    assert imported - sys.stdlib_module_names - {"engine", "pages"} - declared == set()
