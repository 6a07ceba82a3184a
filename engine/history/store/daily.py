"""A daily plan as it is stored: its nights, and of its stays only what does not follow from those and the forecast.

A figure that its formula reproduces is stored as missing, which takes no room. Stored runs are read by these
formulas, so never change one that has been released.
"""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from ...kinds import HOTEL
from ...matching import positions
from ...plans.protection import protection_limits
from ...plans.stays import DAILY_COLUMNS, DAY

TOLERANCE = 1e-12
LIKE_RATE = ("published_rate", "best_rate", "tested_rate", "tested_published")  # most rows have `rate` itself
ESTIMATES = ("reference_rate", "reference_demand", "sales")  # seven digits are enough, and nothing is solved from them


def night_details(nights: pd.DataFrame) -> pd.DataFrame:
    """The columns besides `DAILY_COLUMNS`, in forms that compress well."""
    row = np.arange(len(nights))
    return nights.drop(columns=DAILY_COLUMNS).assign(
        **{name: _bits(nights[name]) ^ _bits(nights["rate"]) for name in LIKE_RATE if name in nights},
        **{name: nights[name].astype("float32") for name in ESTIMATES},
        follows=(row - nights["follows"]).where(nights["follows"] >= 0, 0),
        leader=row - nights["leader"],
    )


def whole_nights(card: pd.DataFrame, details: pd.DataFrame) -> pd.DataFrame:
    row = np.arange(len(card))
    return pd.concat([card, details], axis=1).assign(
        **{name: (_bits(details[name]) ^ _bits(card["rate"])).view(float) for name in LIKE_RATE if name in details},
        **{name: details[name].astype(float) for name in ESTIMATES},
        follows=(row - details["follows"]).where(details["follows"] != 0, -1),
        leader=row - details["leader"],
    )


def _bits(column: pd.Series) -> np.ndarray:
    return column.to_numpy().view("int64")


def without_derivable(products: pd.DataFrame, nights: pd.DataFrame, forecast: pd.DataFrame) -> pd.DataFrame:
    return products.assign(
        **{
            name: products[name].mask(np.isclose(products[name], derived, rtol=TOLERANCE, atol=0))
            for name, derived in _derived(products, lambda name: products[name].to_numpy(), nights, forecast)
        }
    )


def with_derivable(stored: pd.DataFrame, nights: pd.DataFrame, forecast: pd.DataFrame) -> pd.DataFrame:
    filled: dict[str, np.ndarray] = {}
    for name, derived in _derived(stored, lambda name: np.asarray(filled.get(name, stored[name])), nights, forecast):
        filled[name] = np.where(stored[name].isna(), derived, stored[name])
    return stored.assign(**filled)


def protection(products: pd.DataFrame, resources: pd.DataFrame) -> pd.DataFrame:
    margin = products["periods"] * (products["rate"] * (1 - products["commission"]) - products["cost"])
    return protection_limits(products, resources, (margin - products["hurdle"]).to_numpy())


def _derived(
    stays: pd.DataFrame, known: Callable[[str], np.ndarray], nights: pd.DataFrame, forecast: pd.DataFrame
) -> Iterator[tuple[str, np.ndarray]]:
    """Each column by its formula. A formula may use the columns before it, which `known` gives."""
    length = stays["nights"].to_numpy()
    row = positions(stays, forecast, HOTEL.product_keys)
    yield "reference_demand", forecast["demand"].to_numpy()[row]
    yield "reference_rate", forecast["rate"].to_numpy()[row]

    lanes = nights[nights["date"] == nights["date"].iloc[0]]
    night = (stays["arrival"].to_numpy() - nights["date"].to_numpy()[0]) // DAY
    arrival = night * len(lanes) + positions(stays, lanes, ["segment", "room_type"])
    stay = np.repeat(np.arange(len(stays)), length)
    cell = arrival[stay] + (np.arange(len(stay)) - (np.cumsum(length) - length)[stay]) * len(lanes)
    for name in ("rate", "floor", "ceiling", "unrounded_rate", "hurdle"):
        total = np.bincount(stay, nights[name].to_numpy()[cell], len(stays))
        yield name, total if name == "hurdle" else total / length

    reference, elasticity, rate = known("reference_rate"), known("elasticity"), known("rate")
    yield "null_price", reference * (1 + np.divide(1, elasticity, out=np.full(len(rate), np.inf), where=elasticity > 0))
    yield "demand", known("reference_demand") * np.maximum(1 - elasticity * (rate / reference - 1), 0)
    yield "sales", known("demand")
    yield "baseline_sales", known("reference_demand")
    for prefix, price in (("", rate), ("baseline_", reference)):
        sales = known(f"{prefix}sales")
        yield f"{prefix}revenue", length * price * sales
        yield f"{prefix}margin", length * (price * (1 - known("commission")) - known("cost")) * sales
