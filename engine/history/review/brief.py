"""A review at a glance: what to decide first, and one rate through the calendar."""

from datetime import date

import numpy as np
import pandas as pd

from ...kinds import HOTEL
from ...matching import beside
from ...plans.ladder import public_pair
from ...plans.plan import Plan
from ...plans.stays import NIGHT_KEYS
from .approval import Review
from .cards import NIGHT_CELLS, Card
from .dates import planned_nights, restriction_words

GRACE_DAYS = 7  # so that tonight's small change does not come before next week's large one


def to_decide(review: Review) -> pd.DataFrame:
    """For each date that has something pending, the row that speaks for it. A network's rows speak for themselves.

    That is the public rate's if it changes, or else the one with most at stake. It keeps its index, and gains `public`
    and the date's `changes`, `at_stake` and `new` (all of them are). The most at stake for each day left comes first.
    """
    rows, kind, day = review.pending, review.run.kind, review.proposal.day
    rows = rows.assign(public=False, changes=1, new=rows["reason"] == "new")
    if rows.empty or not kind.dated:
        return rows
    if kind == HOTEL:
        segment, room_type = public_choice(review.plan)
        rows["public"] = (rows["segment"] == segment) & (rows["room_type"] == room_type)
    dates = rows.groupby(day)
    totals = {
        name: dates[name].transform(how) for name, how in (("changes", "sum"), ("at_stake", "sum"), ("new", "all"))
    }
    rows = rows.assign(**totals).sort_values("public", ascending=False, kind="stable").drop_duplicates(day)
    if "closed" in rows:
        rows = _with_restrictions(rows)
    left = (rows[day] - pd.Timestamp(review.run.as_of)).dt.days.clip(lower=0)
    return rows.iloc[np.lexsort((left, -rows["at_stake"] / (left + GRACE_DAYS)))]


def public_choice(plan: Plan) -> tuple[str, str]:
    """The segment and room type of a hotel's public rate, on either card."""
    return public_pair(planned_nights(plan))


def rate_by_night(plan: Plan, on_sale: Card | None, segment: str, room_type: str) -> pd.DataFrame:
    """A hotel's `rate` and `restriction` by date, and those on sale as `previous_`. By stay, the shortest stay's."""
    rows = planned_nights(plan)
    return _beside(rows[(rows["segment"] == segment) & (rows["room_type"] == room_type)], on_sale).set_index("date")


def rates_of_night(plan: Plan, on_sale: Card | None, day: date) -> pd.DataFrame:
    """The same for every segment and room type of one date. Unlike `night_detail`, it serves a what-if too."""
    rows = planned_nights(plan)
    return _beside(rows[rows["date"] == pd.Timestamp(day)], on_sale)


def _beside(rows: pd.DataFrame, on_sale: Card | None) -> pd.DataFrame:
    published = (on_sale or Card.empty(HOTEL)).by_night()
    return _with_restrictions(beside(rows, published, NIGHT_KEYS, list(NIGHT_CELLS)))


def _with_restrictions(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(restriction=restriction_words(rows), previous_restriction=restriction_words(rows, "previous_"))


def overridden_dates(plan: Plan) -> pd.DatetimeIndex:
    """Those on which an override sets a rate or a restriction."""
    kind, rows = plan.inputs.kind, plan.products
    if kind == HOTEL:
        nights = planned_nights(plan)
        return pd.DatetimeIndex(nights["date"][nights["override"]].unique())
    held = (rows["floor_from"] == "override") | (rows["ceiling_from"] == "override") | rows["closed_by_override"]
    return pd.DatetimeIndex(rows[kind.start][held].unique())
