"""Each product's elasticity, bounds and costs: its own row's, else its segment's, else the default."""

import numpy as np
import pandas as pd

from ..notes import Note
from ..optimize.arrays import Floats, Ints, Mask
from ..tables import Property, as_of, match_segments
from ..wording import counted, shortlist
from .market import bound_source, with_bound

DEFAULT_ELASTICITY = 1.0
DEFAULT_FLOOR_PCT = 70.0
DEFAULT_CEILING_PCT = 130.0


def still_to_come(prop: Property) -> tuple[pd.DataFrame, list[Note]]:
    """The demand table's rows from `as_of` on."""
    rows = prop.tables[prop.kind.demand_table]
    past = (rows[prop.kind.start] < as_of(prop)).to_numpy()
    if not past.any():
        return rows, []
    note = Note(
        "input",
        prop.kind.demand_table,
        f"Left out: {counted(past.sum(), 'forecast row')} with {prop.kind.words.start} before {as_of(prop):%Y-%m-%d}.",
    )
    return rows[~past], [note]


def product_terms(prop: Property, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """The products frame for rows shaped like the demand table. `segment_row` is a position in `segments`, or -1."""
    kind, size = prop.kind, len(rows)
    rate = rows[kind.rate_column].to_numpy(float)
    segments = prop.tables["segments"] if kind.dated else pd.DataFrame()
    match = match_segments(rows, segments, kind, as_of(prop)) if kind.dated else np.full(size, -1)

    def own_or_segment(column: str) -> Floats:
        own = rows[column].to_numpy(float)
        return np.where(np.isnan(own), segment_values(segments, column, match, np.nan), own)

    elasticity = own_or_segment("elasticity")
    if prop.rate_card == "daily":
        agreed = ~np.isnan(segment_values(segments, "contract_rate", match, np.nan))
        elasticity = np.where(agreed & np.isnan(elasticity), 0.0, elasticity)
    assumed = np.isnan(elasticity)
    lowest, highest = (DEFAULT_FLOOR_PCT, DEFAULT_CEILING_PCT) if kind.dated else (0.0, np.inf)
    products = pd.DataFrame(
        {
            **{key: rows[key].array for key in kind.product_keys},
            "reference_rate": rate,
            "reference_demand": rows["demand"].to_numpy(float),
            "periods": rows[kind.length].to_numpy() if kind.dated else np.ones(size, int),
            "elasticity": np.where(assumed, DEFAULT_ELASTICITY, elasticity),
            "cost": np.nan_to_num(own_or_segment("cost")),
            "commission": segment_values(segments, "commission_pct", match, 0.0) / 100,
            "floor": rate * segment_values(segments, "floor_pct", match, lowest) / 100,
            "ceiling": rate * segment_values(segments, "ceiling_pct", match, highest) / 100,
            "floor_from": bound_source("segment", size),
            "ceiling_from": bound_source("segment", size),
            "filled": rows["filled"].to_numpy() if "filled" in rows else np.zeros(size, bool),
            "segment_row": match,
        },
        copy=False,
    )
    products = _settle_percentages(products, segment_values(segments, "floor_pct", match, np.nan))
    products = replace_bounds(products, rows["floor"].to_numpy(float), rows["ceiling"].to_numpy(float), "row")
    least, most = money_bounds(prop, match, ~derived(prop, match))
    products = replace_bounds(
        products,
        np.where(least > products["floor"].to_numpy(), least, np.nan),
        np.where(most < products["ceiling"].to_numpy(), most, np.nan),
        "row",
    )
    contract = np.where((elasticity == 0) & ~derived(prop, match), rate, np.nan)
    products = replace_bounds(products, contract, contract, "contract")
    return products, _assumptions(products[assumed], "segment" if kind.dated else "product")


def money_bounds(prop: Property, match: Ints, base: Mask) -> tuple[Floats, Floats]:
    """The segment's lowest and highest rate. Where it has none, the settings' apply to a `base` rate."""
    segments, settings = prop.tables.get("segments", pd.DataFrame()), prop.settings
    lowest, highest = (segment_values(segments, column, match, np.nan) for column in ("lowest_rate", "highest_rate"))
    least = np.fmin(np.where(base, settings.lowest_rate or 0.0, 0.0), highest)
    most = np.fmax(np.where(base, settings.highest_rate or np.inf, np.inf), lowest)
    return np.where(np.isnan(lowest), least, lowest), np.where(np.isnan(highest), most, highest)


def segment_values(segments: pd.DataFrame, column: str, match: Ints, default: float) -> Floats:
    if column not in segments:
        return np.full(len(match), default)
    return np.append(segments[column].to_numpy(float, na_value=default), default)[match]


def derived(prop: Property, match: Ints) -> np.ndarray:
    """Products whose rate follows another segment's."""
    if not prop.kind.dated:
        return np.zeros(len(match), bool)
    return np.append(prop.tables["segments"]["based_on"].notna().to_numpy(), False)[match]


def replace_bounds(products: pd.DataFrame, floor: Floats, ceiling: Floats, source: str) -> pd.DataFrame:
    """Put these bounds in place where they are given. An older bound on the other side gives way if it must."""
    products = with_bound(products, "floor", ~np.isnan(floor), floor, source)
    products = with_bound(products, "ceiling", ~np.isnan(ceiling), ceiling, source)
    products = with_bound(products, "ceiling", floor > products["ceiling"].to_numpy(), floor, source)
    return with_bound(products, "floor", ceiling < products["floor"].to_numpy(), ceiling, source)


def _settle_percentages(products: pd.DataFrame, floor_pct: Floats) -> pd.DataFrame:
    """A floor_pct of 150 lifts the default ceiling, and a ceiling_pct of 60 lowers the default floor."""
    floor, ceiling = products["floor"].to_numpy(), products["ceiling"].to_numpy()
    products = with_bound(products, "ceiling", (floor > ceiling) & ~np.isnan(floor_pct), floor, "segment")
    return with_bound(products, "floor", (floor > ceiling) & np.isnan(floor_pct), ceiling, "segment")


def _assumptions(assumed: pd.DataFrame, key: str) -> list[Note]:
    if assumed.empty:
        return []
    names = shortlist(list(assumed[key].unique()), most=6)
    return [
        Note(
            "assumption",
            "elasticity",
            f"Assumed an elasticity of 1 (10% on the price loses 10% of demand) where none is given: {names}.",
        )
    ]
