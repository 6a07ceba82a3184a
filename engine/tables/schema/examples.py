"""The few made-up rows that a template starts with."""

from datetime import date, timedelta

import pandas as pd

from ...kinds import APARTMENTS, HOTEL, Kind


def example_frames(kind: Kind) -> dict[str, pd.DataFrame]:
    monday = date.today() + timedelta(days=7 - date.today().weekday())
    tables = _hotel(monday) if kind == HOTEL else _apartments(monday) if kind == APARTMENTS else _network()
    name = {HOTEL: "My hotel", APARTMENTS: "My apartments"}.get(kind, "My business")
    tables["settings"] = [{"setting": "name", "value": name}, {"setting": "currency", "value": "USD"}]
    return {table: pd.DataFrame(rows) for table, rows in tables.items()}


def _rows(columns: str, *rows: tuple[object, ...]) -> list[dict[str, object]]:
    return [dict(zip(columns.split(), row, strict=True)) for row in rows]


def _hotel(monday: date) -> dict[str, list[dict[str, object]]]:
    stays = ((1, "Direct", "Standard", 14, 120), (2, "Online", "Standard", 12, 110), (1, "Direct", "Suite", 3, 220))
    return {
        "forecast": _rows(
            "arrival nights segment room_type demand rate",
            *((monday + timedelta(days=day), *stay) for day in range(3) for stay in stays),
        ),
        "capacity": _rows(
            "date room_type rooms booked",
            (None, "Standard", 40, 0),
            (None, "Suite", 5, 0),
            (monday, "Standard", 40, 18),
            (monday + timedelta(days=3), "Standard", 40, 0),
        ),
        "segments": _rows(
            "segment elasticity floor_pct ceiling_pct cost commission_pct",
            ("Direct", 1.1, 80, 130, 20, 0),
            ("Online", 1.6, 75, 130, 20, 15),
        ),
        "rooms": _rows("room_type upgrade_to", ("Standard", "Suite")),
    }


def _apartments(monday: date) -> dict[str, list[dict[str, object]]]:
    leases = ((6, "New lease", "One bedroom", 1, 1650), (12, "New lease", "One bedroom", 2, 1500))
    return {
        "lease_forecast": _rows(
            "move_in term segment unit_type demand rent",
            *((monday + timedelta(weeks=week), *lease) for week in range(4) for lease in leases),
        ),
        "units": _rows("unit_type units make_ready_cost make_ready_weeks", ("One bedroom", 20, 600, 1)),
        "expirations": _rows(
            "date unit_type leases",
            *((monday + timedelta(weeks=week), "One bedroom", 4) for week in (1, 10, 25, 40)),
        ),
        "segments": _rows("segment elasticity floor_pct ceiling_pct", ("New lease", 2.5, 90, 115)),
    }


def _network() -> dict[str, list[dict[str, object]]]:
    return {
        "products": _rows(
            "product demand rate elasticity cost",
            ("Saturday", 80, 50, 1.2, 5),
            ("Sunday", 50, 45, 1.5, 5),
            ("Weekend", 40, 85, 1.8, 10),
        ),
        "resources": _rows("resource capacity", ("Saturday seats", 100), ("Sunday seats", 100)),
        "usage": _rows(
            "product resource",
            ("Saturday", "Saturday seats"),
            ("Sunday", "Sunday seats"),
            ("Weekend", "Saturday seats"),
            ("Weekend", "Sunday seats"),
        ),
    }
