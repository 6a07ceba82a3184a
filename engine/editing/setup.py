"""A hotel's first-time set-up: what its export suggests, and the property that the confirmed answers make."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from ..forecasting import Reservations, with_forecast
from ..forecasting.books import books_on, by_night
from ..forecasting.reservations.defaults import ONLINE
from ..tables import Property, from_frames, with_settings
from ..tables.books.rows import as_books, morning_of
from ..tables.settings_table import settings_frame

ONLINE_COMMISSION_PCT = 15.0
RATE_STEP = 5
COST_SHARE = 0.15  # of the ADR


@dataclass(frozen=True)
class RoomType:
    name: str
    rooms: int
    upgrade_to: str | None = None
    adr: float | None = None  # to show


@dataclass(frozen=True)
class Segment:
    name: str
    role: Literal["base", "derived", "contract"]  # a channel that shares the public rate is derived, at no discount
    based_on: str | None = None
    discount_pct: float = 0.0
    contract_rate: float | None = None  # for every room type. None keeps to `usual_rates`, and follows them
    commission_pct: float = 0.0
    usual_rates: Mapping[str, float] = field(default_factory=dict)  # to show: a contract's, by room type
    share: float = 0.0  # to show: of the room nights
    adr: float | None = None  # to show


@dataclass(frozen=True)
class Setup:
    """Plain data to show and confirm. Change it with `dataclasses.replace`."""

    room_types: tuple[RoomType, ...]  # from the one that earns least
    segments: tuple[Segment, ...]  # the largest first
    lowest_rate: float | None
    highest_rate: float | None
    as_of: date
    cost: float = 0.0  # a guess at that of an occupied room night


def propose_setup(export: Reservations, as_of: date | None = None) -> Setup:
    """Room counts are the peak occupancy, and so too low for a hotel that never fills. Raises as `solve` does."""
    day = as_of or morning_of(as_books(export.rows))
    counts = _peak_rooms(export.rows, day)
    made = with_forecast(_hotel(export, {"as_of": day}, capacity=counts.rename("rooms").reset_index())).tables
    stays = export.rows[export.rows["cancelled_on"].isna() & (export.rows["rate"] > 0)]
    nights = stays["rooms"] * stays["nights"]
    adr = (nights * stays["rate"]).groupby(stays["room_type"]).sum() / nights.groupby(stays["room_type"]).sum()
    onward = dict(zip(made["rooms"]["room_type"], made["rooms"]["upgrade_to"], strict=True))
    order = dict.fromkeys([*onward, *onward.values(), *counts.index])
    types = [RoomType(n, int(counts[n]), onward.get(n), round(float(adr[n]), 2) if n in adr else None) for n in order]

    shares = nights.groupby(stays["segment"]).sum() / nights.sum()
    paid = (nights * stays["rate"]).groupby(stays["segment"]).sum() / nights.groupby(stays["segment"]).sum()
    segments = [
        replace(_segment(rows, list(order), float(shares.get(name, 0))), adr=paid.get(name))
        for name, rows in made["segments"].groupby("segment")
    ]
    public = [each.name for each in segments if each.role != "contract" and not each.discount_pct]
    rates = stays["rate"][stays["segment"].isin(public)]
    lowest = highest = None
    if len(rates):
        step = RATE_STEP if rates.median() >= 10 * RATE_STEP else 1
        lowest = float(step * math.floor(rates.quantile(0.01) / step))
        highest = float(step * math.ceil(1.3 * rates.quantile(0.999) / step))
    cost = float(round(COST_SHARE * (shares @ paid)))
    return Setup(tuple(types), tuple(sorted(segments, key=lambda each: -each.share)), lowest, highest, day, cost)


def hotel_from_setup(export: Reservations, setup: Setup, cost: float, **settings: object) -> Property:
    """The hotel to store. `cost` is that of an occupied room night, and `settings` such as `name` and `currency`."""
    types = pd.DataFrame([vars(each) for each in setup.room_types]).rename(columns={"name": "room_type"})
    segments = pd.DataFrame([_terms(each) | {"cost": cost} for each in setup.segments])
    rooms = types[["room_type", "upgrade_to"]].assign(min_gap=np.where(types["upgrade_to"].notna(), 0, np.nan))
    chosen = {name: getattr(setup, name) for name in ("as_of", "lowest_rate", "highest_rate")}
    chosen |= {"rule_conflicts": "widen", **settings}
    return _hotel(export, chosen, capacity=types[["room_type", "rooms"]], rooms=rooms, segments=segments)


def _hotel(export: Reservations, settings: Mapping[str, object], **frames: pd.DataFrame) -> Property:
    frames |= {"reservations": as_books(export.rows), "settings": settings_frame(export.settings)}
    return with_settings(from_frames(frames), **settings)


def _peak_rooms(rows: pd.DataFrame, day: date) -> pd.Series:
    """Upgrades let a type sell beyond its rooms, so the types' peaks are scaled to that of the house."""
    books = books_on(rows, day)
    stays = books.rows[books.rows["notice"].isna()]
    sold = by_night(stays[["day", "nights", "rooms", "room_type"]]).groupby(["night", "room_type"])["rooms"].sum()
    peaks = sold.groupby("room_type").max().reindex(range(len(books.room_types)), fill_value=0)
    house = sold.groupby("night").sum().max() if len(sold) else 0
    counts = np.diff((peaks.cumsum() * house / max(peaks.sum(), 1)).round(), prepend=0)
    by_name = pd.Series(counts, books.room_types).reindex(sorted(rows["room_type"].unique()), fill_value=0)
    return by_name.clip(lower=1).rename_axis("room_type")


def _segment(rows: pd.DataFrame, types: list[str], share: float) -> Segment:
    row = rows.iloc[0]
    commission = ONLINE_COMMISSION_PCT if ONLINE.search(row["segment"]) else 0.0
    plain = Segment(row["segment"], "base", commission_pct=commission, share=share)
    if pd.notna(row["based_on"]):
        return replace(plain, role="derived", based_on=row["based_on"], discount_pct=float(row["discount_pct"]))
    if row["elasticity"] > 0:
        return plain
    rates = dict(zip(rows["room_type"], rows["contract_rate"], strict=True))
    usual = {name: float(rate) for name in types if pd.notna(rate := rates.get(name, row["contract_rate"]))}
    return replace(plain, role="contract", usual_rates=usual)


def _terms(segment: Segment) -> dict[str, object]:
    terms: dict[str, object] = {"segment": segment.name, "commission_pct": segment.commission_pct}
    if segment.role == "contract":
        return terms | {"elasticity": 0, "contract_rate": segment.contract_rate}
    if segment.role == "base":
        return terms | {"based_on": segment.name}
    return terms | {"based_on": segment.based_on, "discount_pct": segment.discount_pct}
