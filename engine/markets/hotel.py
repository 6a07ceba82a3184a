"""A hotel's tables as products (stays) and resources (a room type on a night)."""

import numpy as np
import pandas as pd
import scipy.sparse as sp

from ..kinds import HOTEL
from ..notes import Note
from ..optimize.arrays import Ints
from ..optimize.problem import house
from ..tables import Property, as_of
from ..wording import counted, day_name, resource_name, shortlist
from .competitors import with_competitors
from .cross import dated_cross_effects
from .events import with_events
from .market import Inventory, Offer
from .rules.complete import complete_card
from .terms import product_terms, still_to_come

DAY = np.timedelta64(1, "D")


def offer(prop: Property) -> Offer:
    rows, left_out = still_to_come(prop)
    if prop.settings.complete_nights and prop.rate_card != "daily":  # nights give the daily card every stay
        rows = complete_card(rows, prop.settings.complete_nights)
    products, assumptions = product_terms(prop, rows)
    products = with_events(prop, with_competitors(prop, rows, products))
    inventory, cautions = _inventory(prop, products)
    cross, unused = dated_cross_effects(prop, products, "arrival_shift", "nights_shift", DAY)
    return Offer(products, inventory, cross, (*left_out, *assumptions, *cautions, *unused))


def _inventory(prop: Property, products: pd.DataFrame) -> tuple[Inventory, list[Note]]:
    nights = capacity_by_night(prop)
    first = as_of(prop).to_datetime64()
    types = pd.Index(nights["room_type"].unique())
    day, room_type = (nights["date"].to_numpy() - first) // DAY, types.get_indexer(nights["room_type"])
    arrival, length = (products["arrival"].to_numpy() - first) // DAY, products["nights"].to_numpy()

    # The extra last column is where a type that has no upgrade, or none with rooms, looks it up.
    resource = np.full((max(day.max() + 1, (arrival + length).max()), len(types) + 1), -1)
    resource[day, room_type] = np.arange(len(nights))
    upgrade_to = resource[day, _upgrade_types(prop, types)[room_type]]

    codes, names = pd.factorize(products["room_type"])
    shape = (len(resource), length.max() + 1, len(types))
    footprint, stays = pd.factorize(np.ravel_multi_index((arrival, length, types.get_indexer(names)[codes]), shape))
    stay_arrival, stay_length, stay_type = np.unravel_index(stays, shape)
    stay = np.repeat(np.arange(len(stays)), stay_length)
    night = stay_arrival[stay] + np.arange(len(stay)) - np.repeat(np.cumsum(stay_length) - stay_length, stay_length)
    row = resource[night, stay_type[stay]]
    limited = row >= 0
    usage = sp.csc_array((np.ones(limited.sum()), (row[limited], stay[limited])), shape=(len(nights), len(stays)))

    stock = (nights["rooms"] - nights["out_of_order"]).to_numpy(float)
    sellable = np.maximum(stock + nights["overbook"].to_numpy(float), 0)
    left = sellable - house(nights["booked"].to_numpy(float), sellable, upgrade_to)
    resources = nights[["date", "room_type"]].assign(
        available=np.maximum(left, 0), stock=np.maximum(stock, 0), booked=nights["booked"].to_numpy(float)
    )
    warnings = _oversold(resources, left) + _unlimited(first + np.unique(night[~limited]) * DAY)
    return Inventory(resources, footprint, usage, resources["available"].to_numpy(), upgrade_to), warnings


def capacity_by_night(prop: Property) -> pd.DataFrame:
    """A capacity row for each night and room type from `as_of` on, with the undated rows spread out."""
    capacity, arrivals = prop.tables["capacity"], prop.tables["forecast"]["arrival"]
    dates = pd.DataFrame({"date": pd.date_range(arrivals.min(), arrivals.max(), unit="us")})
    undated = capacity["date"].isna()
    nights = pd.concat([capacity[~undated], dates.merge(capacity[undated].drop(columns="date"), how="cross")])
    nights = nights[nights["date"] >= as_of(prop)].drop_duplicates(["date", "room_type"])
    return nights.sort_values(["date", "room_type"], ignore_index=True)


def _upgrade_types(prop: Property, types: pd.Index) -> Ints:
    """For each type, the next one along its chain that has rooms, or -1."""
    rooms = prop.tables["rooms"].dropna(subset="upgrade_to")
    chain = dict(zip(rooms["room_type"], rooms["upgrade_to"], strict=True))
    targets = []
    for name in types:
        target = chain.get(name)
        while target is not None and target not in types:
            target = chain.get(target)
        targets.append(-1 if target is None else types.get_loc(target))
    return np.array(targets)


def _oversold(resources: pd.DataFrame, left: np.ndarray) -> list[Note]:
    oversold = np.flatnonzero(left < -1e-9)
    if not len(oversold):
        return []
    names = [f"{resource_name(HOTEL, resources.iloc[row])}, by {-left[row]:g}" for row in oversold[:3]]
    return [
        Note(
            "capacity",
            "capacity",
            f"Oversold even after upgrades, so nothing is left to sell: {shortlist(names, len(oversold))}.",
        )
    ]


def _unlimited(nights: np.ndarray) -> list[Note]:
    if not len(nights):
        return []
    return [
        Note(
            "capacity",
            "capacity",
            f"Stays run into {counted(len(nights), 'night')} with no capacity row, from "
            f"{day_name(pd.Timestamp(nights[0]))}. Rooms on those nights are taken as unlimited.",
        )
    ]
