"""What the elasticities and bounds mean, and where they do not act as the grid suggests."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..forecasting import with_forecast
from ..markets.terms import product_terms, still_to_come
from ..plans.comparison import SMALLEST_MOVE, Comparison
from ..plans.plan import Plan
from ..tables import Property, name_key, with_tables

OWN_TERMS = ("elasticity", "floor", "ceiling", "cost")
LEAST_SHARE = 0.05  # of a segment's nights: fewer at the ceiling say nothing about its elasticity


@dataclass(frozen=True)
class Typical:
    """The average product among some, by billing periods of demand. Money is per billing period."""

    rate: float
    elasticity: float
    floor: float
    ceiling: float  # may be infinite
    cost: float
    commission: float

    def demand(self, rates: np.ndarray) -> np.ndarray:
        """As a share of the forecast."""
        return np.maximum(1 - self.elasticity * (rates / self.rate - 1), 0)

    def margin(self, rates: np.ndarray) -> np.ndarray:
        """For each billing period of forecast demand, with units to spare."""
        return self.demand(rates) * (rates * (1 - self.commission) - self.cost)


def terms_by_product(prop: Property) -> pd.DataFrame:
    """The products still to come, with their terms before any rule or override. `segment_row` is a position."""
    prop = with_forecast(prop)
    return product_terms(prop, still_to_come(prop)[0] if prop.kind.dated else prop.tables["products"])[0]


def typical(products: pd.DataFrame) -> Typical:
    weights = products["reference_demand"].to_numpy() * products["periods"].to_numpy() + 1e-12
    columns = ("reference_rate", "elasticity", "floor", "ceiling", "cost", "commission")
    return Typical(*(float(np.average(products[column], weights=weights)) for column in columns))


def own_terms(prop: Property) -> dict[str, dict[str, int]]:
    """For each term that forecast rows set for themselves, and so hide from the segments table: rows by segment."""
    if not prop.kind.dated:
        return {}
    rows = prop.tables[prop.kind.demand_table]
    own = {term: rows["segment"][rows[term].notna()] for term in OWN_TERMS}
    return {term: names.value_counts().to_dict() for term, names in own.items() if len(names)}


def without_own_terms(prop: Property, term: str) -> Property:
    """Every forecast row takes this term from the segments table."""
    table = prop.kind.demand_table
    return with_tables(prop, **{table: prop.tables[table].assign(**{term: np.nan})})


def set_by_ceiling(plan: Plan) -> pd.DataFrame:
    """Rates that would be at their ceiling even with nothing sold: margin is still rising with the price there.

    A row for each segment (or a network's product), the most revenue first: `name`, `rates`, `share` of its rates
    that have demand, `elasticity` (the lowest among them) and `revenue`.
    """
    if plan.nights is not None:
        return _nights_set_by_ceiling(plan.nights)
    products = plan.products
    products = products[(products["reference_demand"] > 0) & ~products["closed_by_override"]]
    null_price = products["reference_rate"] * (1 + 1 / products["elasticity"])
    ideal = (null_price + products["cost"] / (1 - products["commission"])) / 2
    alone = (
        (ideal >= products["ceiling"])
        & (products["unrounded_rate"] >= products["ceiling"] * (1 - 1e-6))
        & (products["floor"] < products["ceiling"])
        & (products["elasticity"] > 0)
        & (products["demand"] > 0)
        & products["ceiling_from"].isin(["segment", "row"])
    )
    key = "segment" if plan.inputs.kind.dated else "product"
    found = (
        products[alone]
        .groupby(key)
        .agg(rates=("rate", "size"), elasticity=("elasticity", "min"), revenue=("revenue", "sum"))
    )
    found.insert(1, "share", found["rates"] / products[key].value_counts().reindex(found.index))
    return found.sort_values("revenue", ascending=False).rename_axis("name").reset_index()


def _nights_set_by_ceiling(nights: pd.DataFrame) -> pd.DataFrame:
    """A night's rate serves several segments, so `elasticity` is missing."""
    nights = nights[(nights["role"] == "base") & (nights["reference_demand"] > 0)]
    alone = (nights["binds"] == "ceiling") & (nights["ceiling_from"] == "segment") & (nights["hurdle"] < SMALLEST_MOVE)
    found = nights.assign(alone=alone, revenue=alone * nights["rate"] * nights["sales"]).groupby(
        "segment", observed=True
    )
    sums = found.agg(rates=("alone", "sum"), share=("alone", "mean"), revenue=("revenue", "sum"))
    sums = sums[sums["share"] >= LEAST_SHARE]
    return sums.assign(elasticity=np.nan).sort_values("revenue", ascending=False).rename_axis("name").reset_index()


def compare_nights(saved: pd.DataFrame, what_if: pd.DataFrame) -> Comparison:
    """Two daily cards, night by night. The night is called `arrival`, as in a comparison of stays."""
    keys = ["date", "segment", "room_type"]
    before = saved[keys].assign(previous_rate=saved["rate"], weight=saved["reference_demand"] + 1e-9)
    pairs = what_if[[*keys, "rate"]].merge(before, on=keys).rename(columns={"date": "arrival"})
    move = pairs["rate"] - pairs["previous_rate"]
    pairs = pairs.assign(up=move >= SMALLEST_MOVE, down=move <= -SMALLEST_MOVE).astype({"segment": "str"})
    return Comparison(pairs, len(what_if) - len(pairs), len(saved) - len(pairs))


def products_of_row(prop: Property, rows: pd.DataFrame, position: int) -> pd.DataFrame:
    """The products that one row of the segments grid, or of a network's products, applies to."""
    products, row = terms_by_product(prop), rows.iloc[position]
    if not prop.kind.dated:
        return products[products["product"] == row["product"]]
    if prop.needs_forecast:  # its defaults come in the grid's order, and then a contract's rows by room type
        names = products["segment"]
        own = names.isin([name for name in names.unique() if name_key(name) == name_key(str(row["segment"]))])
        return products[own & ((products["segment_row"] == position) | (products["segment_row"] >= len(rows)))]
    stored = position < len(prop.tables["segments"])  # the grid adds rows for the segments that have none
    products = products[products["segment_row"] == (position if stored else -1)]
    return products[products["segment"] == row["segment"]]
