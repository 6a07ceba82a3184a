"""Editing a hotel's rooms night by night, whether its table has a row for each night or one for all of them."""

import pandas as pd

from ..errors import UsageError
from ..forecasting import with_forecast
from ..kinds import HOTEL
from ..markets.hotel import capacity_by_night
from ..scope import Scope
from ..tables import Property, with_tables
from .grids import renumbered

KEYS = HOTEL.resource_keys
FIGURES = ("rooms", "booked", "out_of_order", "overbook")


def nights_in(prop: Property, scope: Scope) -> pd.DataFrame:
    nights = capacity_by_night(with_forecast(prop))
    return nights[scope.named(nights) & scope.dated(nights["date"])]


def set_capacity(prop: Property, scope: Scope, figure: str, value: float) -> Property:
    """One of `FIGURES` set to `value` for each night and room type in the scope."""
    nights = nights_in(prop, scope)
    if nights.empty:
        raise UsageError("No night matches that choice. Widen it.")
    return _with_nights(prop, nights[nights[figure] != value].assign(**{figure: value}))


def capacity_grid(prop: Property, scope: Scope, figure: str) -> pd.DataFrame:
    """One figure, with a row for each night and a column for each room type."""
    nights = nights_in(prop, scope)
    grid = nights.pivot(index="date", columns="room_type", values=figure)
    return grid[[name for name in prop.tables["capacity"]["room_type"].unique() if name in grid]]


def with_capacity_grid(prop: Property, figure: str, grid: pd.DataFrame) -> Property:
    """The reverse of `capacity_grid`. A cell that was emptied means what an empty cell in a file does."""
    cells = grid.rename_axis(index="date", columns="room_type").stack().rename("typed").reset_index()
    nights = capacity_by_night(with_forecast(prop)).merge(cells, on=KEYS, how="right")
    unlimited = nights["rooms"].isna()
    changed = nights[(nights["typed"] != nights[figure]) & ~(unlimited & nights["typed"].isna())]
    return _with_nights(prop, changed.assign(**{figure: changed["typed"]}).drop(columns="typed"))


def with_room_counts(prop: Property, counts: pd.DataFrame) -> Property:
    """`counts` in place of the undated rows. A night's own row follows, unless it has a count of its own."""
    rows, counts = prop.tables["capacity"], counts.dropna(how="all")
    undated, dated = rows[rows["date"].isna()].set_index("room_type"), rows[rows["date"].notna()]
    new = dated["room_type"].map(dict(zip(counts["room_type"], counts["rooms"], strict=True)))
    usual = dated["rooms"] == dated["room_type"].map(undated["rooms"].to_dict())
    dated = dated.assign(rooms=dated["rooms"].mask(usual, new)).dropna(subset="rooms")
    counts = counts.assign(out_of_order=counts["room_type"].map(undated["out_of_order"].to_dict()))
    return with_tables(prop, capacity=renumbered(pd.concat([rows.head(0), counts, dated])))


def _with_nights(prop: Property, nights: pd.DataFrame) -> Property:
    """These nights get rows of their own. The undated rows go on covering the others."""
    if nights.empty:
        return prop
    if prop.needs_forecast:
        booked = nights[KEYS].merge(with_forecast(prop).tables["capacity"], how="left")["booked"].fillna(0)
        if (nights["booked"].fillna(0).to_numpy() != booked.to_numpy()).any():
            raise UsageError("The rooms on the books come from the reservations. Upload a new export to change them.")
        nights = nights.assign(booked=0.0)
    rows = pd.concat([prop.tables["capacity"], nights]).drop_duplicates(KEYS, keep="last")
    rank = rows["room_type"].map({name: at for at, name in enumerate(prop.tables["capacity"]["room_type"].unique())})
    ordered = rows.assign(rank=rank.to_numpy()).sort_values(["date", "rank"], na_position="first")
    return with_tables(prop, capacity=renumbered(ordered.drop(columns="rank")))
