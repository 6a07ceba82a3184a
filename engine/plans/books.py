"""Rooms on the books as the hotel's own system counts them. A plan's capacity is net of expected cancellations."""

import pandas as pd

from ..forecasting.pace.ledger import ledger_of
from ..tables import as_of, name_key
from .plan import Plan


def resources_with_books(plan: Plan) -> pd.DataFrame:
    resources = plan.resources
    if plan.outlook is None:
        return resources.assign(cancellations=0.0)
    rows, today = plan.inputs.tables["reservations"], as_of(plan.inputs)
    rows = rows[(rows["arrival"] - today).dt.days + rows["nights"] > 0]
    types = list(resources["room_type"].unique())
    spelling = {name_key(name): name for name in types}
    names = {name: spelling.get(name_key(name), "") for name in rows["room_type"].unique()}
    whole_house = len(types) == 1 and not any(names.values())
    ledger = ledger_of(rows.assign(segment=types[0] if whole_house else rows["room_type"].map(names)), today.date())
    counts = ledger.count(0, (resources["date"] - today).dt.days.to_numpy())[0]
    room_type = ledger.segments.get_indexer(resources["room_type"])
    booked = counts[room_type, resources.index] * (room_type >= 0) if len(counts) else 0.0
    return resources.assign(booked=booked, cancellations=(booked - resources["booked"]).clip(lower=0))
