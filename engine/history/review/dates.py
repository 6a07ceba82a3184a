"""A hotel's review as a revenue manager reads it: a row for each night, led by the public rate."""

from datetime import date

import numpy as np
import pandas as pd

from ...kinds import HOTEL
from ...matching import beside
from ...plans.ladder import by_price, public_pair
from ...plans.plan import Plan
from ...plans.stays import NIGHT_KEYS, RESTRICTIONS
from ...wording import counted, day_name
from .approval import Review
from .cards import NIGHT_CELLS, nights_from_stays, typed_nights

LARGE_MOVE = 0.25
MANY_DATES, MANY_ROWS = 60, 1000  # rows count where there are no dates
PAIR = ["segment", "room_type"]


def planned_nights(plan: Plan) -> pd.DataFrame:
    """Either of a hotel's cards as `DAILY_COLUMNS`, `role`, `leader`, `reference_demand`, `sales` and `override`."""
    if (nights := plan.nights) is not None:
        bound = np.select([nights["binds"] == side for side in ("floor", "ceiling")],
                          [nights["floor_from"], nights["ceiling_from"]], nights["binds"])  # fmt: skip
        priced = bound == "override"
        override = priced | priced[nights["leader"]] | (nights["restricted_by"] == "override")
        columns = [*NIGHT_KEYS, *NIGHT_CELLS, "role", "leader", "reference_demand", "sales"]
        return typed_nights(nights[columns]).assign(override=override)
    stays, segments = plan.products, plan.inputs.tables["segments"]
    bounded = (stays["floor_from"] == "override") | (stays["ceiling_from"] == "override")
    amounts = stays[["reference_demand", "sales"]].mul(stays["nights"], axis=0)
    amounts = amounts.assign(override=bounded | stays["closed_by_override"], elasticity=stays["elasticity"])
    sums = amounts.groupby([stays["arrival"].rename("date"), stays["segment"], stays["room_type"]]).sum()
    rows = nights_from_stays(stays[[*HOTEL.product_keys, "rate", "status"]]).join(sums, on=NIGHT_KEYS)
    derived = rows["segment"].isin(segments["segment"][segments["based_on"].notna()])
    role = np.select([derived, rows.pop("elasticity") == 0], ["derived", "contract"], "base")
    return rows.assign(role=role, leader=rows.index, override=rows["override"] > 0)


def restriction_words(nights: pd.DataFrame, prefix: str = "") -> pd.Series:
    """For each row: "Closed", "No arrivals", "Min 2 nights" or "". The strongest is named."""
    closed, no_arrivals, least = (nights[prefix + name].to_numpy(int, na_value=0) for name in RESTRICTIONS)
    minimum = np.array(["", "", *(f"Min {n} nights" for n in range(2, least.max(initial=1) + 1))])[least]
    return pd.Series(np.select([closed > 0, no_arrivals > 0], ["Closed", "No arrivals"], minimum), nights.index, "str")


def review_by_night(review: Review) -> pd.DataFrame:
    """A row for each `date` of a hotel's plan. On a by-stay card that is an arrival, at its shortest stay's rate.

    segment, room_type                  the public rate's
    rate, previous_rate                 the recommendation, and what is on sale (missing if nothing is)
    restriction, previous_restriction   the public rate's, in words
    restricted, previous_restricted     how many of the date's rates have a restriction
    state                               pending, new, rejected, overridden, or else approved: nothing to decide
    override                            whether an override sets anything on the date, whatever its state
    changes, at_stake                   the date's pending rows, and the revenue that they touch
    other_segment, other_room_type      on a daily card, where the public rate stays: the date's main change,
    other_change                        and what that is, in words
    restricts                           whether that change, or the public rate's only one, is of a restriction
    """
    planned, on_sale = planned_nights(review.plan), review.card.by_night()
    segment, room_type = public_pair(planned)
    pending, day = review.pending, review.proposal.day
    dates = pd.concat([planned["date"], pending[day]]).drop_duplicates().sort_values()
    rows = pd.DataFrame({"date": dates.to_numpy(), "segment": segment, "room_type": room_type})

    def total(values: pd.Series, days: pd.Series) -> np.ndarray:
        return values.groupby(days).sum().reindex(dates, fill_value=0).to_numpy()

    for prefix, cells in (("", planned), ("previous_", on_sale)):
        cells = cells.assign(restriction=restriction_words(cells))
        public = cells[(cells["segment"] == segment) & (cells["room_type"] == room_type)]
        rows = beside(rows, public, ["date"], ["rate", "restriction"], prefix).fillna({f"{prefix}restriction": ""})
        rows[f"{prefix}restricted"] = total(cells["restriction"] != "", cells["date"])
    changes, override = (
        total(pending["at_stake"].notna(), pending[day]),
        total(planned["override"], planned["date"]) > 0,
    )
    states = {
        "pending": total(pending["reason"] != "new", pending[day]) > 0,
        "new": changes > 0,
        "rejected": dates.isin(review.rejected[day]).to_numpy(),
        "overridden": override,
    }
    state = np.select(list(states.values()), list(states), "approved")
    rows = rows.assign(
        state=state, override=override, changes=changes, at_stake=total(pending["at_stake"], pending[day])
    )
    rows = rows.join(_other_changes(review, planned, segment, room_type), on="date")
    own = (rows["rate"] == rows["previous_rate"]) & (rows["restriction"] != rows["previous_restriction"])
    return rows.assign(restricts=own | rows.pop("other_restricts").eq(True))


def _other_changes(review: Review, planned: pd.DataFrame, segment: str, room_type: str) -> pd.DataFrame:
    """By date. A rate that leads is named before those that follow it."""
    if review.plan.nights is None:
        return pd.DataFrame(columns=[*PAIR, "change", "restricts"], index=planned["date"][:0]).add_prefix("other_")
    rows = review.pending
    public = (rows["segment"] == segment) & (rows["room_type"] == room_type)
    rows = rows[~rows["date"].isin(rows["date"][public])]
    follows = (planned["leader"].reindex(rows.index) != rows.index) & (rows["reason"] != "restriction")
    rows = rows.iloc[np.argsort(follows.to_numpy(), kind="stable")].drop_duplicates("date")
    new, old = restriction_words(rows), restriction_words(rows, "previous_")
    moved = [f"{a:,.2f} to {b:,.2f}" for a, b in zip(rows["previous_rate"], rows["rate"], strict=True)]
    words = np.select(
        [rows["rate"].isna(), rows["previous_rate"].isna(), new == old, new == ""],
        ["comes off sale", "new", np.array(moved, str), "restriction lifted"],
        new.str.lower().to_numpy(str),
    )
    rows = rows.assign(change=words, restricts=(new != old) & rows["rate"].notna() & rows["previous_rate"].notna())
    return rows.set_index("date")[[*PAIR, "change", "restricts"]].add_prefix("other_")


def night_detail(review: Review, day: date) -> pd.DataFrame:
    """One date by segment and room type, the public segment first and room types in order of price.

    It has the columns of `planned_nights`, those of the card on sale as `previous_`, and both restrictions in words.
    """
    planned = planned_nights(review.plan)
    segment = public_pair(planned)[0]
    rows = planned[planned["date"] == pd.Timestamp(day)]
    rows = beside(rows, review.card.by_night(), NIGHT_KEYS, list(NIGHT_CELLS))
    place = pd.Index(by_price(planned, segment)).get_indexer(rows["room_type"])
    rows = rows.iloc[np.lexsort((place, pd.factorize(rows["segment"])[0], rows["segment"] != segment))]
    return rows.assign(restriction=restriction_words(rows), previous_restriction=restriction_words(rows, "previous_"))


def reasons_to_confirm(review: Review, rows: pd.DataFrame | None = None) -> list[str]:
    """Why approving these pending rows, or all, deserves a second look. Empty if it does not."""
    kind, day, reasons = review.run.kind, review.proposal.day, []
    rows = review.pending if rows is None else review.proposal.with_tied(rows, pd.concat([review.pending, rows]))
    rows = rows[~rows.index.duplicated()]
    if review.switching and len(rows):
        reasons.append("This replaces the card on sale with another kind of card.")
    move = (rows["rate"] / rows["previous_rate"].where(rows["reason"] != "new") - 1).abs()
    if len(large := rows[move >= LARGE_MOVE]):
        row = large.loc[large["at_stake"].idxmax()]
        name = f"{row['segment']}, {row[kind.category]} on {day_name(row[day])}" if kind.dated else row["product"]
        reasons.append(
            f"A move of {LARGE_MOVE:.0%} or more on {counted(len(large), kind.words.rate)}, such as {name}, "
            f"from {row['previous_rate']:,.2f} to {row['rate']:,.2f}."
        )
    count, most, noun = (rows[day].nunique(), MANY_DATES, "date") if kind.dated else (len(rows), MANY_ROWS, "price")
    return reasons + [f"This changes {counted(count, noun)} at once."] * (count > most)
