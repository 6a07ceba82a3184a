"""The `competitors` table: the market by night, the hotel's position in it, and reference rates that follow it."""

import numpy as np
import pandas as pd

from ..tables import Property, name_key
from ..tables.parsing.rate_shop import is_figure, is_own
from .events import DAY, stay_nights
from .terms import product_terms

LEAST_FLAGGED = 0.15  # of the usual position
FLAGGED_DEVIATIONS = 2
DEVIATIONS_PER_MAD = 1.4826
MOST_MOVE = 0.3


def market_by_night(prop: Property) -> pd.DataFrame:
    """A row for each `date` shopped: the `median`, `lowest` and `highest` of the competitors' rates, how many are
    `on_sale` and `sold_out`, the hotel's `own` rate if it was shopped too, and the latest `shopped_on`."""
    rows = prop.tables["competitors"]
    # In each competitor's latest shop, its lowest rate; failing that, its being sold out.
    rows = rows.sort_values(["shopped_on", "rate", "sold_out"], ascending=[False, True, False])
    rows = rows.drop_duplicates(["date", "competitor"])
    names, ours = rows["competitor"].unique(), name_key(prop.settings.own_hotel or prop.settings.name)
    own = rows["competitor"].isin([name for name in names if name_key(name) == ours or is_own(name)])
    others = ~own & ~rows["competitor"].isin(list(filter(is_figure, names)))
    rows = rows.assign(own=rows["rate"].where(own), rate=rows["rate"].where(others), sold_out=rows["sold_out"] & others)
    return rows.groupby("date", as_index=False).agg(
        median=("rate", "median"),
        lowest=("rate", "min"),
        highest=("rate", "max"),
        on_sale=("rate", "count"),
        sold_out=("sold_out", "sum"),
        own=("own", "min"),
        shopped_on=("shopped_on", "max"),
    )


def with_positions(market: pd.DataFrame, rates: pd.Series | None = None) -> pd.DataFrame:
    """`market_by_night` with the hotel's `position` (1.1 is 10% over the median), its `usual_position`, and a `flag`:
    "above", "below" or "". `rates` are the hotel's, indexed by date; by default, those that were shopped."""
    own = market["own"] if rates is None else rates.reindex(market["date"]).set_axis(market.index)
    position = (own / market["median"]).where(own > 0)
    usual = position.dropna().median()
    gap = position / usual - 1
    far = gap.abs() > max(LEAST_FLAGGED, FLAGGED_DEVIATIONS * DEVIATIONS_PER_MAD * gap.abs().dropna().median())
    flag = np.where(far, np.where(gap > 0, "above", "below"), "")
    return market.assign(position=position, usual_position=usual, flag=flag)


def with_competitors(prop: Property, rows: pd.DataFrame, products: pd.DataFrame) -> pd.DataFrame:
    """The products of these forecast rows, with reference rates moved toward the hotel's usual place in the market.

    Demand stays that at the reference rate, so a dearer market lets the hotel ask more for the same sales. With a
    weight set, `competitor_factor` shows each stay's move.
    """
    weight, public = prop.settings.competitor_weight_pct / 100, (products["elasticity"] > 0).to_numpy()
    if not weight or prop.tables["competitors"].empty or not public.any():
        return products
    first, length = products["arrival"].min().to_datetime64(), products["nights"].to_numpy()
    start = (products["arrival"].to_numpy() - first) // DAY
    dates = first + np.arange((start + length).max()) * DAY
    covers = stay_nights(start, length, len(dates))

    # A night's own level: each rate against its segment's and type's usual, and short stays say most about one night.
    rate = products["reference_rate"]
    level = (rate / rate.groupby([products["segment"], products["room_type"]]).transform("median")).to_numpy()
    say = public * (products["reference_demand"].to_numpy() + 1e-9) / length**2
    own = pd.Series((say * level) @ covers, dates) / pd.Series(say @ covers, dates)

    market = with_positions(market_by_night(prop), own).set_index("date").reindex(dates)
    move = (weight * (market["usual_position"] / market["position"] - 1)).fillna(0).clip(-MOST_MOVE, MOST_MOVE)
    factor = 1 + public * (covers @ move.to_numpy()) / length
    return product_terms(prop, rows.assign(rate=rows["rate"] * factor))[0].assign(competitor_factor=factor)
