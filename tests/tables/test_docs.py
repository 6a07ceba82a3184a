import re
from pathlib import Path

from engine.tables import TABLES
from engine.tables.settings_table import HINTS


def test_the_manual_names_every_table_column_and_setting():
    words = set(re.findall(r"\w+", (Path(__file__).parents[2] / "docs" / "tables.md").read_text(encoding="utf-8")))
    names = {name for tables in TABLES.values() for table in tables.values() for name in (table.name, *table.names)}
    assert {*names, *HINTS} - words == set()
