"""Bringing a hotel up to date with a new forecast, without losing what was set by hand."""

from dataclasses import replace

import pandas as pd

from ..tables import Property, with_tables
from ..tables.parsing.names import name_key
from .reservations.rooms import counts_of


def with_new_forecast(current: Property, fresh: Property) -> Property:
    """`current` with the forecast, rooms, bookings, date and mapping of `fresh`. Only new segments take its terms."""
    own, offered = current.tables["segments"], fresh.tables["segments"]
    new = offered[~_keys(offered, "segment").isin(_keys(own, "segment"))]
    settings = replace(
        current.settings,
        as_of=fresh.settings.as_of,
        roll_dates=False,
        illustrative_elasticities=current.settings.illustrative_elasticities or not new.empty,
        columns=tuple((dict(current.settings.columns) | dict(fresh.settings.columns)).items()),
        date_order=fresh.settings.date_order or current.settings.date_order,
        decimal_mark=fresh.settings.decimal_mark or current.settings.decimal_mark,
        export_hotel=fresh.settings.export_hotel or current.settings.export_hotel,
        repeated_ids=fresh.settings.repeated_ids or current.settings.repeated_ids,
        room_lists=current.settings.room_lists if fresh.settings.room_lists is None else fresh.settings.room_lists,
        meanings=tuple((dict(current.settings.meanings) | dict(fresh.settings.meanings)).items()),
    )
    return with_tables(
        replace(current, settings=settings),
        forecast=fresh.tables["forecast"],
        capacity=_capacity(current, fresh.tables["capacity"]),
        segments=pd.concat([own, new], ignore_index=True),
        rooms=_rooms(current.tables["rooms"], fresh),
    )


def _capacity(current: Property, table: pd.DataFrame) -> pd.DataFrame:
    own = current.tables["capacity"]
    own = own.assign(key=_keys(own))
    nights, kept = table[["date"]].assign(key=_keys(table)), ["rooms", "out_of_order", "overbook"]
    dated = nights.merge(own, how="left", on=["date", "key"])[kept]
    undated = nights.merge(own[own["date"].isna()], how="left", on="key")[kept]
    before = dated.fillna(undated).set_axis(table.index)
    # A night with a count of its own, as when a wing is closed, keeps it unless the type has been recounted.
    usual = counts_of(current)
    recounted = table["rooms"] != nights["key"].map(usual["rooms"].set_axis(_keys(usual)))
    return table.assign(**before.assign(rooms=before["rooms"].mask(recounted)).fillna(table[kept]))


def _rooms(own: pd.DataFrame, fresh: Property) -> pd.DataFrame:
    given = fresh.tables["rooms"]
    gaps = _keys(given).map(own["min_gap"].set_axis(_keys(own)))
    others = own[~_keys(own).isin(_keys(given)) & _keys(own).isin(_keys(fresh.tables["capacity"]))]
    rooms = pd.concat([given.assign(min_gap=gaps), others])
    position = _keys(rooms).map(pd.Series(range(len(own)), _keys(own)))
    return rooms.iloc[position.fillna(len(own)).argsort(kind="stable")].reset_index(drop=True)


def _keys(table: pd.DataFrame, column: str = "room_type") -> pd.Series:
    return table[column].map(name_key)
