"""A property that takes each group of its inputs from one of two plans."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...matching import positions
from ...optimize.arrays import Floats
from ...plans.plan import Plan
from ...tables import Property, as_of

CAUSES = ("forecast", "on_the_books", "elasticities", "rules")

# The tables that say what is left to sell, each with the column that names what a row is about.
STOCK_TABLES = {"capacity": "room_type", "resources": "resource", "units": "unit_type", "expirations": None}

# The forecast's products have had the effect of these already.
BEHIND_THE_FORECAST = {"events", "competitors", "reservations", "rates_on_sale"}
NO_MIX = (
    "The move cannot be split, because no plan exists with one run's rules and the other's forecast or capacity. "
    "Compare two runs that are closer together."
)


def mix_inputs(
    forecast: Plan,
    on_the_books: Plan,
    elasticities: Plan,
    rules: Plan,
    overrides: Plan | None = None,
    published: bool = True,
) -> Property:
    """The products and the date are the forecast's. What another source does not know of stays as that plan has it.

    The overrides are those of `rules`, unless they are given. So is the daily card on sale, if `published`.
    """
    base, kind, daily = forecast.inputs, forecast.inputs.kind, rules.nights is not None
    tables = {**rules.inputs.tables, kind.demand_table: _demand(forecast, elasticities, rules)}
    tables["overrides"] = (overrides or rules).inputs.tables["overrides"]
    for name in (BEHIND_THE_FORECAST | (set() if published else {"published_nights"})) & tables.keys():
        tables[name] = tables[name].iloc[:0]
    for name in STOCK_TABLES.keys() & tables.keys():
        tables[name] = _stock(name, on_the_books.inputs.tables[name], base.tables[name])
    effects = elasticities.inputs.tables["cross_effects"]
    if kind.dated:
        tables["segments"] = _segments(rules.inputs, (as_of(base) - as_of(rules.inputs)).days)
        if daily:  # a night that no stay includes has only its segment's
            tables["segments"]["elasticity"] = _elasticities(rules.inputs, elasticities.inputs)
    else:
        tables["usage"] = base.tables["usage"]
        effects = effects[effects[["product", "other_product"]].isin(set(forecast.products["product"])).all(axis=1)]
    tables["cross_effects"] = effects
    if rules.inputs.settings.max_move_pct is None:
        tables["published"] = tables["published"].iloc[:0]
    day = as_of(base).date() if kind.dated else None
    settings = replace(rules.inputs.settings, as_of=day, rate_card=rules.inputs.rate_card, price_tests=False)
    settings = settings if daily else replace(settings, complete_nights=None)
    ranges = {} if forecast.outlook is None else {"nights": forecast.outlook}  # the reserve goes by these
    return Property(kind, tables, settings, derived=ranges)


def _demand(forecast: Plan, elasticities: Plan, rules: Plan) -> pd.DataFrame:
    """The forecast's products, with the cells that complete its card, and each one's elasticity written out."""
    kind, products = forecast.inputs.kind, forecast.products
    keys = products[kind.product_keys]

    def column(frame: pd.DataFrame, name: str, otherwise: Floats | float) -> Floats:
        at = positions(keys, frame)
        return np.where(at >= 0, frame[name].to_numpy(float)[at], otherwise)

    def own_terms(plan: Plan, name: str, otherwise: Floats | float) -> Floats:
        if name == "cost" and (filled := plan.products["filled"]).any():
            otherwise = column(plan.products[filled], name, otherwise)
        return column(plan.inputs.tables[kind.demand_table], name, otherwise)

    return keys.assign(
        demand=products["reference_demand"],
        **{kind.rate_column: products["reference_rate"]},
        elasticity=column(elasticities.products, "elasticity", products["elasticity"].to_numpy()),
        **{name: own_terms(rules, name, own_terms(forecast, name, np.nan)) for name in ("floor", "ceiling", "cost")},
        filled=products["filled"],
    )


def _stock(name: str, wanted: pd.DataFrame, fallback: pd.DataFrame) -> pd.DataFrame:
    """The wanted rows, and the fallback's for the nights and types that they do not reach."""
    about = STOCK_TABLES[name]
    if about is None:
        return wanted
    if "date" not in wanted:
        return pd.concat([wanted, fallback]).drop_duplicates(about)
    every_night = wanted.loc[wanted["date"].isna(), about]
    return pd.concat([wanted, fallback[~fallback[about].isin(every_night)]]).drop_duplicates(["date", about])


def _elasticities(prop: Property, source: Property) -> Floats:
    """For each row of `prop`'s segments: the elasticity of the same row in `source`, if it has one."""
    own, other = prop.tables["segments"], source.tables["segments"]
    at = positions(own, other, ["segment", "room_type", "days_left_from", "days_left_to"])
    return np.where(at >= 0, np.append(other["elasticity"], np.nan)[at], own["elasticity"])


def _segments(prop: Property, days_later: int) -> pd.DataFrame:
    """The segments without their elasticities, each row still covering the same dates when read some days later."""
    segments = prop.tables["segments"]
    shifted = {end: segments[end] - days_later for end in ("days_left_from", "days_left_to")}
    return segments.assign(elasticity=np.nan, **shifted)
