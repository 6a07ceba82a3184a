import re
from dataclasses import fields
from pathlib import Path

import engine
from engine.plans.results import OPTIONAL_FILES
from engine.tables import TABLES
from engine.tables.settings_table import HINTS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(*pages):
    return "\n".join(page.read_text(encoding="utf-8") for page in pages)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_manual_names_every_table_column_and_setting():
    words = set(re.findall(r"\w+", read(ROOT / "docs" / "tables.md")))
    names = {name for tables in TABLES.values() for table in tables.values() for name in (table.name, *table.names)}
    assert {*names, *HINTS} - words == set()


def test_the_manual_names_every_public_name_result_and_flag():
    commands = read(*(ROOT / "engine" / "cli").glob("*.py"))
    flags = re.findall(r'"(--[a-z-]+)"', commands)
    names = {*engine.__all__, *(field.name for field in fields(engine.Summary)), *OPTIONAL_FILES, *flags}
    manual = read(*PAGES)
    assert {name for name in names if not re.search(rf"(?<!\w){re.escape(name)}(?![\w-])", manual)} == set()


def test_every_link_between_pages_leads_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"(?<!!)\[[^\]]+\]\(([^)#:]*)#?([^):]*)\)", read(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, path, anchor))
    assert broken == []
