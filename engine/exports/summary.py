"""The workbook's summary: what this card is, what the run expects of it, and where everything is."""

import math
from collections.abc import Sequence
from datetime import date

import pandas as pd
from xlsxwriter.worksheet import Worksheet

from ..history.review.dates import restriction_words
from ..plans.plan import Plan
from .listings import labels
from .release import Release
from .sheets import DATE, DRAFT_WORDS, GREY, NAVY, RED, Book, write_text

WIDTHS = (36, 20, 20, 20, 20)
Line = tuple[str, str | float | date, str]  # the label, the value and its number format


def write_summary(book: Book, sheet: Worksheet, contents: Sequence[tuple[str, str]]) -> None:
    """`contents` is each other sheet's name and title."""
    release, page = book.release, _Page(book, sheet)
    run, rate = release.run, release.kind.words.rate
    for column, width in enumerate(WIDTHS):
        sheet.set_column(column, column, width)
    page.line(f"{run.property}: {rate} card", bold=True, font_size=18, font_color=NAVY)
    state = DRAFT_WORDS if release.draft else f"Approved {rate}s"
    colour = RED if release.draft else "#1E7145"
    page.line(state + ", changes only" * release.changes_only, bold=True, font_size=12, font_color=colour)
    sheet.freeze_panes(2, 0)
    for warning in release.warnings:
        page.paragraph(warning, RED)

    page.section("This card")
    page.figures(_card_lines(release))
    page.section("What the run expects")
    page.paragraph(
        f"For the {release.kind.words.sale}s still to come, at the {rate}s that the run recommends. These are a "
        "model's estimates under your elasticities. Changes that were not approved will make the outcome differ."
    )
    page.figures(_plan_lines(release.plan, book.money(0)))
    if release.kind.dated:
        page.section("By month")
        months = by_month(release.plan)
        book.table(sheet, months, labels(release.kind, months.columns) | _month_labels(release), page.row)
        page.row += len(months) + 1
    if release.plan.summary.warnings:
        page.section("Notes from the run")
        for warning in release.plan.summary.warnings:
            page.paragraph(warning)
    page.section("Sheets")
    link = book.style(font_color="#0B5CAD", underline=1)
    for name, title in contents:
        sheet.write_url(page.row, 0, "internal:'{}'!A1".format(name.replace("'", "''")), link, "Sheet")
        write_text(sheet, page.row, 0, title, link)
        page.row += 1


def by_month(plan: Plan) -> pd.DataFrame:
    """Occupancy counts what is on the books. The rest is for the sales still to come, by the month they start in."""
    kind, products, resources = plan.inputs.kind, plan.products, plan.resources
    sales = products.assign(periods=products["sales"] * products["periods"])
    sales = sales.groupby(products[kind.start].dt.to_period("M"))[["sales", "periods", "revenue"]].sum()
    resources = resources[resources[kind.period] <= products[kind.start].max()]
    stock = resources.groupby(resources[kind.period].dt.to_period("M"))[["stock", "booked", "sold"]].sum()
    months = {
        "month": sales.index.to_timestamp().to_series(index=sales.index),
        "occupancy": (stock["booked"] + stock["sold"]) / stock["stock"].where(stock["stock"] > 0),
        "sales": sales["sales"].round(),
        "adr": sales["revenue"] / sales["periods"].where(sales["periods"] > 0),
        "revenue": sales["revenue"],
    }
    return pd.DataFrame(months, index=sales.index)


def _month_labels(release: Release) -> dict[str, str]:
    words = release.kind.words
    average = "ADR" if words.billing_period == "night" else f"average {words.rate}"
    return {"sales": f"{words.sale.capitalize()}s to come", "adr": f"Their {average}", "revenue": "Their revenue"}


def _card_lines(release: Release) -> list[Line]:
    run, kind, rates = release.run, release.kind, release.nights if release.daily else release.rates
    lines: list[Line] = [("Run", run.run, "0"), ("Made by", run.actor, "@"), ("Made on (UTC)", run.made_at.date(), "")]
    if kind.dated and len(rates):
        days, word = (rates["date"], "night") if release.daily else (rates[kind.start], kind.words.start)
        lines += [(f"First {word}", days.min().date(), ""), (f"Last {word}", days.max().date(), "")]
    counts = {f"{kind.words.rate.capitalize()}s on the card": len(rates), "New or changed": rates["changed"].sum()}
    if release.daily:
        counts |= restriction_words(rates).value_counts().drop("", errors="ignore").to_dict()
    else:
        counts |= {status.capitalize(): (rates["status"] == status).sum() for status in ("limited", "closed")}
        counts |= {"Priced with no forecast": rates["filled"].sum()} if rates["filled"].any() else {}
    counts["Under an override"] = rates["override"].sum()
    return lines + [(label, int(count), "#,##0") for label, count in counts.items()]


def _plan_lines(plan: Plan, money: str) -> list[Line]:
    """The uplift's range, and a daily card's like-for-like base, need the solver, which an export does without."""
    summary, rate = plan.summary, plan.inputs.kind.words.rate
    lines: list[Line] = [("Revenue", summary.revenue, money), ("Margin", summary.margin, money)]
    if plan.nights is None:
        lines += [
            (f"Margin at the reference {rate}s", summary.baseline_margin, money),
            ("Estimated uplift", summary.margin - summary.baseline_margin, money),
        ]
        if summary.baseline_margin > 0:
            lines.append(("Estimated uplift %", summary.margin / summary.baseline_margin - 1, "+0.0%;-0.0%;0.0%"))
    lines.append(("The uplift and its range", "see Overview", "@"))
    if summary.status == "optimal":
        return [*lines, ("Plan", "proven optimal", "@")]
    return [*lines, ("Short of the best possible by at most", summary.gap, "0.000%")]


class _Page:
    def __init__(self, book: Book, sheet: Worksheet) -> None:
        self.book, self.sheet, self.row = book, sheet, 0

    def line(self, text: str, **look: object) -> None:
        write_text(self.sheet, self.row, 0, text, self.book.style(**look))
        self.row += 1

    def section(self, title: str) -> None:
        self.row += 1
        self.line(title, bold=True, font_size=12, font_color=NAVY)

    def paragraph(self, text: str, colour: str = GREY) -> None:
        look = {"font_color": colour, "text_wrap": True, "valign": "top"}
        self.sheet.set_row(self.row, 15 * math.ceil(len(text) / sum(WIDTHS)) + 2)
        self.sheet.merge_range(self.row, 0, self.row, len(WIDTHS) - 1, "", self.book.style(**look))
        self.line(text, **look)

    def figures(self, lines: Sequence[Line]) -> None:
        for label, value, number_format in lines:
            style = self.book.style(num_format=number_format or DATE["num_format"], align="right")
            if isinstance(value, str):
                write_text(self.sheet, self.row, 1, value, style)
            else:
                self.sheet.write(self.row, 1, value, style)
            self.line(label)
