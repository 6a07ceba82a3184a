"""Dates, counts and names as they read in messages, on pages and in workbooks."""

from collections.abc import Sequence
from datetime import date

import pandas as pd

from .kinds import Kind


def day_name(day: date, year: bool = True) -> str:
    """Such as "Fri 5 Mar 2027"."""
    return f"{day:%a} {day.day} {day:%b}" + (f" {day.year}" if year else "")


def short_day_name(day: date, today: date | None = None) -> str:
    """Such as "Fri 5 Mar", with its year unless that is this year."""
    return day_name(day, year=day.year != (today or date.today()).year)


def plural(count: float, noun: str) -> str:
    """The noun as it follows this count, once that is rounded to a whole number."""
    return noun if round(count) == 1 else f"{noun}s"


def counted(count: float, noun: str) -> str:
    """Such as "1 night" or "1,200 nights"."""
    return f"{count:,.0f} {plural(count, noun)}"


def money(amount: float, currency: str) -> str:
    """Such as "1,200.50 EUR"."""
    return f"{amount:,.2f} {currency}".strip()


def shortlist(names: Sequence[str], total: int | None = None, most: int = 3) -> str:
    """The first few names, and how many more there are: "A; B; C; and 4 more"."""
    more = (len(names) if total is None else total) - min(len(names), most)
    return "; ".join(names[:most]) + (f"; and {more:,} more" if more else "")


def product_name(kind: Kind, product: pd.Series) -> str:
    if not kind.dated:
        return str(product["product"])
    length = counted(product[kind.length], kind.words.billing_period)
    return f"{product['segment']}, {product[kind.category]}, {length} from {day_name(product[kind.start])}"


def product_names(kind: Kind, products: pd.DataFrame) -> str:
    """A shortlist of these products."""
    return shortlist([product_name(kind, row) for _, row in products.head(3).iterrows()], len(products))


def resource_name(kind: Kind, resource: pd.Series) -> str:
    return f"{resource[kind.category]} on {day_name(resource[kind.period])}" if kind.dated else resource["resource"]
