"""Which row of the `segments` table applies to each product."""

import numpy as np
import pandas as pd

from ..kinds import Kind
from .books.rows import morning_of
from .property import Property


def as_of(prop: Property) -> pd.Timestamp:
    """The day the plan is made: the setting, or else the first arrival. NaT for a network that sets none."""
    if prop.settings.as_of is not None:
        return pd.Timestamp(prop.settings.as_of).as_unit("us")
    if prop.needs_forecast:
        return pd.Timestamp(morning_of(prop.tables["reservations"])).as_unit("us")
    return prop.tables[prop.kind.demand_table][prop.kind.start].min() if prop.kind.dated else pd.NaT


def segment_rows(prop: Property) -> np.ndarray:
    """For each row of the demand table, the position of its most specific `segments` row, or -1."""
    products = prop.tables[prop.kind.demand_table]
    if not prop.kind.dated:
        return np.full(len(products), -1)
    return match_segments(products, prop.tables["segments"], prop.kind, as_of(prop))


def match_segments(products: pd.DataFrame, segments: pd.DataFrame, kind: Kind, as_of: pd.Timestamp) -> np.ndarray:
    """As `segment_rows`, for any frame with the product keys."""
    return winners_and_rivals(products, segments, kind, as_of)[0]


def winners_and_rivals(
    products: pd.DataFrame, segments: pd.DataFrame, kind: Kind, as_of: pd.Timestamp
) -> tuple[np.ndarray, np.ndarray]:
    """Each product's most specific row, and another that is just as specific. -1 where there is none."""
    winner, rival = np.full((2, len(products)), -1)
    if segments.empty or products.empty:
        return winner, rival
    segment, segment_names = pd.factorize(products["segment"])
    category, category_names = pd.factorize(products[kind.category])
    days_left = (products[kind.start].to_numpy() - np.datetime64(as_of)) // np.timedelta64(1, "D")

    row_segment = segment_names.get_indexer(segments["segment"])
    row_category = category_names.get_indexer(segments[kind.category])
    any_category = segments[kind.category].isna().to_numpy()
    first = segments["days_left_from"].fillna(-np.inf).to_numpy()
    last = segments["days_left_to"].fillna(np.inf).to_numpy()
    specificity = (~any_category).astype(int) + (np.isfinite(first) | np.isfinite(last))

    # Sorted by segment, each row looks only at its own segment's products.
    order = np.argsort(segment.astype(np.min_scalar_type(-len(segment_names))), kind="stable")
    starts = np.searchsorted(segment[order], np.arange(len(segment_names) + 1))
    for row in np.argsort(specificity, kind="stable"):
        if row_segment[row] < 0:
            continue
        own = order[starts[row_segment[row]] : starts[row_segment[row] + 1]]
        days = days_left[own]
        own = own[
            (days >= first[row]) & (days <= last[row]) & (any_category[row] | (category[own] == row_category[row]))
        ]
        before = winner[own]
        rival[own] = np.where((before >= 0) & (specificity[before] == specificity[row]), before, -1)
        winner[own] = row
    return winner, rival
