"""The pages, and links between them that carry the property and the filters."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from engine.kinds import HOTEL, Kind

FOLDER = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Page:
    file: str
    title: str
    icon: str
    section: str
    kinds: tuple[str, ...] = ()  # the only kinds whose menu lists it
    needs_books: bool = False  # listed only for a hotel that has reservations

    @property
    def path(self) -> Path:
        return FOLDER / f"{self.file}.py"


# By address, in the order of the day's work. The calendar's file must not shadow the standard library's module.
_PAGES = {
    "overview": Page("overview", "Overview", "dashboard", "Today"),
    "rates": Page("rates", "Rates", "sell", "Today", kinds=("hotel",)),
    "calendar": Page("rate_calendar", "Calendar", "calendar_month", "Today"),
    "pace": Page("pace", "Pace", "trending_up", "Today", kinds=("hotel",), needs_books=True),
    "review": Page("review", "Review", "fact_check", "Today"),
    "export": Page("export", "Export", "download", "Today"),
    "groups": Page("groups", "Groups", "groups", "Look deeper", kinds=("hotel",)),
    "curves": Page("curves", "Curves", "show_chart", "Look deeper"),
    "risk": Page("risk", "Risk", "casino", "Look deeper"),
    "history": Page("history", "History", "history", "Look deeper"),
    "portfolio": Page("portfolio", "Portfolio", "apartment", "Look deeper"),
    "data": Page("data", "Data", "table", "Set up"),
    "rules": Page("rules", "Rate rules", "rule", "Set up"),
    "elasticities": Page("elasticities", "Elasticities", "tune", "Set up"),
}
PAGES = {name: page for name, page in _PAGES.items() if page.path.exists()}


def route() -> Any:
    """The page that the address names."""
    pages = [
        st.Page(page.path, title=page.title, url_path=name, default=name == "overview") for name, page in PAGES.items()
    ]
    return st.navigation(pages, position="hidden")


def menu(kind: Kind, has_books: bool) -> None:
    """Streamlit's own menu would drop the filters from the address."""
    section = ""
    with st.container(gap=None, key="menu"):
        for name, page in PAGES.items():
            if (page.kinds and kind.name not in page.kinds) or (page.needs_books and not has_books):
                continue
            if page.section != section:
                st.caption(section := page.section)
            title = "Products" if name == "calendar" and not kind.dated else page.title
            cleared: dict[str, Any] = {"day": None} if name == "rates" else {}  # or its panel would cover the grid
            link(name, title, width="stretch", **cleared)


def encode(value: object) -> str:
    """A value as the address holds it."""
    return f"{value:%Y-%m-%d}" if isinstance(value, date) else str(value)


def _params(changes: dict[str, Any]) -> dict[str, Any]:
    params: dict[str, Any] = {key: st.query_params.get_all(key) for key in st.query_params}
    params |= {key: None if value is None else encode(value) for key, value in changes.items()}
    return {key: value for key, value in params.items() if value is not None}


def link(page: str, label: str | None = None, /, *, icon: bool = True, width: Any = "content", **changes: Any) -> None:
    """A link to a page, with these filters set, or cleared by None. `label` is Markdown."""
    if target := PAGES.get(page):
        symbol = f":material/{target.icon}:" if icon else None
        st.page_link(target.path, label=label or target.title, icon=symbol, width=width, query_params=_params(changes))


def go(page: str, /, **changes: Any) -> None:
    """Switch to a page now, with these filters set, or cleared by None."""
    st.switch_page(PAGES[page].path, query_params=_params(changes))


def to_day(day: date) -> dict[str, Any]:
    """The filters that open a whole day: `link("calendar", "Open the day", **to_day(day))`."""
    return {"view": "day", "day": day, "segment": None, "category": None, "length": None}


def to_decision(kind: Kind, day: date | None = None) -> tuple[str, dict[str, Any]]:
    """The page on which this kind's changes are decided, and the filters that open a date there."""
    if kind == HOTEL:
        return "rates", {"day": day, "view": None}
    return "review", {"day": day, "view": None}


def to_curve(kind: Kind, product: pd.Series) -> dict[str, Any]:
    """The filters that open the curve of a row with the product keys: `go("curves", **to_curve(kind, row))`."""
    names = ["day", "length", "segment", "category"] if kind.dated else ["product"]
    return {"curves": None} | {name: product[key] for name, key in zip(names, kind.product_keys, strict=True)}
