"""A hotel small enough to price by hand: a week from Monday 4 January 2027."""

import pandas as pd

from engine.tables import from_frames

DAYS = pd.date_range("2027-01-04", periods=7)


def inn(rooms=100, **tables):
    rows = [(day, nights, segment, "Double", 10.0, 100.0) for day in DAYS for nights in (1, 3) for segment in "AB"]
    frames = {
        "forecast": pd.DataFrame(rows, columns=["arrival", "nights", "segment", "room_type", "demand", "rate"]),
        "capacity": pd.DataFrame({"room_type": ["Double", "Attic"], "rooms": [rooms, 5]}),
        "segments": pd.DataFrame({"segment": ["A", "B"], "elasticity": [1.0, 2.0]}),
    }
    return from_frames(frames | tables, name="Inn")


def ferry():
    return from_frames(
        {
            "products": pd.DataFrame({"product": ["Car", "Van"], "demand": [10, 4], "rate": [50, 80]}),
            "resources": pd.DataFrame({"resource": ["Deck"], "capacity": [100]}),
            "usage": pd.DataFrame({"product": ["Car", "Van"], "resource": "Deck"}),
        }
    )
