"""The first-time set-up as two grids to confirm, and the typed grids back into a `Setup`."""

from dataclasses import replace

import pandas as pd

from ..errors import UsageError
from ..forecasting import WHOLE_HOUSE
from ..tables.report import listed
from .setup import RoomType, Segment, Setup

PUBLIC, FOLLOWS, CONTRACT, OWN = ROLES = ("Public rate", "Follows at a discount", "Contract", "Priced on its own")


def setup_grids(setup: Setup) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The room types and the segments. `adr` and `share` are there to be read."""
    rooms = pd.DataFrame(map(vars, setup.room_types))[["name", "adr", "rooms", "upgrade_to"]]
    segments = pd.DataFrame(map(vars, setup.segments)).assign(role=[_role(each) for each in setup.segments])
    segments["discount_pct"] = segments["discount_pct"].where(segments["role"] == FOLLOWS)
    columns = ["name", "share", "adr", "role", "discount_pct", "contract_rate", "commission_pct"]
    return (
        rooms.astype({"adr": float, "upgrade_to": "str"}),
        segments[columns].astype({"adr": float, "contract_rate": float}),
    )


def _role(segment: Segment) -> str:
    return CONTRACT if segment.role == "contract" else FOLLOWS if segment.discount_pct else PUBLIC


def with_setup_grids(setup: Setup, rooms: pd.DataFrame, segments: pd.DataFrame, whole_house: bool = False) -> Setup:
    if len(uncounted := rooms["name"][rooms["rooms"].isna()]):
        raise UsageError(f"Give the number of rooms of {listed(uncounted)}. 0 leaves a type out.")
    types = tuple(
        RoomType(row["name"], int(row["rooms"]), row["upgrade_to"] if pd.notna(row["upgrade_to"]) else None)
        for row in rooms.to_dict("records")
    )
    if whole_house:
        types = (RoomType(WHOLE_HOUSE, sum(each.rooms for each in types)),)
    typed = segments.fillna({"discount_pct": 0, "commission_pct": 0, "contract_rate": 0}).to_dict("records")
    roles = [_meant(each, row) for each, row in zip(setup.segments, typed, strict=True)]
    public = [each for each, role in zip(setup.segments, roles, strict=True) if role == PUBLIC]
    if not public:
        raise UsageError(f'At least one segment must have the role "{PUBLIC}".')
    base = min(public, key=lambda each: each.role != "base").name
    confirmed = []
    for each, row, role in zip(setup.segments, typed, roles, strict=True):
        plain = Segment(each.name, "base", commission_pct=row["commission_pct"])
        if role == CONTRACT:
            plain = replace(plain, role="contract", contract_rate=row["contract_rate"] or None)
        elif role != OWN and each.name != base:
            plain = replace(plain, role="derived", based_on=base, discount_pct=row["discount_pct"] * (role == FOLLOWS))
        confirmed.append(plain)
    return replace(setup, room_types=types, segments=tuple(confirmed))


def _meant(proposed: Segment, row: dict) -> str:
    """A figure that is typed beside an unchanged role implies the role that uses it."""
    if row["role"] != _role(proposed):
        return row["role"]
    if row["contract_rate"]:
        return CONTRACT
    return FOLLOWS if row["discount_pct"] else row["role"]
